//! Evidence about the files that ship. `docs/proofs.md` says what each level shows and trusts.
//!
//! yosys reads each file into plain gates. Claims about those become circuits with one output that
//! must never be true, and CaDiCaL and ABC decide that.

mod bitstream;
mod blif;
mod claim;
mod netlist;
mod node;
mod run;
mod solver;
mod symmetry;
#[cfg(test)]
mod tests;
mod unpacked;
mod verilog;
mod waveform;

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::time::Duration;

use itertools::Itertools;
use serde_json::json;

use crate::board::build::{Built, BuiltChip};
use crate::board::family::Family;
use crate::design::Design;
use crate::evidence::{Evidence, Level, Status};
use crate::files::{remove_stale, write_atomic};
use crate::template::render;
use crate::tools::{ICEBOX_VLOG, Program, Toolbox, WORK, YOSYS, YOSYS_ABC};
use crate::{Error, ErrorKind, Result};
use blif::Circuit;
use node::Node;
use solver::{Deadline, Solver};
use unpacked::Unpacked;

/// A file among the scripts, questions and logs, by its name in the output folder.
fn work(file: &str) -> String {
    format!("{WORK}/prove/{file}")
}

/// Checks the files of a design in its output folder.
pub(crate) struct Prover<'a> {
    design: &'a Design,
    folder: &'a Path,
    toolbox: &'a Toolbox<'a>,
    /// For the solvers, at each level.
    timeout: Duration,
    yosys: Program,
    solver: Solver,
}

impl<'a> Prover<'a> {
    pub fn new(
        design: &'a Design,
        folder: &'a Path,
        toolbox: &'a Toolbox,
        timeout: Duration,
    ) -> Result<Self> {
        let solver = Solver { abc: YOSYS_ABC.locate()?, folder: folder.join(work("")) };
        Ok(Self { design, folder, toolbox, timeout, yosys: toolbox.find(&YOSYS)?, solver })
    }

    /// Fills in level 1, and levels 2 and 4 if there is a build. `bound` is the one to prove.
    pub fn check(
        &self,
        bound: Option<u128>,
        built: Option<&Built>,
        evidence: &mut Evidence,
    ) -> Result<()> {
        self.note_tools(evidence);
        let earlier = self.folder.join(verilog::WAVEFORM);
        if waveform::is_ours(&earlier) {
            remove_stale(&earlier)?;
        }
        self.say("level 1: reading the Verilog");
        let verilog = self.level(
            &mut evidence.verilog,
            &[&self.folder.join(self.verilog_file())],
            |level| {
                let nodes = self.read_verilog()?;
                verilog::check(self, &nodes, bound, level).map(|()| nodes)
            },
        )?;
        if let Some((built, verilog)) = built.zip(verilog) {
            self.check_netlist(&verilog, built, &mut evidence.netlist)?;
            self.check_bitstream(&verilog, built, &mut evidence.bitstream)?;
        }
        Ok(())
    }

    fn check_netlist(&self, verilog: &[Node], built: &Built, level: &mut Level) -> Result<()> {
        self.say("level 2: each mapped node against its Verilog");
        let files = built.chips.iter().map(|chip| chip.mapped.as_path()).collect_vec();
        let check = |level: &mut Level| {
            let chips = built.chips.iter().map(|chip| self.read_mapped(built.summary.family, chip));
            netlist::check(self, verilog, &chips.flatten_ok().collect::<Result<Vec<_>>>()?, level)
        };
        self.level(level, &files, check).map(drop)
    }

    fn check_bitstream(&self, verilog: &[Node], built: &Built, level: &mut Level) -> Result<()> {
        let chip = &built.chips[0];
        if built.summary.family != Family::Ice40 {
            level.add(Status::NotTried, "Only an iCE40 bitstream can be unpacked to Verilog.");
        } else if chip.node.is_some() {
            level.add(Status::NotTried, "Only a bitstream that holds all nodes is run.");
        } else if self.design.has_coin() && !Unpacked::can_toss(self.design, &chip.isolation) {
            level.add(Status::NotTried, "The demo has too few coins to give each node its own.");
        } else if ICEBOX_VLOG.locate()?.is_none() {
            let advice = ICEBOX_VLOG.advice();
            level.add(
                Status::NotTried,
                format!("It takes icebox_vlog, which YoWASP lacks: {advice}."),
            );
        } else {
            self.say("level 4: the unpacked bitstream, intact and with each LUT corrupted");
            self.level(level, &[&chip.bitstream], |level| {
                let unpacked = Unpacked::read(self, &chip.bitstream, &chip.isolation)?;
                bitstream::check(self, verilog, &unpacked, &chip.isolation, level)
            })?;
        }
        Ok(())
    }

