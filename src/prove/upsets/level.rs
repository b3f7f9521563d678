//! The sweep as a level of the proof: what is done, and what is then claimed.

use std::fs;

use itertools::Itertools;

use super::baselines::{Baseline, SweptBuild};
use super::classes::{BitClass, ClassCounts};
use super::details::{self, BuildCounts, SweepDetails};
use super::flips::{BitstreamDecoder, FlippedBit, Flipper, sample};
use super::trial::{RUNS, WATCHED_ROUNDS};
use crate::board::build::Built;
use crate::board::file::Board;
use crate::board::toolchain::Toolchain;
use crate::evidence::{Level, Status};
use crate::files::write_atomic;
use crate::netlist::ice40::{ChipDatabase, Die, NO_DATABASE, bits_loaded};
use crate::prove::context::{Prover, work};
use crate::tools::{ICEBOX_VLOG, ICEUNPACK};
use crate::{Error, ErrorKind, Result};

/// Sweeps the bitstream that ships, and really flips `flips` bits of each class.
pub fn check(
    prover: &Prover,
    board: &Board,
    built: &Built,
    flips: usize,
    level: &mut Level,
) -> Result<()> {
    let chip = &built.chips[0];
    let file = match Die::of(&board.fpga.device).map(Die::database_file) {
        None => Err("Only an iCE40's configuration bits can be swept.".into()),
        _ if chip.node.is_some() => Err("Each node has a chip and a bitstream to itself.".into()),
        _ if prover.design.faults() == 0 => Err("The design tolerates no fault.".into()),
        Some(file) => file.ok_or(format!("It takes IceStorm's chip database: {NO_DATABASE}.")),
    };
    let database = match file {
        Ok(file) => ChipDatabase::read(&file)?,
        Err(why) => {
            level.add(Status::NotTried, why);
            return Ok(());
        }
    };
    prover.say("upsets: each configuration bit of the bitstream");
    level.is_about(prover.folder, &chip.bitstream)?;
    let (loaded, text) = unpack(prover, built)?;
    let shipped = SweptBuild::new(&database, chip.isolation.clone(), text);
    let mut builds = vec![BuildCounts::new("shipped", &shipped)];

    let toolchain = Toolchain::find(board, prover.toolbox)?;
    for baseline in [Baseline::Plain, Baseline::Flattened] {
        prover.say(format!("upsets: a {} build, to compare with", baseline.name()));
        match baseline.sweep(prover, &toolchain, built, &database) {
            Ok(swept) => builds.push(BuildCounts::new(baseline.name(), &swept)),
            // What we ship is no worse for that.
            Err(error) if matches!(error.kind(), ErrorKind::Tool | ErrorKind::Undecided) => {
                prover.say(format!("upsets: it is left out, since {}", error.message()));
            }
            Err(error) => return Err(error),
        }
    }
    let outside_tiles = loaded.and_then(|loaded| loaded.checked_sub(shipped.swept.len()));
    let (status, text) = swept_finding(&builds, outside_tiles);
    level.add(status, text);

    let flipped = flip(prover, &shipped, flips, level)?;
    let details = SweepDetails {
        builds,
        remaining: details::remaining(&database, &shipped, &flipped),
        unexplained: details::unexplained(&database, &shipped.swept),
        outside_tiles,
    };
    level.details = serde_json::to_value(details).ok();
    Ok(())
}

/// How many bits the bitstream loads, and its text form.
fn unpack(prover: &Prover, built: &Built) -> Result<(Option<usize>, String)> {
    let (bitstream, folder) = (&built.chips[0].bitstream, prover.folder.join(work("")));
    let bytes = fs::read(bitstream).map_err(|cause| Error::io("read", bitstream, cause))?;
    write_atomic(&folder.join("swept.bin"), &bytes)?;
    let unpacking = prover.toolbox.find(&ICEUNPACK)?.job(&folder, "swept.log");
    unpacking.args(["swept.bin", "swept.asc"]).run()?;
    let unpacked = folder.join("swept.asc");
    let text =
        fs::read_to_string(&unpacked).map_err(|cause| Error::io("read", &unpacked, cause))?;
    Ok((bits_loaded(&bytes), text))
}

