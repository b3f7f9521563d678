//! Too few cells.

use std::path::Path;

use super::advice::larger_boards;
use super::trial::{ADVISED_PERCENT, Trials, flip_flops};
use crate::board::build::Plan;
use crate::board::split::pins_needed;
use crate::board::toolchain::Toolchain;
use crate::netlist::placer_log::{self, Usage};
use crate::tools::Toolbox;
use crate::{Error, Result};

/// A placer that gives up on a chip less full than this has some other trouble.
const TIGHT_PERCENT: u64 = 90;

/// Only to guess the first width to try: the cells that come with each flip-flop of a node.
const CELLS_A_FLIP_FLOP: u64 = 5;

/// A build under way.
#[derive(Clone, Copy)]
pub struct Fitting<'a> {
    pub plan: &'a Plan<'a>,
    pub toolchain: &'a Toolchain<'a>,
    pub folder: &'a Path,
    pub toolbox: &'a Toolbox<'a>,
}

impl Fitting<'_> {
    /// Refuses a hopeless design before yosys spends minutes on it.
    pub fn check_flip_flops(&self) -> Result<()> {
        let target = &self.plan.target;
        let (needed, available) = (flip_flops(self.plan.design(), target), target.board.fpga.cells);
        if needed <= available {
            return Ok(());
        }
        let excess = needed - available;
        let cause = format!(
            "its flip-flops alone take {needed} of the {available} cells, {excess} too many"
        );
        self.refuse(&cause, needed * CELLS_A_FLIP_FLOP, available)
    }

    /// Explains the failure in the placer's `log`, if that was for want of cells.
    pub fn check_placement(&self, log: &str) -> Result<()> {
        let Some(logic) = placer_log::usage_of(self.toolchain.flow.cell, log) else {
            return Ok(());
        };
        let Some(cause) = shortage(log, &logic) else { return Ok(()) };
        self.refuse(&cause, logic.used, logic.available)
    }

    fn refuse(&self, cause: &str, cells: u64, available: u64) -> Result<()> {
        let Self { plan, toolchain, folder, toolbox } = *self;
        let (design, target) = (plan.design(), &plan.target);
        let placed = Trials { target, toolchain, folder, toolbox }.widest(design, cells, available);
        toolbox.check_stop()?;
        let mut ways = Vec::from_iter(placed.map(|(bits, cells)| {
            format!("`.bits({bits})` fits: it was placed and routed, in {cells} cells")
        }));
        if placed.is_none() && design.nodes() > 4 {
            ways.push("fewer `.nodes()` or `.faults()` take fewer cells".to_owned());
        }
        let needed = (cells * 100 / ADVISED_PERCENT).max(available + 1);
        ways.extend(larger_boards(&target.board, "cells", |board| board.fpga.cells, needed));
        if !target.split && pins_needed(design) <= target.board.places().count() {
            ways.push("`.split()` gives each node a board of its own".to_owned());
        }
        let error = Error::tool(format!("the design does not fit {}: {cause}", target.board.name));
        Err(if ways.is_empty() { error } else { error.with_help(ways.join("; ")) })
    }
}

/// The cells that ran out, if any did. A placer also finds no room for a cell of a kind that it does
/// not know, or that the chip lacks altogether, and no smaller design would help there.
fn shortage(log: &str, logic: &Usage) -> Option<String> {
    let usages = placer_log::usages(log);
    let exceeded = usages.iter().find(|usage| (1..usage.used).contains(&usage.available));
    if let Some(Usage { cell, used, available }) = exceeded {
        let excess = used - available;
        let percent = (100 * excess).div_ceil(*available);
        return Some(format!(
            "it takes {used} of the {available} {cell} cells, {excess} ({percent}%) too many"
        ));
    }
    let unplaced_kind = log.lines().find_map(|line| {
        line.starts_with("ERROR").then_some(line)?.split_once("type '")?.1.split('\'').next()
    });
    let kind = unplaced_kind.unwrap_or(&logic.cell);
    let Usage { used, available, .. } = usages.iter().find(|usage| usage.cell == kind)?;
    let tight = *available > 0 && used * 100 >= available * TIGHT_PERCENT;
    (tight && placer_log::ran_out_of_room(log))
        .then(|| format!("it takes {used} of the {available} cells, which is too tight to place"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_want_of_cells_is_a_shortage() {
        let unplaced = |kind| {
            format!(
                "ERROR: Unable to place cell 'x', no BELs remaining to implement cell type '{kind}'"
            )
        };
        let crowded = "ERROR: Unable to find legal placement for all cells".to_owned();
        for (used, error, expected) in [
            (1300, unplaced("ICESTORM_LC"), Some("20 (2%) too many")),
            (1270, crowded.clone(), Some("too tight to place")),
            (500, crowded, None),
            (500, unplaced("$scopeinfo"), None),
            (1270, unplaced("$scopeinfo"), None),
            (1270, unplaced("ICESTORM_HFOSC"), None),
            (1270, "ERROR: Max frequency for clock 'clk': 9.00 MHz".to_owned(), None),
        ] {
            let log = format!(
                "Info: ICESTORM_LC: {used}/ 1280 0%\nInfo: ICESTORM_HFOSC: 1/ 0 0%\n{error}\n"
            );
            let said = shortage(&log, &placer_log::usage_of("ICESTORM_LC", &log).unwrap());
            assert_eq!(said.is_some(), expected.is_some(), "{log}");
            assert!(said.unwrap_or_default().contains(expected.unwrap_or_default()), "{log}");
        }
    }
}
