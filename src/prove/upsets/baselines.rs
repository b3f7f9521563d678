//! The same design built without our care, to compare the counts with.

use std::fs;
use std::time::{Duration, Instant};

use super::classes::SweptBit;
use super::sweep::sweep;
use crate::board::build::Built;
use crate::board::family::StageFiles;
use crate::board::isolation::Isolation;
use crate::board::placement::Nextpnr;
use crate::board::toolchain::{Toolchain, Workspace};
use crate::files::write_atomic;
use crate::netlist::Netlist;
use crate::netlist::ice40::{ChipDatabase, Configuration};
use crate::prove::context::Prover;
use crate::tools::WORK;
use crate::{Error, Result};

/// A comparison is not worth waiting longer for.
const LONGEST_BUILD: Duration = Duration::from_secs(600);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Baseline {
    /// Each node keeps its own logic, and nextpnr places and routes as it likes.
    Plain,
    /// Synthesis may share logic between the nodes too.
    Flattened,
}

pub struct SweptBuild {
    pub chip: Isolation,
    pub bits: Configuration,
    pub swept: Vec<SweptBit>,
}

impl SweptBuild {
    pub fn new(database: &ChipDatabase, chip: Isolation, text: String) -> Self {
        let bits = Configuration::new(text);
        Self { swept: sweep(database, &bits, &chip), chip, bits }
    }
}

impl Baseline {
    pub fn name(self) -> &'static str {
        match self {
            Self::Plain => "plain",
            Self::Flattened => "flattened",
        }
    }

    /// Builds from the sources of `built`, in a folder of its own among the tools' files.
    pub fn sweep(
        self,
        prover: &Prover,
        toolchain: &Toolchain,
        built: &Built,
        database: &ChipDatabase,
    ) -> Result<SweptBuild> {
        let (folder, chip, work) =
            (prover.folder, &built.chips[0], format!("{WORK}/{}", self.name()));
        let read = |file: &str| {
            let path = folder.join(file);
            fs::read_to_string(&path).map_err(|cause| Error::io("read", &path, cause))
        };
        let own = |file: &str| format!("{work}/{file}");
        let shipped = format!("{WORK}/mapped.json");
        let files = StageFiles {
            constraints: format!("{}.{}", chip.top, toolchain.flow.constraints_extension),
            mapped: own("mapped.json"),
            placed: own("placed.json"),
            routed: own("routed.asc"),
            packed: own("packed.part"),
        };
        let deadline = Some(Instant::now() + prover.timeout.min(LONGEST_BUILD));
        let workspace = Workspace { toolchain, folder, work: work.clone(), files, deadline };
        let files = &workspace.files;
        if self == Self::Plain {
            write_atomic(&folder.join(&files.mapped), read(&shipped)?)?;
        } else {
            let script = read(&format!("{WORK}/synth.ys"))?.replace(&shipped, &files.mapped);
            let script =
                script.replacen("\nproc\n", "\nproc\nsetattr -mod -unset keep_hierarchy\n", 1);
            write_atomic(&folder.join(own("synth.ys")), script)?;
            workspace.job(&toolchain.yosys).args(["-s", &own("synth.ys")]).run()?;
        }
        let node_luts = built.summary.chips[0].luts_per_node.iter().sum();
        Nextpnr::new(&workspace, node_luts).alone()?.check()?;
        let netlist =
            Netlist::read(&folder.join(&files.mapped), &chip.top, &folder.join(&files.placed))?;
        if netlist.has_boundary(0) != (self == Self::Plain) {
            return Err(Error::tool("yosys did not flatten the nodes"));
        }
        let (chip, _) = Isolation::survey(prover.design, 0..prover.design.nodes(), netlist);
        Ok(SweptBuild::new(database, chip, read(&files.routed)?))
    }
}
