//! The three tools that turn one chip's Verilog into a bitstream.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::time::Instant;

use serde_json::json;

use super::chip::{Chip, core_file};
use super::family::{Flow, StageFiles};
use super::file::Board;
use crate::design::Design;
use crate::files::{blame_full_disk, remove_stale, write_atomic};
use crate::template::render;
use crate::tools::{self, FoundIn, Job, Program, Toolbox, WORK};
use crate::{Error, Result};

pub struct Toolchain<'a> {
    pub board: &'a Board,
    pub flow: Flow,
    pub yosys: Program,
    pub placer: Program,
    pub packer: Program,
    pub versions: BTreeMap<&'static str, Option<String>>,
}

/// One chip's files in a build folder, where its tools run.
pub struct Workspace<'a> {
    pub toolchain: &'a Toolchain<'a>,
    pub folder: &'a Path,
    /// The subfolder for everything between the sources and the bitstream.
    pub work: String,
    pub files: StageFiles,
    /// When its jobs are ended.
    pub deadline: Option<Instant>,
}

impl<'a> Toolchain<'a> {
    pub fn find(board: &'a Board, toolbox: &Toolbox) -> Result<Self> {
        let flow = board.fpga.family.flow();
        let mut yosys = toolbox.find(&tools::YOSYS)?;
        let mut yosys_version = yosys.version();
        let release = yosys_version.as_deref().and_then(release);
        if yosys.source == FoundIn::Path
            && release.is_some_and(|release| release < flow.oldest_yosys)
        {
            let (major, minor) = flow.oldest_yosys;
            let family = board.fpga.family.name();
            let reason = format!(
                "the yosys on PATH is older than {major}.{minor}, which we use for {family}"
            );
            yosys = toolbox.install(&tools::YOSYS, &reason)?;
            yosys_version = yosys.version();
        }
        let (placer, packer) = (toolbox.find(flow.placer)?, toolbox.find(flow.packer)?);
        let versions = BTreeMap::from([
            (yosys.tool.name, yosys_version),
            (placer.tool.name, placer.version()),
            (packer.tool.name, packer.version()),
        ]);
        Ok(Self { board, flow, yosys, placer, packer, versions })
    }

    /// Writes all that the tools read for a chip into `folder`.
    pub fn prepare(
        &'a self,
        design: &Design,
        chip: &Chip,
        folder: &'a Path,
    ) -> Result<Workspace<'a>> {
        let work = chip.node.map_or_else(|| WORK.to_owned(), |node| format!("{WORK}/node_{node}"));
        let files = StageFiles {
            constraints: chip.constraints_file(self.board),
            mapped: format!("{work}/mapped.json"),
            placed: format!("{work}/placed.json"),
            routed: format!("{work}/routed.{}", self.flow.routed_extension),
            packed: format!("{work}/packed.part"),
        };
        // A tool that ends well without writing must not pass on the last run's file.
        for stale in [&files.mapped, &files.placed, &files.routed, &files.packed] {
            remove_stale(&folder.join(stale))?;
        }
        let script = json!({
            "core": core_file(design),
            "verilog": chip.verilog_file(),
            "top": chip.top,
            "synth": self.flow.synth,
            "family": self.board.fpga.family,
            "mapped": files.mapped,
        });
        write_atomic(&folder.join(core_file(design)), design.verilog())?;
        write_atomic(&folder.join(chip.verilog_file()), &chip.verilog)?;
        write_atomic(&folder.join(&files.constraints), chip.constraints(self.board))?;
        write_atomic(
            &folder.join(&work).join("synth.ys"),
            render(include_str!("../../hdl/synth.ys.tera"), &script),
        )?;
        Ok(Workspace { toolchain: self, folder, work, files, deadline: None })
    }
}

/// The release in a line such as `Yosys 0.23+12 (git sha1 …)`.
fn release(version: &str) -> Option<(u32, u32)> {
    let mut numbers = version.strip_prefix("Yosys ")?.split(|c: char| !c.is_ascii_digit());
    Some((numbers.next()?.parse().ok()?, numbers.next()?.parse().ok()?))
}

impl Workspace<'_> {
    pub fn job(&self, program: &Program) -> Job {
        let job = program.job(self.folder, &format!("{}/{}.log", self.work, program.tool.name));
        match self.deadline {
            Some(deadline) => job.time_limit(deadline.saturating_duration_since(Instant::now())),
            None => job,
        }
    }

    /// Runs yosys, and returns the LUTs of each node on the chip.
    pub fn map(&self, design: &Design, chip: &Chip) -> Result<Vec<usize>> {
        self.job(&self.toolchain.yosys).args(["-s", &format!("{}/synth.ys", self.work)]).run()?;
        self.product("yosys", &self.files.mapped, |json| json.trim_ascii_end().ends_with(b"}"))?;
        let nodes = (0..design.nodes()).filter(|node| chip.node.is_none_or(|own| own == *node));
        // A link's module holds the node's own, and the netlist has only the one that is in use.
        let kinds = ["node", "serial_node", "free_node"];
        let modules =
            nodes.flat_map(|node| kinds.map(|kind| format!("{}_{kind}_{node}", design.name())));
        let luts = crate::netlist::lut_counts(&self.folder.join(&self.files.mapped), modules)?;
        Ok(luts.chunks(kinds.len()).map(|parts| parts.iter().sum()).collect())
    }

    pub fn placing(&self) -> Job {
        self.job(&self.toolchain.placer)
            .args(self.toolchain.board.fpga.placer_arguments(&self.files))
    }

    pub fn packing(&self) -> Job {
        self.job(&self.toolchain.packer)
            .args(self.toolchain.board.fpga.packer_arguments(&self.files))
    }

    /// Reads what `tool` should have written.
    pub fn product(&self, tool: &str, file: &str, is_whole: fn(&[u8]) -> bool) -> Result<Vec<u8>> {
        let content = fs::read(self.folder.join(file)).unwrap_or_default();
        if is_whole(&content) {
            return Ok(content);
        }
        let wrote = if content.is_empty() { "no" } else { "only a part of" };
        let log = self.folder.join(&self.work).join(format!("{tool}.log"));
        let cause =
            format!("{tool} ended well but wrote {wrote} {file}; its log is {}", log.display());
        Err(blame_full_disk(Error::tool(cause), self.folder))
    }
}
