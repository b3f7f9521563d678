//! Places and routes an iCE40 several times if need be, and hands nextpnr the best result.

use super::anneal;
use super::nextpnr::Nextpnr;
use super::router::{Router, Routing};
use super::timing::PathModel;
use crate::Result;
use crate::board::isolation::{FloorPlan, Isolation};
use crate::netlist::ice40::{ChipDatabase, Die, NO_DATABASE};
use crate::tools::{Ended, Toolbox};

const ATTEMPTS: u8 = 6;

/// Where the nodes take more of the chip than this, too many spans are within a bit of their cells
/// for our router to avoid them, and nextpnr's routes better.
const ROOMY_PERCENT: usize = 25;

/// An attempt is quick enough if its longest path is within this share of the draft's.
const QUICK_PERCENT: u32 = 110;

/// An attempt with more shorts than this is too far off for other dice to mend.
const MENDABLE_SHORTS: usize = 16;

struct Arrangement {
    chip: Isolation,
    shared_tiles: usize,
    routing: Option<Routing>,
}

/// `None` if nextpnr could not finish our placement.
pub fn move_apart(
    nextpnr: &Nextpnr,
    draft: &Isolation,
    die: Die,
    toolbox: &Toolbox,
) -> Result<Option<Ended>> {
    let paths = PathModel::new(&draft.netlist);
    let Some(tiles) = draft.netlist.tiles() else { return Ok(None) };
    let quick = paths.lengths(&paths.guess_delays(&tiles)).longest * QUICK_PERCENT / 100;
    let is_roomy = 100 * draft.owners.len() <= ROOMY_PERCENT * 8 * die.logic_tiles().count();
    let router = if is_roomy { router(die, toolbox) } else { None };
    let arrange = |attempt, router: Option<&Router>| {
        let mut chip = draft.clone();
        anneal::separate(&mut chip, die, &paths, attempt, router.is_some());
        let routing = router.and_then(|router| router.route(&chip, &paths, quick));
        Arrangement { shared_tiles: FloorPlan::of(&chip).shared().count(), chip, routing }
    };
    let mut router = router.as_ref();
    let mut best = arrange(0, router);
    // Gaps and detours cost speed, which is wasted where the wires cannot be kept apart anyway.
    if router.is_some() && best.routing.as_ref().is_none_or(|it| it.shorts > MENDABLE_SHORTS) {
        router = None;
        best = arrange(0, router);
    }
    for attempt in 1..ATTEMPTS {
        if !best.may_improve(quick) {
            break;
        }
        toolbox.check_stop()?;
        best = std::cmp::min_by_key(best, arrange(attempt, router), Arrangement::flaws);
    }
    // Failing our routes, nextpnr may find its own.
    for routes in best.routing.iter().map(|routing| &routing.nets[..]).chain([&[][..]]) {
        let ended = nextpnr.finish(&best.chip.netlist, routes)?;
        if ended.succeeded() {
            return Ok(Some(ended));
        }
    }
    Ok(None)
}

impl Arrangement {
    /// The gravest first.
    fn flaws(&self) -> (usize, usize, u32) {
        let routed = self.routing.as_ref().map(|routing| (routing.shorts, routing.longest_path));
        let (shorts, longest_path) = routed.unwrap_or((usize::MAX, 0));
        (self.shared_tiles, shorts, longest_path)
    }

    fn may_improve(&self, quick: u32) -> bool {
        match self.flaws() {
            (0, 0, longest_path) => longest_path > quick,
            (0, shorts, _) => shorts <= MENDABLE_SHORTS,
            _ => true,
        }
    }
}

fn router(die: Die, toolbox: &Toolbox) -> Option<Router> {
    let why = match die.database_file().map(|file| ChipDatabase::read(&file)) {
        Some(Ok(database)) => return Some(Router::new(database)),
        Some(Err(error)) => error.message().to_owned(),
        None => format!("that takes IceStorm's chip database: {NO_DATABASE}"),
    };
    toolbox.say(format!(
        "note      the nodes get tiles of their own, but their wires are not kept apart: {why}"
    ));
    None
}