    fn verilog_file(&self) -> String {
        format!("{}.v", self.design.name())
    }

    /// Runs one level. A file whose very form breaks the claim fails it, and gives `None`.
    fn level<T>(
        &self,
        level: &mut Level,
        files: &[&Path],
        check: impl FnOnce(&mut Level) -> Result<T>,
    ) -> Result<Option<T>> {
        for file in files {
            level.is_about(self.folder, file)?;
        }
        match check(level) {
            Err(error) if error.kind() == ErrorKind::Refuted => {
                level.add(Status::Failed, format!("{}.", error.message()));
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }

    fn read_verilog(&self) -> Result<Vec<Node>> {
        let design = self.design;
        let mut modules = self.gates("verilog", &self.verilog_file(), design.name(), None)?;
        let nodes: Vec<_> =
            (0..design.nodes()).map(|node| Node::take(design, node, &mut modules)).try_collect()?;
        nodes.iter().enumerate().try_for_each(|(index, node)| node.check_ports(design, index))?;
        let top =
            modules.get(design.name()).ok_or_else(|| Error::tool("yosys wrote no top module"))?;
        node::check_wiring(design, top).map(|()| nodes)
    }

    fn read_mapped(&self, family: Family, chip: &BuiltChip) -> Result<Vec<Node>> {
        let source = work("mapped.json");
        let names = chip.isolation.state.keys().map(|&node| node::module_name(self.design, node));
        let nodes = crate::netlist::only_modules(&chip.mapped, &chip.top, names)?;
        write_atomic(&self.folder.join(&source), nodes)?;
        let cells = format!("+/{}/cells_sim.v", family.name());
        let mut modules = self.gates("mapped", &source, &chip.top, Some(&cells))?;
        chip.isolation
            .state
            .keys()
            .map(|&node| Node::take(self.design, node, &mut modules))
            .collect()
    }

    /// Has yosys read Verilog, or a JSON netlist with the models of its `cells`.
    fn gates(
        &self,
        name: &str,
        source: &str,
        top: &str,
        cells: Option<&str>,
    ) -> Result<HashMap<String, Circuit>> {
        let [script, log, blif] =
            ["ys", "log", "blif"].map(|extension| work(&format!("{name}.{extension}")));
        let values = json!({ "source": source, "top": top, "cells": cells, "blif": blif });
        write_atomic(
            &self.folder.join(&script),
            render(include_str!("../../hdl/prove/gates.ys.tera"), &values),
        )?;
        let blif = self.folder.join(blif);
        remove_stale(&blif)?;
        self.yosys.job(self.folder, &log).args(["-s", &script]).run()?;
        let text = fs::read_to_string(&blif);
        blif::parse(
            &text.map_err(|cause| {
                Error::tool(format!("yosys wrote no {}: {cause}", blif.display()))
            })?,
        )
    }

    fn note_tools(&self, evidence: &mut Evidence) {
        let unknown = || "unknown version".to_owned();
        evidence.tools.insert("yosys".into(), self.yosys.version().unwrap_or_else(unknown));
        evidence.tools.insert("cadical".into(), <cadical::Solver>::new().signature().into());
        match &self.solver.abc {
            Some(abc) => drop(
                evidence.tools.insert("yosys-abc".into(), abc.version().unwrap_or_else(unknown)),
            ),
            None => self.say(
                "yosys-abc is absent, as it is from YoWASP, so the built-in CaDiCaL works alone",
            ),
        }
    }

    fn deadline(&self) -> Deadline {
        Deadline::after(self.timeout)
    }

    fn say(&self, line: impl AsRef<str>) {
        self.toolbox.say(format!("prove     {}", line.as_ref()));
    }
}
