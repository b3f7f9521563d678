//! The files that describe a design in its output folder.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::design::DesignFacts;
use super::{board, fusesoc, html, trials};
use crate::board::build::Built;
use crate::board::summary::{self, Summary};
use crate::design::Design;
use crate::evidence::Evidence;
use crate::sim::{Campaign, testbench};
use crate::{Error, Result, files};

/// The version of `report.json`. Keys may be added without raising it.
const FORMAT: u32 = 1;

/// The content of `report.json`.
#[derive(Serialize)]
pub struct Report {
    format: u32,
    generator: &'static str,
    #[serde(flatten)]
    pub(super) design: DesignFacts,
    pub(super) simulation: Vec<Campaign>,
    pub(crate) evidence: Evidence,
    /// The rounds within which a proof has shown recovery.
    pub(crate) proved_bound: Option<u128>,
    /// Whether a proof has tried every level.
    pub(crate) complete: bool,
    /// The file's name in the folder. Node 0's, if each node has a board.
    #[serde(skip_serializing_if = "Option::is_none")]
    bitstream: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    board: Option<Summary>,
    /// The SHA-256 of each source file.
    files: BTreeMap<String, String>,
    #[serde(skip)]
    folder: PathBuf,
}

impl Report {
    /// Writes the core, its testbench and its FuseSoC file. [`Report::write`] adds the reports.
    pub fn write_sources(design: &Design, folder: &Path) -> Result<Self> {
        let simulation = trials::campaigns(design);
        if let Some(campaign) = simulation.iter().find(|campaign| campaign.failed > 0) {
            let replay =
                format!("--adversary {} --seed {}", campaign.adversary, campaign.telling_seed());
            let error = Error::bug(
                "this design broke its own bound in simulation, which is a bug in byzcount",
            );
            return Err(error.with_help(format!("`byzcount sim` with {replay} shows the run")));
        }
        summary::retire(folder)?;
        let sources = [
            (".v", design.verilog()),
            ("_tb.v", testbench::verilog(design)),
            (".core", fusesoc::core_file(design)),
        ];
        let mut hashes = BTreeMap::new();
        for (ending, text) in sources {
            let name = format!("{}{ending}", design.name());
            files::write_atomic(&folder.join(&name), &text)?;
            hashes.insert(name, files::sha256(&text));
        }
        let generator = concat!("byzcount ", env!("CARGO_PKG_VERSION"));
        Ok(Self {
            format: FORMAT,
            generator,
            design: DesignFacts::of(design),
            simulation,
            evidence: Evidence::default(),
            proved_bound: None,
            complete: false,
            bitstream: None,
            board: None,
            files: hashes,
            folder: folder.to_owned(),
        })
    }

    pub fn add_board(&mut self, built: &Built) {
        self.bitstream = built.summary.chips.first().map(|chip| chip.bitstream.clone());
        self.board = Some(built.summary.clone());
        self.evidence = built.evidence.clone();
    }

    /// Writes `report.html` and then `report.json`, so that the latter marks a finished run.
    pub fn write(&self, design: &Design) -> Result<()> {
        files::write_atomic(&self.folder.join("report.html"), html::page(self, design))?;
        let json = serde_json::to_string_pretty(self).expect("a report has only plain values");
        files::write_atomic(&self.folder.join("report.json"), json + "\n")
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
            .try_for_each(|built| board::describe(out, built, self.design.bound, &self.folder))
    }
}
