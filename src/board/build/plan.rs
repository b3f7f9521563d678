//! A build as text, before any tool has run.

use std::collections::BTreeMap;
use std::fmt;

use super::target::Target;
use crate::Result;
use crate::board::chip::{Chip, core_file};
use crate::board::demo::Demo;
use crate::board::fit::check_pins;
use crate::board::split::{self, Split};
use crate::design::Design;
use crate::link::Wiring;

/// All that a build of one design for one target needs. [`build`](crate::build()) carries it out.
pub struct Plan<'a> {
    design: &'a Design,
    pub(crate) target: Target,
    pub(crate) chips: Vec<Chip>,
    pub(super) split: Option<Split>,
    cycles_a_round: u64,
}

impl<'a> Plan<'a> {
    /// Touches no file and runs no tool, so a refusal here leaves an earlier build as it was.
    ///
    /// # Errors
    ///
    /// If the board cannot run at the wanted rate or has too few pins, or if the design's link is
    /// one between boards and the target is not [split](Target::split).
    pub fn new(design: &'a Design, target: &Target) -> Result<Self> {
        let board = &target.board;
        let (chips, cycles_a_round, split) = if target.split {
            check_pins(design, board)?;
            let (split, chips) = Split::new(design, board, target.rate_for(design)?)?;
            (chips, split.cycles_a_round, Some(split))
        } else {
            split::refuse_on_one_chip(design)?;
            let demo = Demo::new(design, board, target.rate_for(design)?)?;
            (vec![demo.chip], demo.cycles_a_round, None)
        };
        Ok(Self { design, target: target.clone(), chips, split, cycles_a_round })
    }

    /// The design to be built.
    pub fn design(&self) -> &'a Design {
        self.design
    }

    /// How long a round takes on the board, if its clock is exact.
    pub fn seconds_per_round(&self) -> f64 {
        self.cycles_a_round as f64 / self.target.clock_hz()
    }

    /// The longest that a recovery from any state takes on the board, if its clock is exact. `None`
    /// for the randomised counter.
    pub fn bound_seconds(&self) -> Option<f64> {
        match self.design.wiring() {
            // Such nodes must find a common beat before their rounds count.
            Wiring::Free(link) => Some(link.bound_cycles? as f64 / self.target.clock_hz()),
            _ => Some(self.design.bound()? as f64 * self.seconds_per_round()),
        }
    }

    /// The text of each source file, by its name: the core's Verilog, each chip's top module and pin
    /// constraints, and for separate boards their wiring and testbench.
    pub fn files(&self) -> BTreeMap<String, String> {
        let mut files = self.board_files();
        files.insert(core_file(self.design), self.design.verilog());
        files
    }

    /// The file name that each chip's bitstream will have.
    pub fn bitstream_names(&self) -> Vec<String> {
        self.chips.iter().map(|chip| self.bitstream_name(chip)).collect()
    }

    pub(super) fn bitstream_name(&self, chip: &Chip) -> String {
        let node = chip.node.map(|node| format!("_node_{node}")).unwrap_or_default();
        let extension = self.target.board.fpga.family.flow().bitstream_extension;
        format!("{}{node}.{extension}", self.design.name())
    }

    /// The sources that depend on the board.
    pub(super) fn board_files(&self) -> BTreeMap<String, String> {
        let board = &self.target.board;
        let of_chip = |chip: &Chip| {
            [
                (chip.verilog_file(), chip.verilog.clone()),
                (chip.constraints_file(board), chip.constraints(board)),
            ]
        };
        let together = self.split.iter().flat_map(|split| split.files.clone());
        self.chips.iter().flat_map(of_chip).chain(together).collect()
    }
}

impl fmt::Debug for Plan<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Plan")
            .field("board", &self.target.board.name)
            .field("bitstreams", &self.bitstream_names())
            .finish_non_exhaustive()
    }
}
