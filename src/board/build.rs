//! From a design to its bitstreams. A [`Plan`] is only text; running the tools is a second step.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::chip::Chip;
use super::demo::Demo;
use super::file::Board;
use super::isolation::{Isolation, Netlist};
use super::split::{self, Split};
use super::summary::{ChipSummary, Summary};
use super::toolchain::Toolchain;
use super::{fit, placement};
use crate::design::Design;
use crate::evidence::Evidence;
use crate::files::{sha256, write_atomic};
use crate::netlist::placer_log;
use crate::tools::Toolbox;
use crate::{Error, Result};

/// Slow enough for the eye, and quick enough to see a recovery through.
pub const DEFAULT_TICK_HZ: f64 = 8.0;

/// The board, and what to put on it.
#[derive(Clone)]
pub struct Target {
    pub board: Board,
    pub tick_hz: f64,
    /// One node a board, and not the demo.
    pub split: bool,
}

impl Target {
    /// The demo on a built-in board, or on the one in a board file.
    pub fn new(board: impl AsRef<Path>) -> Result<Self> {
        Ok(Self { board: Board::find(board.as_ref())?, tick_hz: DEFAULT_TICK_HZ, split: false })
    }

    /// Rounds a second.
    pub fn tick_hz(self, tick_hz: f64) -> Self {
        Self { tick_hz, ..self }
    }

    /// One node a board.
    pub fn split(self) -> Self {
        Self { split: true, ..self }
    }

    /// The board's clock cycles in a round at `tick_hz`.
    pub fn cycles_a_round(&self) -> u64 {
        (self.board.fpga.clock_hz as f64 / self.tick_hz).round() as u64
    }
}

pub struct Plan<'a> {
    design: &'a Design,
    target: &'a Target,
    pub(super) chips: Vec<Chip>,
    cycles_a_round: u64,
    split: Option<Split>,
}

/// A finished build.
pub struct Built {
    pub summary: Summary,
    /// In the order of the summary's chips.
    pub chips: Vec<BuiltChip>,
    /// With the isolation of the nodes filled in.
    pub evidence: Evidence,
}

/// The files of one chip.
pub struct BuiltChip {
    /// The node that has this chip to itself, if the design is split.
    pub node: Option<usize>,
    /// The top module. Node i is its instance `node_<i>`.
    pub top: String,
    /// What yosys wrote, with a module for each node.
    pub mapped: PathBuf,
    /// What nextpnr wrote after routing.
    pub placed: PathBuf,
    pub bitstream: PathBuf,
    pub isolation: Isolation,
}

impl<'a> Plan<'a> {
    /// Touches no file, so a refusal here leaves an earlier build as it was.
    pub fn new(design: &'a Design, target: &'a Target) -> Result<Self> {
        let Target { board, tick_hz, .. } = target;
        let (chips, cycles_a_round, split) = if target.split {
            fit::check_pins(design, board)?;
            let (split, chips) = Split::new(design, board, *tick_hz)?;
            (chips, split.cycles_a_round, Some(split))
        } else {
            let demo = Demo::new(design, board, *tick_hz)?;
            (vec![demo.chip], demo.cycles_a_round, None)
        };
        Ok(Self { design, target, chips, cycles_a_round, split })
    }

