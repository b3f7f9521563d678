//! A rule with two states for any number of faults, which takes (f + 1)(3f + 1) nodes.
//!
//! There are f + 1 blocks in a ring, and f + 1 thresholds, the *rungs* f to 2f. A node goes to 1 if
//! no block has more ones than the rung that it has for that block. The highest rung is for the
//! block before its own, each one further back has the next lower, and its own block has the lowest.
//!
//! Why it counts: a block that is all 1 is above every rung, so all go to 0 next. Failing that, a
//! block can only be split by a liar at one of its rungs. The rungs are so ordered that splits die
//! out or move one block on in each round, and one of the blocks has no liar and passes none on.
//! That is no proof, and nothing rests on it: the rule is only where a search starts.

use crate::table::Space;

/// The nodes of each block: with f liars in it, a block that is all 1 stays above the highest rung.
pub fn block_size(faults: usize) -> usize {
    3 * faults + 1
}

/// The next state of a block's nodes.
pub fn next_state(views: &Space, block: usize, view: usize) -> u8 {
    let blocks = views.sizes().len();
    let is_low = |other: usize| {
        let rung = blocks - 1 + (other + blocks - block) % blocks;
        usize::from(views.tally_in(view, other)[1]) <= rung
    };
    u8::from((0..blocks).all(is_low))
}
