//! Too few header pins.

use super::advice::{larger_boards, narrower};
use crate::board::file::Board;
use crate::board::split::{leaner_links, pins_needed};
use crate::design::Design;
use crate::{Error, Link, Result};

/// Refuses a split design that needs more header pins than the board has.
pub fn check_pins(design: &Design, board: &Board) -> Result<()> {
    let (needed, available) = (pins_needed(design), board.places().count());
    if needed <= available {
        return Ok(());
    }
    let fits = |bits: &usize| {
        narrower(design, *bits).is_some_and(|design| pins_needed(&design) <= available)
    };
    // No wire is narrower than its count, and each node has at least two.
    let width = (1..design.count_bits().min(available / 2 + 1)).rev().find(fits);
    let mut ways = leaner_links(design);
    ways.extend(width.map(|bits| format!("`.bits({bits})` fits the pins")));
    ways.extend(larger_boards(board, "pins", |board| board.places().count() as u64, needed as u64));
    if design.nodes() > 4 && design.request().link != Link::Free {
        ways.push("a `.topology()` with fewer links needs fewer pins".to_owned());
    }
    if available == 0 {
        ways.insert(0, "list the board's free pins in a [[header]] table".to_owned());
    }
    let cause = format!(
        "a node needs {needed} header pins, and {} has {available}: {} too few",
        board.name,
        needed - available
    );
    Err(Error::tool(cause).with_help(ways.join("; ")))
}
