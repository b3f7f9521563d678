//! What a build reports about itself under `board` in report.json.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Serialize;

use super::family::Family;
use super::flash::Flashing;
use super::split::Together;

#[derive(Clone, Debug, Serialize)]
pub struct BuildSummary {
    pub name: String,
    pub title: String,
    pub family: Family,
    pub device: String,
    /// A hash of the chip and its wiring, by which boards are told apart.
    pub fingerprint: String,
    pub clock_hz: u64,
    /// What this board lacks for the demo, and what was done about its clock.
    pub notes: Vec<String>,
    pub seconds_per_round: f64,
    pub bound_seconds: Option<f64>,
    /// One, or one for each node if the design is split.
    pub chips: Vec<Bitstream>,
    pub split: Option<Together>,
    pub flash: Option<Flashing>,
    /// The version of each tool that ran, where it tells one.
    pub tools: BTreeMap<&'static str, Option<String>>,
    /// The SHA-256 of the board's own sources and its bitstreams, by their names in the folder.
    pub files: BTreeMap<String, String>,
}

/// One chip's configuration, and what the tools measured of it.
#[derive(Clone, Serialize)]
pub struct Bitstream {
    pub(crate) node: Option<usize>,
    /// The file's name in the folder.
    pub(crate) bitstream: String,
    pub(crate) cells_used: u64,
    pub(crate) cells_available: u64,
    pub(crate) luts_per_node: Vec<usize>,
    pub(crate) fmax_mhz: f64,
    /// The programmer's own command line, to be run in the folder.
    pub(crate) flash_command: Option<Vec<String>>,
    #[serde(skip)]
    pub(super) path: PathBuf,
    #[serde(skip)]
    pub(super) bytes: Arc<[u8]>,
}

impl Bitstream {
    /// The node that has this chip to itself. `None` if all nodes are on it.
    pub fn node(&self) -> Option<usize> {
        self.node
    }

    /// The file that was written.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The content of that file, as it was built.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The logic cells that the whole chip takes, by nextpnr's count.
    pub fn cells_used(&self) -> u64 {
        self.cells_used
    }

    /// The logic cells that the chip has.
    pub fn cells_available(&self) -> u64 {
        self.cells_available
    }

    /// The LUTs of each node on this chip, as yosys mapped it.
    pub fn luts_per_node(&self) -> &[usize] {
        &self.luts_per_node
    }

    /// The fastest clock that nextpnr's timing analysis allows.
    pub fn fmax_mhz(&self) -> f64 {
        self.fmax_mhz
    }

    /// Removes the file again, for a run that fails after writing it.
    pub(crate) fn withdraw(&self) {
        if self.path.symlink_metadata().is_ok_and(|entry| entry.is_file()) {
            let _ = std::fs::remove_file(&self.path);
        }
    }
}

impl fmt::Debug for Bitstream {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Bitstream").field("path", &self.path).finish_non_exhaustive()
    }
}
