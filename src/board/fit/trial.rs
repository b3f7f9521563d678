//! Looking for a narrower count that fits, by building it.

use std::path::Path;
use std::time::{Duration, Instant};

use super::advice::narrower;
use crate::board::build::{Plan, Target};
use crate::board::placement;
use crate::board::toolchain::Toolchain;
use crate::design::Design;
use crate::netlist::placer_log;
use crate::tools::{Toolbox, WORK};

/// The placer needs some slack, so we try nothing fuller than this.
pub const ADVISED_PERCENT: u64 = 95;

/// Only to guess the next width to try: the cells that do not shrink with the count.
const FIXED_CELLS: u64 = 300;

const TRIALS: usize = 4;

/// The time to place and route one chip. On a crowded one an older nextpnr may try for ever.
const TRIAL_TIME: Duration = Duration::from_secs(30);
const TRIAL_TIME_A_CELL: Duration = Duration::from_millis(50);

pub struct Trials<'a> {
    pub target: &'a Target,
    pub toolchain: &'a Toolchain<'a>,
    /// That of the build.
    pub folder: &'a Path,
    pub toolbox: &'a Toolbox<'a>,
}

/// How one trial went, with the cells of its fullest chip.
enum TrialEnd {
    Placed(u64),
    TooFull(u64),
}

/// Of the fullest chip.
pub fn flip_flops(design: &Design, target: &Target) -> u64 {
    let of_node =
        |node| design.registers(node).iter().map(|register| register.width as u64).sum::<u64>();
    let each = (0..design.nodes()).map(of_node);
    if target.split { each.max().unwrap_or(0) } else { each.sum() }
}

impl Trials<'_> {
    /// A count narrower than that of `design`, which takes `cells`, and the cells in which that one
    /// was placed and routed.
    pub fn widest(&self, design: &Design, mut cells: u64, available: u64) -> Option<(usize, u64)> {
        let room = available * ADVISED_PERCENT / 100;
        let mut bits = design.count_bits();
        for _ in 0..TRIALS {
            let scaled = bits as u64 * room.saturating_sub(FIXED_CELLS)
                / cells.saturating_sub(FIXED_CELLS).max(1);
            bits = (scaled.max(1) as usize).min(bits - 1);
            let trial =
                narrower(design, bits).filter(|trial| flip_flops(trial, self.target) <= room)?;
            self.toolbox
                .say(format!("fit       too large; trying whether `.bits({bits})` would do"));
            match self.place(&trial, room)? {
                TrialEnd::Placed(cells) => return Some((bits, cells)),
                // One that seemed to have room calls for a clear step down as well.
                TrialEnd::TooFull(taken) => {
                    cells = if taken > room { taken } else { room + room / 8 }
                }
            }
        }
        None
    }

    /// Maps, places and routes as a build would. `None` if something else than room is lacking.
    fn place(&self, design: &Design, room: u64) -> Option<TrialEnd> {
        let folder = self.folder.join(WORK).join("trial");
        let mut fullest = 0;
        for chip in &Plan::new(design, self.target).ok()?.chips {
            let mut workspace = self.toolchain.prepare(design, chip, &folder).ok()?;
            let node_luts = workspace.map(design, chip).ok()?.iter().sum();
            // Packing is quick, and tells whether placing is worth its time.
            let packing = workspace.placing().args(["--pack-only"]).finish().ok()?;
            let cells = placer_log::usage_of(self.toolchain.flow.cell, &packing.printed)?.used;
            workspace.deadline =
                Some(Instant::now() + TRIAL_TIME + TRIAL_TIME_A_CELL * cells as u32);
            let placed = || {
                placement::place_and_route(design, chip, &workspace, node_luts, self.toolbox)
                    .is_ok_and(|placing| placing.succeeded())
            };
            if cells > room || !placed() {
                return Some(TrialEnd::TooFull(cells));
            }
            fullest = fullest.max(cells);
        }
        Some(TrialEnd::Placed(fullest))
    }
}
