//! The ways to place a chip, from the one that keeps the nodes furthest apart to nextpnr's own.
//!
//! nextpnr first drafts a placement that knows nothing of nodes. We move cells out of the tiles that
//! it gave to two nodes, and hand the result back. Whatever fails makes way for the next best, so
//! every design that nextpnr can place alone is still built.

use super::nextpnr::Nextpnr;
use super::{anneal, flip_flops, router};
use crate::Result;
use crate::board::chip::Chip;
use crate::board::isolation::{FloorPlan, Isolation};
use crate::board::toolchain::Workspace;
use crate::design::Design;
use crate::netlist::Netlist;
use crate::netlist::ice40::{ChipDatabase, Die, NO_DATABASE};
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
        Some(die) => move_cells(&nextpnr, draft, die, toolbox)?,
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

/// The iCE40's way. `None` if nextpnr could not finish our placement.
fn move_cells(
    nextpnr: &Nextpnr,
    mut chip: Isolation,
    die: Die,
    toolbox: &Toolbox,
) -> Result<Option<Ended>> {
    anneal::separate(&mut chip, die);
    let routes = match die.database_file().map(|file| ChipDatabase::read(&file)) {
        _ if !router::has_room(&chip, die) => None,
        Some(Ok(database)) => router::route(&chip, &database),
        Some(Err(error)) => {
            toolbox
                .say(format!("warning   the nodes' wires are not kept apart: {}", error.message()));
            None
        }
        None => {
            toolbox.say(format!(
                "note      keeping the nodes' wires apart too takes IceStorm's chip database: {NO_DATABASE}"
            ));
            None
        }
    };
    for routes in routes.as_deref().into_iter().chain([&[][..]]) {
        let ended = nextpnr.finish(&chip.netlist, routes)?;
        if ended.succeeded() {
            return Ok(Some(ended));
        }
    }
    Ok(None)
}
