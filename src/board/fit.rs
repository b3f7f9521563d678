//! A design that does not fit: by how much, and what would.

use std::time::Duration;

use itertools::Itertools;

use super::build::{Plan, Target};
use super::file::Board;
use super::split::pins_needed;
use super::toolchain::Toolchain;
use crate::design::Design;
use crate::netlist::placer_log;
use crate::tools::Toolbox;
use crate::{Error, Result};

/// The placer needs some slack, so we advise nothing fuller than this.
const ADVISED_PERCENT: u64 = 95;

/// Only to guess the next width to try: the cells that do not shrink with the count, and the cells
/// that come with each flip-flop of a node.
const FIXED_CELLS: u64 = 300;
const CELLS_A_FLIP_FLOP: u64 = 5;

const TRIALS: usize = 3;
const TRIAL_TIME: Duration = Duration::from_secs(60);

/// Refuses a split design that needs more header pins than the board has.
pub fn check_pins(design: &Design, board: &Board) -> Result<()> {
    let (needed, available) = (pins_needed(design), board.places().count());
    if needed <= available {
        return Ok(());
    }
    let fits = |bits: &usize| {
        narrower(design, *bits).is_some_and(|design| pins_needed(&design) <= available)
    };
    // No wire is narrower than its count, and each node has at least two.
    let width = (1..design.count_bits().min(available / 2 + 1)).rev().find(fits);
    let mut ways = Vec::from_iter(width.map(|bits| format!("--bits {bits} fits")));
    ways.extend(other_boards("pins", |board| board.places().count() as u64, needed as u64));
    ways.push("a --topology with fewer links needs fewer pins".to_owned());
    let cause = format!(
        "a node needs {needed} header pins, and {} has {available}: {} too few",
        board.name,
        needed - available
    );
    Err(Error::tool(cause).with_help(ways.join("; ")))
}

/// Refuses a hopeless design before yosys spends minutes on it.
pub fn check_flip_flops(
    design: &Design,
    target: &Target,
    toolchain: &Toolchain,
    toolbox: &Toolbox,
) -> Result<()> {
    let (needed, available) = (flip_flops(design, target), target.board.fpga.cells);
    if needed <= available {
        return Ok(());
    }
    let excess = needed - available;
    let cause =
        format!("its flip-flops alone take {needed} of the {available} cells, {excess} too many");
    Err(does_not_fit(&cause, needed * CELLS_A_FLIP_FLOP, design, target, toolchain, toolbox))
}

/// Explains the failure in the placer's `log`, if that was for want of room.
pub fn check_placement(
    design: &Design,
    target: &Target,
    log: &str,
    toolchain: &Toolchain,
    toolbox: &Toolbox,
) -> Result<()> {
    let Some(cells) = placer_log::usage_of(toolchain.flow.cell, log) else { return Ok(()) };
    let exceeded = placer_log::usages(log).into_iter().find(|usage| usage.used > usage.available);
    let cause = match exceeded {
        Some(usage) => {
            let excess = usage.used - usage.available;
            let percent = (100 * excess).div_ceil(usage.available.max(1));
            format!(
                "it takes {} of the {} {} cells, {excess} ({percent}%) too many",
                usage.used, usage.available, usage.cell
            )
        }
        None if placer_log::ran_out_of_room(log) => {
            format!(
                "it takes {} of the {} cells, which is too tight to place",
                cells.used, cells.available
            )
        }
        None => return Ok(()),
    };
    Err(does_not_fit(&cause, cells.used, design, target, toolchain, toolbox))
}

fn does_not_fit(
    cause: &str,
    cells: u64,
    design: &Design,
    target: &Target,
    toolchain: &Toolchain,
    toolbox: &Toolbox,
) -> Error {
    let mut ways = vec![match width_that_fits(design, cells, target, toolchain, toolbox) {
        Some((bits, cells)) => format!("--bits {bits} fits, with {cells} cells"),
        None => "take fewer --nodes or --faults".to_owned(),
    }];
    ways.extend(other_boards("cells", |board| board.fpga.cells, cells * 100 / ADVISED_PERCENT));
    if !target.split && pins_needed(design) <= target.board.places().count() {
        ways.push("--split gives each node a board of its own".to_owned());
    }
    Error::tool(format!("the design does not fit {}: {cause}", target.board.name))
        .with_help(ways.join("; "))
}

fn other_boards(what: &str, amount: impl Fn(&Board) -> u64, needed: u64) -> Option<String> {
    let enough = Board::built_in().filter(|board| amount(board) >= needed);
    let names = enough.map(|board| format!("{} ({})", board.name, amount(&board))).join(", ");
    (!names.is_empty()).then(|| format!("these boards have more {what}: {names}"))
}

fn narrower(design: &Design, bits: usize) -> Option<Design> {
    Design::new(&design.request().clone().bits(bits)).ok()
}

/// Of the fullest chip.
fn flip_flops(design: &Design, target: &Target) -> u64 {
    let of_node =
        |node| design.registers(node).iter().map(|register| register.width as u64).sum::<u64>();
    let each = (0..design.nodes()).map(of_node);
    if target.split { each.max().unwrap_or(0) } else { each.sum() }
}

/// A narrower count, and the cells that it was measured to take.
fn width_that_fits(
    design: &Design,
    mut cells: u64,
    target: &Target,
    toolchain: &Toolchain,
    toolbox: &Toolbox,
) -> Option<(usize, u64)> {
    let room = target.board.fpga.cells * ADVISED_PERCENT / 100;
    let mut bits = design.count_bits();
    for _ in 0..TRIALS {
        let scaled = bits as u64 * room.saturating_sub(FIXED_CELLS)
            / cells.saturating_sub(FIXED_CELLS).max(1);
        bits = (scaled.max(1) as usize).min(bits - 1);
        let trial = narrower(design, bits).filter(|trial| flip_flops(trial, target) <= room)?;
        toolbox.say(format!("fit       too large; trying whether --bits {bits} would do"));
        cells = packed_cells(&trial, target, toolchain)?;
        if cells <= room {
            return Some((bits, cells));
        }
    }
    None
}

/// Maps and packs the first chip in a scratch folder. Placing is what takes the time.
fn packed_cells(design: &Design, target: &Target, toolchain: &Toolchain) -> Option<u64> {
    let folder = tempfile::tempdir().ok()?;
    let plan = Plan::new(design, target).ok()?;
    let workspace = toolchain.prepare(design, &plan.chips[0], folder.path()).ok()?;
    workspace.mapping().time_limit(TRIAL_TIME).run().ok()?;
    let packing = workspace.placing().args(["--pack-only"]).finish().ok()?;
    Some(placer_log::usage_of(toolchain.flow.cell, &packing.printed)?.used)
}
