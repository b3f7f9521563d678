//! The files that describe a design in its output folder.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::design::DesignFacts;
use super::{board, fusesoc, trials};
use crate::board::build::Built;
use crate::board::build::record;
use crate::board::split::serial_testbench;
use crate::board::summary::{Bitstream, BuildSummary};
use crate::design::Design;
use crate::evidence::Evidence;
use crate::sim::{Campaign, free, testbench};
use crate::{Error, Result, files};

/// The version of `report.json`. Keys may be added without raising it.
const FORMAT: u32 = 1;

/// What [`generate`](crate::generate) or [`build`](crate::build()) wrote, and what is known of it.
///
/// It serialises as `report.json`, and displays as the summary that the command prints.
#[derive(Serialize)]
pub struct Report {
    format: u32,
    generator: &'static str,
    #[serde(flatten)]
    pub(super) design: DesignFacts,
    pub(super) simulation: Vec<Campaign>,
    #[serde(flatten, serialize_with = "Evidence::report_keys")]
    pub(crate) evidence: Evidence,
    /// The file's name in the folder. Node 0's, if each node has a board.
    #[serde(skip_serializing_if = "Option::is_none")]
    bitstream: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    board: Option<BuildSummary>,
    /// The SHA-256 of each source file.
    files: BTreeMap<String, String>,
    #[serde(skip)]
    folder: PathBuf,
}

impl Report {
    /// The folder that holds the files.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Each source file and bitstream that was written. The two reports lie beside them.
    pub fn files(&self) -> Vec<PathBuf> {
        let of_board = self.board.iter().flat_map(|board| board.files.keys());
        self.files.keys().chain(of_board).map(|name| self.folder.join(name)).collect()
    }

    /// None without a board, one for the demo, and one for each node if the target is split.
    pub fn bitstreams(&self) -> &[Bitstream] {
        self.board.as_ref().map_or(&[], |board| &board.chips)
    }

    /// Writes the core, its testbench and its FuseSoC file. [`Report::write`] adds the reports.
    pub(crate) fn write_sources(design: &Design, folder: &Path) -> Result<Self> {
        let simulation = trials::campaigns(design);
        if let Some(campaign) = simulation.iter().find(|campaign| campaign.failed > 0) {
            return Err(broken_bound(design, campaign));
        }
        let named = |ending: &str| format!("{}{ending}", design.name());
        record::retire(folder, &["_serial_tb.v", "_free_tb.v"].map(named))?;
        let sources = [
            (".v", design.verilog()),
            ("_tb.v", testbench::verilog(design)),
            (".core", fusesoc::core_file(design)),
        ];
        let free = free::testbench::verilog(design).map(|text| ("_free_tb.v", text));
        let sources = sources.into_iter().chain(free).map(|(ending, text)| (named(ending), text));
        let mut hashes = BTreeMap::new();
        for (name, text) in sources.chain(serial_testbench(design)) {
            files::write_atomic(&folder.join(&name), &text)?;
            hashes.insert(name, files::sha256(&text));
        }
        let generator = concat!("byzcount ", env!("CARGO_PKG_VERSION"));
        Ok(Self {
            format: FORMAT,
            generator,
            design: DesignFacts::of(design),
            simulation,
            evidence: Evidence::new(design, false),
            bitstream: None,
            board: None,
            files: hashes,
            folder: folder.to_owned(),
        })
    }

    pub(crate) fn add_board(&mut self, built: &Built) {
        self.bitstream = built.summary.chips.first().map(|chip| chip.bitstream.clone());
        self.board = Some(built.summary.clone());
        self.evidence = built.evidence.clone();
    }
}

/// A construction of the user's own may well be wrong. One of ours must not be.
fn broken_bound(design: &Design, campaign: &Campaign) -> Error {
    let (adversary, seed) = (&campaign.adversary, campaign.telling_seed());
    let cause = "this design broke its own bound in simulation";
    let error = if design.is_built_in() {
        Error::bug(format!("{cause}, which is a bug in byzcount"))
    } else {
        Error::refuted(cause)
    };
    error.with_help(format!(
        "a simulation with `.adversary({adversary:?})` `.seed({seed})` shows the run"
    ))
}

impl fmt::Debug for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Report").field("files", &self.files()).finish_non_exhaustive()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.design)?;
        writeln!(
            out,
            "verilog    {}",
            self.folder.join(format!("{}.v", self.design.name)).display()
        )?;
        writeln!(
            out,
            "report     {}, and report.json beside it",
            self.folder.join("report.html").display()
        )?;
        self.board
            .iter()
            .try_for_each(|built| board::describe(out, built, &self.design, &self.folder))
    }
}
