//! Where to search: symmetries, what a node perceives, and the open table that results.

mod candidates;
mod open_table;
mod perception;
mod shard;
mod subclass;
mod symmetry;

pub use candidates::{handicap, subclasses};
pub use open_table::{AGREED, Advance, Movers, OpenGraph, OpenTable};
pub use perception::Perception;
pub use shard::Shard;
pub use subclass::Subclass;
pub use symmetry::{Permutation, Ring, Symmetry, sums};