fn swept_finding(builds: &[BuildCounts], outside_tiles: Option<usize>) -> (Status, String) {
    let ClassCounts { harmless, confined, clock, tick, demo, two_nodes, unexplained } =
        builds[0].counts;
    let explained = harmless + confined + clock + tick + demo + two_nodes;
    let (status, some) = match two_nodes {
        0 => (Status::Proved, "none".to_owned()),
        some => (Status::Failed, some.to_string()),
    };
    let others =
        builds[1..].iter().map(|it| format!("{} in a {} build", it.counts.two_nodes, it.build));
    let others = Some(others.format(", ").to_string()).filter(|others| !others.is_empty());
    let others = others.map(|others| format!(" (against {others})")).unwrap_or_default();
    let outside = outside_tiles.map_or("those".to_owned(), |bits| format!("the {bits}"));
    let text = format!(
        "By IceStorm's chip database, {some} of the {explained} bits that it explains can corrupt \
         two nodes{others}. {harmless} are harmless, and {confined} are confined to one node and its \
         wires. {clock} hit the clock, {tick} tick and {demo} the demo, which are trusted and can stop \
         all nodes. Nothing is claimed for the {unexplained} other bits in tiles, nor for {outside} \
         outside them."
    );
    (status, text)
}

fn flip(
    prover: &Prover,
    build: &SweptBuild,
    each: usize,
    level: &mut Level,
) -> Result<Vec<FlippedBit>> {
    let wanted = sample(&build.swept, &build.chip, each);
    let Some(icebox_vlog) = ICEBOX_VLOG.locate()?.filter(|_| !wanted.is_empty()) else {
        let why = match each {
            0 => "none was asked for".to_owned(),
            _ => format!("that takes icebox_vlog, which YoWASP lacks: {}", ICEBOX_VLOG.advice()),
        };
        level.add(Status::NotTried, format!("No bit was really flipped, since {why}."));
        return Ok(Vec::new());
    };
    prover.say(format!("upsets: really flipping {} bits, one at a time", wanted.len()));
    let decoder =
        BitstreamDecoder { icebox_vlog: &icebox_vlog, folder: prover.folder.join(work("")) };
    let flipper = Flipper::new(prover.design, &build.chip, &build.bits, decoder)?;
    let flipped = flipper.flip_all(&wanted, prover.deadline())?;
    if !flipped.is_empty() {
        let (status, text) = flipped_finding(&flipped, flipper.landmarks.recovery());
        level.add(status, text);
    }
    if let left @ 1.. = wanted.len() - flipped.len() {
        let text = format!("{left} more bits were not flipped: {}.", prover.why_undecided());
        level.add(Status::Undecided, text);
    }
    Ok(flipped)
}

pub(super) fn flipped_finding(flipped: &[FlippedBit], recovery: Option<usize>) -> (Status, String) {
    let is_covered = |class| matches!(class, BitClass::Harmless | BitClass::Confined(_));
    if let Some(wrong) = flipped.iter().find(|it| it.stopped && is_covered(it.bit.class)) {
        let class = match wrong.bit.class {
            BitClass::Confined(node) => format!("confined to node {node}"),
            _ => "harmless".to_owned(),
        };
        let text = format!(
            "The sweep is wrong: it calls bit {} {class}, yet really flipping it stops sound nodes.",
            wrong.bit
        );
        return (Status::Failed, text);
    }
    // How many of a class were flipped, and how many of those stopped the nodes.
    let tally = |is_of: fn(BitClass) -> bool| {
        let own = flipped.iter().filter(|it| is_of(it.bit.class));
        (own.clone().count(), own.filter(|it| it.stopped).count())
    };
    let (harmless, _) = tally(|class| class == BitClass::Harmless);
    let (confined, _) = tally(|class| matches!(class, BitClass::Confined(_)));
    let (trusted, trusted_stops) = tally(|class| matches!(class, BitClass::Trusted(_)));
    let start = match recovery {
        Some(bound) => format!("recovered from random contents within {bound} rounds"),
        None => "started in step".to_owned(),
    };
    let worst = match tally(|class| class == BitClass::TwoNodes) {
        (0, _) => String::new(),
        (all, stops) => format!(", as did {stops} of {all} that can corrupt two nodes"),
    };
    let text = format!(
        "{harmless} harmless and {confined} confined bits were really flipped, and decoded by \
         icebox_vlog. In {RUNS} runs for each, the sound nodes {start}, and counted for \
         {WATCHED_ROUNDS} rounds. With the demo at rest, {trusted_stops} of {trusted} trusted bits \
         stopped the count{worst}."
    );
    (Status::Simulated, text)
}