    /// Builds in `folder`. The bitstreams appear there only once every chip has passed.
    pub fn build(&self, folder: &Path, toolbox: &Toolbox) -> Result<Built> {
        let (design, board) = (self.design, &self.target.board);
        let toolchain = Toolchain::find(board, toolbox)?;
        fit::check_flip_flops(design, self.target, &toolchain, toolbox)?;

        let mut files = BTreeMap::new();
        let mut write = |name: &str, content: &[u8]| {
            files.insert(name.to_owned(), sha256(content));
            write_atomic(&folder.join(name), content)
        };
        let mut made = Vec::new();
        for chip in &self.chips {
            made.push(self.build_chip(chip, &toolchain, folder, toolbox)?);
        }
        let mut together = None;
        if let Some(split) = &self.split {
            write(&split::wiring_file(design), split.wiring.as_bytes())?;
            if let Some(testbench) = &split.testbench {
                write(&split::testbench_file(design), testbench.as_bytes())?;
            }
            together = Some(split::simulate(design, board, &self.chips, folder, toolbox)?);
        }
        for (summary, _, bitstream) in &made {
            write(&summary.bitstream, bitstream)?;
        }
        for chip in &self.chips {
            files.insert(chip.verilog_file(), sha256(&chip.verilog));
            files.insert(chip.constraints_file(board), sha256(chip.constraints(board)));
        }

        let mut evidence = Evidence::default();
        for (_, chip, _) in &made {
            chip.isolation.record(folder, &chip.placed, &mut evidence)?;
        }
        let (summaries, chips) = made.into_iter().map(|(summary, chip, _)| (summary, chip)).unzip();
        let seconds_per_round = self.cycles_a_round as f64 / board.fpga.clock_hz as f64;
        let summary = Summary {
            name: board.name.clone(),
            title: board.title.clone(),
            family: board.fpga.family,
            device: board.fpga.device.clone(),
            fingerprint: board.fingerprint(),
            clock_hz: board.fpga.clock_hz,
            seconds_per_round,
            bound_seconds: design.bound().map(|rounds| rounds as f64 * seconds_per_round),
            chips: summaries,
            split: together,
            flash: board.flash.clone(),
            tools: toolchain.versions.clone(),
            files,
        };
        Ok(Built { summary, chips, evidence })
    }

    fn build_chip(
        &self,
        chip: &Chip,
        toolchain: &Toolchain,
        folder: &Path,
        toolbox: &Toolbox,
    ) -> Result<(ChipSummary, BuiltChip, Vec<u8>)> {
        let (design, board, flow) = (self.design, toolchain.board, &toolchain.flow);
        let stage = |stage: &str, tool: &str| {
            toolbox.say(format!("{stage:<9} {} with {tool}", chip.verilog_file()));
        };
        let workspace = toolchain.prepare(design, chip, folder)?;

        stage("map", "yosys");
        workspace.mapping().run()?;
        let nodes = (0..design.nodes()).filter(|node| chip.node.is_none_or(|own| own == *node));
        let luts_per_node = workspace.luts(design, nodes.clone())?;

        stage("route", flow.placer.name);
        let node_luts = luts_per_node.iter().sum();
        let placing = placement::place_and_route(design, chip, &workspace, node_luts, toolbox)?;
        if !placing.succeeded() {
            fit::check_placement(design, self.target, &placing.printed, toolchain, toolbox)?;
        }
        let figures = placer_log::usage_of(flow.cell, &placing.printed)
            .zip(placer_log::fmax_mhz(&placing.printed));
        let unreadable = placing.failure("reported no cell count or no Fmax");
        placing.check()?;
        let (usage, fmax_mhz) = figures.ok_or(unreadable)?;

        let node_suffix = chip.node.map(|node| format!("_node_{node}")).unwrap_or_default();
        let name = format!("{}{node_suffix}.{}", design.name(), flow.bitstream_extension);
        toolbox.say("isolate   the placed nodes must share no cell");
        let (mapped, placed) =
            (folder.join(&workspace.files.mapped), folder.join(&workspace.files.placed));
        let netlist = Netlist::read(&mapped, &chip.top, &placed)?;
        let isolation = Isolation::check(design, nodes, netlist, &placed)?;
        let (node, top, bitstream) = (chip.node, chip.top.clone(), folder.join(&name));
        let built = BuiltChip { node, top, mapped, placed, bitstream, isolation };

        stage("pack", flow.packer.name);
        workspace.packing().run()?;
        let bitstream = workspace.product(flow.packer.name, &workspace.files.packed)?;
        let packed = folder.join(&workspace.files.packed);
        fs::remove_file(&packed).map_err(|cause| Error::io("remove", &packed, cause))?;

        let summary = ChipSummary {
            node: chip.node,
            flash_command: board.flash.as_ref().map(|flash| flash.command(&name)),
            bitstream: name,
            cells_used: usage.used,
            cells_available: usage.available,
            luts_per_node,
            fmax_mhz,
        };
        Ok((summary, built, bitstream))
    }
}
