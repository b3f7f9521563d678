//! What a build reports about itself under `board` in report.json, and reading that back.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::family::Family;
use super::file::Board;
use super::flash::Flashing;
use super::split::Together;
use crate::files::{read_text, sha256};
use crate::{Error, Result};

const REPORT: &str = "report.json";

#[derive(Clone, Debug, Serialize)]
pub struct Summary {
    pub name: String,
    pub title: String,
    pub family: Family,
    pub device: String,
    /// See [`Board::fingerprint`].
    pub fingerprint: String,
    pub clock_hz: u64,
    pub seconds_per_round: f64,
    pub bound_seconds: Option<f64>,
    /// One, or one for each node if the design is split.
    pub chips: Vec<ChipSummary>,
    pub split: Option<Together>,
    pub flash: Option<Flashing>,
    /// The version of each tool that ran, where it tells one.
    pub tools: BTreeMap<&'static str, Option<String>>,
    /// The SHA-256 of the board's own sources and its bitstreams, by their names in the folder.
    pub files: BTreeMap<String, String>,
}

#[derive(Clone, Debug, Serialize)]
pub struct ChipSummary {
    /// The node that has this chip to itself, if the design is split.
    pub node: Option<usize>,
    pub bitstream: String,
    pub cells_used: u64,
    pub cells_available: u64,
    /// In the mapped netlist, for each node on this chip.
    pub luts_per_node: Vec<usize>,
    pub fmax_mhz: f64,
    /// The programmer's own command line, to be run in the folder.
    pub flash_command: Option<Vec<String>>,
}

/// The part of a [`Summary`] that later commands need.
#[derive(Deserialize)]
pub struct Record {
    pub name: String,
    fingerprint: String,
    chips: Vec<RecordedChip>,
    pub flash: Option<Flashing>,
    files: BTreeMap<String, String>,
    #[serde(skip)]
    folder: PathBuf,
}

#[derive(Deserialize)]
struct RecordedChip {
    node: Option<usize>,
    bitstream: String,
}

#[derive(Deserialize)]
struct Report {
    #[serde(default)]
    generator: String,
    board: Option<Record>,
}

impl Report {
    fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(REPORT);
        serde_json::from_str(&read_text(&path)?)
            .map_err(|cause| Error::input(cause.to_string()).at(path.display()))
    }
}

impl Record {
    /// Reads the report in `folder`.
    pub fn read(folder: &Path) -> Result<Self> {
        let report = Report::read(folder)?;
        let record = report
            .board
            .ok_or_else(|| Error::input("was built without --board").at(folder.display()))?;
        Ok(Self { folder: folder.to_owned(), ..record })
    }

    pub fn check_board(&self, board: &Board) -> Result<()> {
        if board.fingerprint() == self.fingerprint {
            return Ok(());
        }
        let other = if board.name == self.name { "another version of " } else { "" };
        let cause = format!("was built for {other}{}, not for {}", self.name, board.name);
        Err(Error::input(cause).at(self.folder.display()).with_help(
            "it could drive pins that are inputs on your board; run `byzcount gen` with your --board",
        ))
    }

    /// The bitstream of `node`, or the only one.
    pub fn bitstream_of(&self, node: Option<usize>) -> Result<&str> {
        let chip = self.chips.iter().find(|chip| chip.node == node);
        chip.map(|chip| chip.bitstream.as_str()).ok_or_else(|| {
            let cause = match self.chips.first().and_then(|chip| chip.node) {
                None => "has all nodes in one bitstream, so leave out --node".to_owned(),
                Some(_) => format!(
                    "has a bitstream for each node: choose --node 0 to {}",
                    self.chips.len() - 1
                ),
            };
            Error::input(cause).at(self.folder.display())
        })
    }

    /// Passes only if `file` is a bitstream of this build, bit for bit.
    pub fn check_bitstream(&self, file: &str) -> Result<()> {
        let path = self.folder.join(file);
        let content = fs::read(&path).map_err(|cause| Error::io("read", &path, cause))?;
        let hash = sha256(content);
        let built = self.chips.iter().any(|chip| self.files.get(&chip.bitstream) == Some(&hash));
        built.then_some(()).ok_or_else(|| {
            Error::input(format!(
                "is not a bitstream that {REPORT} describes, so its board is unknown"
            ))
            .at(path.display())
            .with_help("run `byzcount gen` again")
        })
    }
}

/// Removes the reports in `folder` and the board's files that they list, so that none of them passes
/// for a result of the next run. A file that is not ours, or that has been edited since, stays.
pub fn retire(folder: &Path) -> Result<()> {
    let ours = |report: &Report| report.generator.starts_with("byzcount ");
    let Some(report) = Report::read(folder).ok().filter(ours) else { return Ok(()) };
    let unchanged = |(name, hash): (String, String)| {
        let path = folder.join(&name);
        let inside = path.parent() == Some(folder) && path.is_file();
        (inside && fs::read(&path).is_ok_and(|content| sha256(content) == hash)).then_some(path)
    };
    let listed = report.board.into_iter().flat_map(|record| record.files);
    let page = Some(folder.join("report.html"))
        .filter(|page| read_text(page).is_ok_and(|page| page.contains(&report.generator)));
    for path in listed.filter_map(unchanged).chain(page).chain([folder.join(REPORT)]) {
        fs::remove_file(&path).map_err(|cause| Error::io("remove", &path, cause))?;
    }
    Ok(())
}
