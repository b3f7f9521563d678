//! The levels, one after the other.

use std::path::Path;

use itertools::Itertools;

use super::context::{GateModules, Prover, work};
use super::node::{self, NodeGates};
use super::unpacked::Unpacked;
use super::{bitstream, netlist, verilog, waveform};
use crate::board::build::{Built, BuiltChip};
use crate::board::family::Family;
use crate::evidence::{Evidence, Level, Status};
use crate::files::{remove_stale, write_atomic};
use crate::tools::ICEBOX_VLOG;
use crate::{Error, ErrorKind, Result};

impl Prover<'_> {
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
                let nodes = self.read_nodes(&mut self.verilog_modules()?)?;
                verilog::check(self, &nodes, bound, level).map(|()| nodes)
            },
        )?;
        if let Some((built, verilog)) = built.zip(verilog) {
            self.check_netlist(&verilog, built, &mut evidence.netlist)?;
            self.check_bitstream(&verilog, built, &mut evidence.bitstream)?;
        }
        Ok(())
    }

    pub(super) fn check_netlist(
        &self,
        verilog: &[NodeGates],
        built: &Built,
        level: &mut Level,
    ) -> Result<()> {
        self.say("level 2: each mapped node against its Verilog");
        let files = built.chips.iter().map(|chip| chip.mapped.as_path()).collect_vec();
        let check = |level: &mut Level| {
            let chips = built.chips.iter().map(|chip| self.read_mapped(built.summary.family, chip));
            netlist::check(self, verilog, &chips.flatten_ok().collect::<Result<Vec<_>>>()?, level)
        };
        self.level(level, &files, check).map(drop)
    }

    fn check_bitstream(
        &self,
        verilog: &[NodeGates],
        built: &Built,
        level: &mut Level,
    ) -> Result<()> {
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

    pub(super) fn read_nodes(&self, modules: &mut GateModules) -> Result<Vec<NodeGates>> {
        let design = self.design;
        let nodes: Vec<_> =
            (0..design.nodes()).map(|node| NodeGates::take(design, node, modules)).try_collect()?;
        nodes.iter().enumerate().try_for_each(|(index, node)| node.check_ports(design, index))?;
        let top =
            modules.get(design.name()).ok_or_else(|| Error::tool("yosys wrote no top module"))?;
        node::check_wiring(design, top).map(|()| nodes)
    }

    fn read_mapped(&self, family: Family, chip: &BuiltChip) -> Result<Vec<NodeGates>> {
        let source = work("mapped.json");
        let names = chip.isolation.state.keys().map(|&node| node::module_name(self.design, node));
        let nodes = crate::netlist::only_modules(&chip.mapped, &chip.top, names)?;
        write_atomic(&self.folder.join(&source), nodes)?;
        let cells = format!("+/{}/cells_sim.v", family.name());
        let mut modules = self.gates("mapped", &source, Some(&chip.top), Some(&cells))?;
        chip.isolation
            .state
            .keys()
            .map(|&node| NodeGates::take(self.design, node, &mut modules))
            .collect()
    }
}
