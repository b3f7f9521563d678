//! The ways to place a chip, from the one that keeps the nodes furthest apart to nextpnr's own.
//!
//! nextpnr first drafts a placement that knows nothing of nodes. We move cells out of the tiles that
//! it gave to two nodes, and hand the result back. Whatever fails makes way for the next best, so
//! every design that nextpnr can place alone is still built.

use super::nextpnr::Nextpnr;
use super::{attempts, flip_flops};
use crate::Result;
use crate::board::chip::Chip;
use crate::board::isolation::{FloorPlan, Isolation};
use crate::board::toolchain::Workspace;
use crate::design::Design;
use crate::netlist::Netlist;
use crate::netlist::ice40::Die;
use crate::tools::{Ended, Toolbox};

/// Leaves the placed and the routed file in the workspace. The caller judges how nextpnr's last
/// run ended.
pub fn place_and_route(
    design: &Design,
    chip: &Chip,
    workspace: &Workspace,
    node_luts: usize,
    toolbox: &Toolbox,
) -> Result<Ended> {
    let nextpnr = Nextpnr::new(workspace, node_luts);
    if chip.node.is_some() || design.nodes() < 2 {
        return nextpnr.alone();
    }
    let survey = |placed: &str| -> Result<_> {
        let [mapped, placed] =
            [&workspace.files.mapped, placed].map(|it| workspace.folder.join(it));
        let netlist = Netlist::read(&mapped, &chip.top, &placed)?;
        let (isolation, faults) = Isolation::survey(design, 0..design.nodes(), netlist);
        Ok(faults.is_empty().then_some(isolation))
    };
    let drafting = nextpnr.draft()?;
    if !drafting.succeeded() {
        return Ok(drafting);
    }
    // Nodes that share logic cannot be placed apart, and the check after routing will say so.
    let Ok(Some(draft)) = survey(&nextpnr.draft_file()) else { return nextpnr.alone() };
    let die = Die::of(&workspace.toolchain.board.fpga.device);
    let ended = match die {
        Some(die) => attempts::move_apart(&nextpnr, &draft, die, toolbox)?,
        None => flip_flops::pin_apart(&nextpnr, &draft, &chip.top)?,
    };
    let ended = match ended {
        Some(ended) => ended,
        None => nextpnr.alone()?,
    };
    if let (true, Ok(Some(placed))) = (ended.succeeded(), survey(&workspace.files.placed)) {
        let plan = FloorPlan::of(&placed);
        if let shared @ 1.. = plan.shared().count() {
            toolbox.say(format!(
                "warning   the nodes could not be placed apart: {shared} tiles hold {} of two nodes",
                plan.kept_apart()
            ));
        }
    }
    Ok(ended)
}
