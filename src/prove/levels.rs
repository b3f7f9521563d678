//! The levels, one after the other.

use std::path::Path;

use itertools::Itertools;

use super::context::{GateModules, Prover};
use super::node::NodeGates;
use super::proof::Proof;
use super::unpacked::Unpacked;
use super::{bitstream, free, netlist, serial, split_bitstream, upsets, verilog, waveform};
use crate::board::build::Built;
use crate::board::family::Family;
use crate::evidence::{Evidence, Level, Status};
use crate::files::remove_stale;
use crate::link::Wiring;
use crate::tools::ICEBOX_VLOG;
use crate::{ErrorKind, Result};

/// The design's Verilog file as gates.
pub struct Emitted {
    pub nodes: Vec<NodeGates>,
    /// All modules but the nodes.
    pub modules: GateModules,
}

/// Fills in level 1 and the link's. With a build, also levels 2 and 4, and 5 if it is asked for.
pub fn check(
    prover: &Prover,
    proof: &Proof,
    built: Option<&Built>,
    evidence: &mut Evidence,
) -> Result<()> {
    prover.note_tools(evidence);
    let earlier = prover.folder.join(waveform::WAVEFORM);
    if waveform::is_ours(&earlier) {
        remove_stale(&earlier)?;
    }
    prover.say("level 1: reading the Verilog");
    let file = prover.folder.join(prover.verilog_file());
    let emitted = run_level(prover, &mut evidence.verilog, &[&file], |level| {
        let emitted = read_verilog(prover)?;
        evidence.proved_bound = verilog::check(prover, &emitted.nodes, proof.bound, level)?;
        Ok(emitted)
    })?;
    if let Some((Emitted { nodes, modules }, level)) = emitted.as_ref().zip(evidence.link.as_mut())
    {
        run_level(prover, level, &[&file], |level| match prover.design.wiring() {
            Wiring::Parallel => Ok(()),
            Wiring::Free(link) => free::check(prover, link, modules, nodes, level),
            Wiring::Serial(link) => serial::check(prover, link, modules, nodes, level),
        })?;
    }
    if let Some((built, emitted)) = built.zip(emitted) {
        check_netlist(prover, &emitted, built, &mut evidence.netlist)?;
        check_bitstream(prover, &emitted.nodes, built, &mut evidence.bitstream)?;
    }
    if let (Some(flips), Some(plan), Some(built)) = (proof.flips, proof.plan, built) {
        let level = evidence.upsets.insert(Level::not_tried("Configuration upsets", ""));
        let board = &plan.target.board;
        run_level(prover, level, &[], |level| upsets::check(prover, board, built, flips, level))?;
    }
    Ok(())
}

pub fn read_verilog(prover: &Prover) -> Result<Emitted> {
    let mut modules = prover.verilog_modules()?;
    let nodes = prover.read_nodes(&mut modules)?;
    Ok(Emitted { nodes, modules })
}

pub fn check_netlist(
    prover: &Prover,
    Emitted { nodes, modules }: &Emitted,
    built: &Built,
    level: &mut Level,
) -> Result<()> {
    prover.say("level 2: the mapped nodes against their Verilog, and the wires between them");
    let files = built.chips.iter().map(|chip| chip.mapped.as_path()).collect_vec();
    run_level(prover, level, &files, |level| netlist::check(prover, modules, nodes, built, level))?;
    Ok(())
}

pub fn check_bitstream(
    prover: &Prover,
    verilog: &[NodeGates],
    built: &Built,
    level: &mut Level,
) -> Result<()> {
    let (design, chip) = (prover.design, &built.chips[0]);
    let files = built.chips.iter().map(|chip| chip.bitstream.as_path()).collect_vec();
    if built.summary.family != Family::Ice40 {
        level.add(Status::NotTried, "Only an iCE40 bitstream can be unpacked to Verilog.");
    } else if prover.toolbox.locate(&ICEBOX_VLOG)?.is_none() {
        let advice = ICEBOX_VLOG.advice();
        level.add(Status::NotTried, format!("It takes icebox_vlog, which YoWASP lacks: {advice}."));
    } else if chip.node.is_some() {
        run_level(prover, level, &files, |level| {
            split_bitstream::check(prover, &built.chips, level)
        })?;
    } else if design.has_coin() && !Unpacked::can_toss(design, &chip.isolation) {
        level.add(Status::NotTried, "The demo has too few coins to give each node its own.");
    } else {
        prover.say("level 4: the unpacked bitstream, intact and with each LUT corrupted");
        run_level(prover, level, &files, |level| {
            let unpacked = Unpacked::read(prover, &chip.bitstream, &chip.isolation)?;
            bitstream::check(prover, verilog, &unpacked, &chip.isolation, level)
        })?;
    }
    Ok(())
}

/// Runs one level. A file whose very form breaks the claim fails it, and gives `None`.
fn run_level<T>(
    prover: &Prover,
    level: &mut Level,
    files: &[&Path],
    check: impl FnOnce(&mut Level) -> Result<T>,
) -> Result<Option<T>> {
    for file in files {
        level.is_about(prover.folder, file)?;
    }
    match check(level) {
        Err(error) if error.kind() == ErrorKind::Refuted => {
            level.add(Status::Failed, format!("{}.", error.message()));
            Ok(None)
        }
        outcome => outcome.map(Some),
    }
}
