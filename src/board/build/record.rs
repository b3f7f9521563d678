//! Reading back what an earlier run wrote into report.json.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::board::file::Board;
use crate::board::flash::Flashing;
use crate::files::{read_text, sha256};
use crate::{Error, Result};

const REPORT: &str = "report.json";

/// The part of a build's summary that later commands need.
#[derive(Deserialize)]
pub struct BuildRecord {
    pub name: String,
    #[serde(default)]
    pub device: String,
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
struct StoredReport {
    #[serde(default)]
    generator: String,
    board: Option<BuildRecord>,
    #[serde(default)]
    files: BTreeMap<String, String>,
}

impl StoredReport {
    fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(REPORT);
        serde_json::from_str(&read_text(&path)?)
            .map_err(|cause| Error::input(cause.to_string()).at(path.display()).caused_by(cause))
    }
}

impl BuildRecord {
    /// Reads the report in `folder`.
    pub fn read(folder: &Path) -> Result<Self> {
        let report = StoredReport::read(folder)?;
        let record = report
            .board
            .ok_or_else(|| Error::input("was built without `.board()`").at(folder.display()))?;
        Ok(Self { folder: folder.to_owned(), ..record })
    }

    pub fn check_board(&self, board: &Board) -> Result<()> {
        if board.fingerprint() == self.fingerprint {
            return Ok(());
        }
        let other = if board.name == self.name { "another version of " } else { "" };
        let cause = format!("was built for {other}{}, not for {}", self.name, board.name);
        Err(Error::input(cause).at(self.folder.display()).with_help(
            "it could drive pins that are inputs on your board; run `byzcount gen` with your `.board()`",
        ))
    }

    /// Whether each node has a board.
    pub fn is_split(&self) -> bool {
        self.chips.iter().any(|chip| chip.node.is_some())
    }

    /// The bitstream of `node`, or the only one.
    pub fn bitstream_of(&self, node: Option<usize>) -> Result<&str> {
        let chip = self.chips.iter().find(|chip| chip.node == node);
        chip.map(|chip| chip.bitstream.as_str()).ok_or_else(|| {
            let cause = match self.chips.first().and_then(|chip| chip.node) {
                None => "has all nodes in one bitstream, so leave out `.node()`".to_owned(),
                Some(_) => format!(
                    "has a bitstream for each node: choose `.node(0)` to {}",
                    self.chips.len() - 1
                ),
            };
            Error::input(cause).at(self.folder.display())
        })
    }

    /// Passes only if `file` is a bitstream of this build, bit for bit, and gives that one's name.
    pub fn check_bitstream(&self, file: &str) -> Result<&str> {
        let path = self.folder.join(file);
        let content = fs::read(&path).map_err(|cause| Error::io("read", &path, cause))?;
        let hash = sha256(content);
        let built = self.chips.iter().find(|chip| self.files.get(&chip.bitstream) == Some(&hash));
        built.map(|chip| chip.bitstream.as_str()).ok_or_else(|| {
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
/// Of the sources, only those in `optional` go: the others are written again, or are another core's.
pub fn retire(folder: &Path, optional: &[String]) -> Result<()> {
    let ours = |report: &StoredReport| report.generator.starts_with("byzcount ");
    let Some(report) = StoredReport::read(folder).ok().filter(ours) else { return Ok(()) };
    let unchanged = |(name, hash): (String, String)| {
        let path = folder.join(&name);
        let inside = path.parent() == Some(folder) && path.is_file();
        (inside && fs::read(&path).is_ok_and(|content| sha256(content) == hash)).then_some(path)
    };
    let sources = report.files.into_iter().filter(|(name, _)| optional.contains(name));
    let listed = report.board.into_iter().flat_map(|record| record.files).chain(sources);
    let page = Some(folder.join("report.html"))
        .filter(|page| read_text(page).is_ok_and(|page| page.contains(&report.generator)));
    for path in listed.filter_map(unchanged).chain(page).chain([folder.join(REPORT)]) {
        fs::remove_file(&path).map_err(|cause| Error::io("remove", &path, cause))?;
    }
    Ok(())
}
