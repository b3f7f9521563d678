//! What a build leaves for the checks that follow it.

use std::path::PathBuf;

use crate::board::isolation::Isolation;
use crate::board::summary::BuildSummary;
use crate::evidence::Evidence;

/// A finished build.
pub struct Built {
    pub summary: BuildSummary,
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
