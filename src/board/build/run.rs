//! Running the tools on a plan.

use std::collections::BTreeMap;
use std::path::Path;

use itertools::Itertools;

use super::plan::Plan;
use super::products::{Built, BuiltChip};
use super::whole;
use crate::Result;
use crate::board::chip::Chip;
use crate::board::fit::Fitting;
use crate::board::isolation::Isolation;
use crate::board::summary::{Bitstream, BuildSummary};
use crate::board::toolchain::Toolchain;
use crate::board::{placement, split};
use crate::evidence::Evidence;
use crate::files::{remove_stale, sha256, write_atomic};
use crate::netlist::{Netlist, placer_log};
use crate::tools::Toolbox;

impl Plan<'_> {
    /// Builds in `folder`. The bitstreams appear there only once every chip has passed.
    pub(crate) fn build(&self, folder: &Path, toolbox: &Toolbox) -> Result<Built> {
        let (design, board) = (self.design(), &self.target.board);
        let toolchain = Toolchain::find(board, toolbox)?;
        let fitting = Fitting { plan: self, toolchain: &toolchain, folder, toolbox };
        fitting.check_flip_flops()?;

        let mut files = BTreeMap::new();
        for (name, text) in self.board_files() {
            write_atomic(&folder.join(&name), &text)?;
            files.insert(name, sha256(text));
        }
        let (bitstreams, chips): (Vec<_>, Vec<_>) =
            self.chips.iter().map(|chip| self.build_chip(chip, &fitting)).try_collect()?;
        let simulate = |_| split::simulate(design, board, &self.chips, folder, toolbox);
        let together = self.split.as_ref().map(simulate).transpose()?;
        let mut evidence = Evidence::new(design, self.target.split);
        for chip in &chips {
            chip.isolation.record(folder, &chip.placed, &mut evidence)?;
        }

        toolbox.check_stop()?;
        write_all_or_none(&bitstreams)?;
        files.extend(bitstreams.iter().map(|chip| (chip.bitstream.clone(), sha256(&chip.bytes))));
        let summary = BuildSummary {
            name: board.name.clone(),
            title: board.title.clone(),
            family: board.fpga.family,
            device: board.fpga.device.clone(),
            fingerprint: board.fingerprint(),
            clock_hz: board.fpga.clock_hz,
            notes: board.notes(),
            seconds_per_round: self.seconds_per_round(),
            bound_seconds: self.bound_seconds(),
            chips: bitstreams,
            split: together,
            flash: board.flash.clone(),
            tools: toolchain.versions.clone(),
            files,
        };
        Ok(Built { summary, chips, evidence })
    }

    fn build_chip(&self, chip: &Chip, fitting: &Fitting) -> Result<(Bitstream, BuiltChip)> {
        let Fitting { toolchain, folder, toolbox, .. } = *fitting;
        let (design, board, flow) = (self.design(), toolchain.board, &toolchain.flow);
        let stage = |stage: &str, tool: &str| {
            toolbox.say(format!("{stage:<9} {} with {tool}", chip.verilog_file()));
        };
        let workspace = toolchain.prepare(design, chip, folder)?;

        stage("map", "yosys");
        let luts_per_node = workspace.map(design, chip)?;

        stage("route", flow.placer.name);
        let node_luts = luts_per_node.iter().sum();
        let placing = placement::place_and_route(design, chip, &workspace, node_luts, toolbox)?;
        if !placing.succeeded() {
            fitting.check_placement(&placing.printed)?;
        }
        let figures = placer_log::usage_of(flow.cell, &placing.printed)
            .zip(placer_log::fmax_mhz(&placing.printed));
        let unreadable = placing.failure("reported no cell count or no Fmax");
        placing.check()?;
        let (usage, fmax_mhz) = figures.ok_or(unreadable)?;
        whole::check_routed(&workspace)?;

        toolbox.say("isolate   the placed nodes must share no cell");
        let (mapped, placed) =
            (folder.join(&workspace.files.mapped), folder.join(&workspace.files.placed));
        let nodes = (0..design.nodes()).filter(|node| chip.node.is_none_or(|own| own == *node));
        let netlist = Netlist::read(&mapped, &chip.top, &placed)?;
        let isolation = Isolation::check(design, nodes, netlist, &placed)?;

        stage("pack", flow.packer.name);
        let packed = workspace.packing().run().and_then(|_| whole::bitstream(&workspace));
        remove_stale(&folder.join(&workspace.files.packed))?;

        let (node, name) = (chip.node, self.bitstream_name(chip));
        let path = folder.join(&name);
        let bitstream = Bitstream {
            node,
            flash_command: board.flash.as_ref().map(|flash| flash.command(&name, node.is_some())),
            bitstream: name,
            cells_used: usage.used,
            cells_available: usage.available,
            luts_per_node,
            fmax_mhz,
            path: path.clone(),
            bytes: packed?.into(),
        };
        let top = chip.top.clone();
        Ok((bitstream, BuiltChip { node, top, mapped, placed, bitstream: path, isolation }))
    }
}

fn write_all_or_none(bitstreams: &[Bitstream]) -> Result<()> {
    for (written, chip) in bitstreams.iter().enumerate() {
        write_atomic(&chip.path, &chip.bytes)
            .inspect_err(|_| bitstreams[..written].iter().for_each(Bitstream::withdraw))?;
    }
    Ok(())
}
