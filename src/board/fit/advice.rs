//! The ways out that serve for cells and for pins alike.

use itertools::Itertools;

use crate::board::file::Board;
use crate::design::Design;

/// Names the built-in boards that have at least `needed` of `what`, and more than `own` has.
pub fn larger_boards(
    own: &Board,
    what: &str,
    amount: impl Fn(&Board) -> u64,
    needed: u64,
) -> Option<String> {
    let least = needed.max(amount(own) + 1);
    let others = Board::built_in().filter(|board| board.name != own.name);
    let enough = others.filter(|board| amount(board) >= least);
    let names = enough.map(|board| format!("{} ({})", board.name, amount(&board))).join(", ");
    (!names.is_empty()).then(|| format!("these boards have more {what}: {names}"))
}

/// The same design with a count of `bits` bits, if there is one.
pub fn narrower(design: &Design, bits: usize) -> Option<Design> {
    Design::new(&design.request().clone().bits(bits)).ok()
}
