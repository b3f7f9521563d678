//! Placing and routing one chip.

use super::chip::Chip;
use super::family::Family;
use super::toolchain::Workspace;
use crate::Result;
use crate::design::Design;
use crate::tools::{Ended, Toolbox};

/// Runs nextpnr on the mapped netlist, which leaves the placed and the routed file in the workspace.
/// The caller judges how its last run ended.
pub fn place_and_route(
    _design: &Design,
    _chip: &Chip,
    workspace: &Workspace,
    node_luts: usize,
    _toolbox: &Toolbox,
) -> Result<Ended> {
    workspace.placing().args(spreading(workspace.toolchain.board.fpga.family, node_luts)).finish()
}

/// Further arguments for the placer, when the nodes have this many LUTs in all.
///
/// Wide nodes are mostly wires. Packed tightly for a speed that no board's clock needs, they
/// leave the iCE40's router ripping up for many minutes, so large designs are spread out.
fn spreading(family: Family, node_luts: usize) -> &'static [&'static str] {
    match (family, node_luts) {
        (Family::Ice40, 1200..) => &["--placer-heap-beta", "0.5", "--no-tmdriv"],
        _ => &[],
    }
}
