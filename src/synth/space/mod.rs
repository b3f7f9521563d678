//! Where to search: symmetries, what a node perceives, and the open table that results.

mod box_graph;
mod candidates;
mod open_table;
mod perception;
mod shard;
mod slots;
mod subclass;
mod symmetry;

pub use box_graph::{BoxGraph, StateBox, box_graphs};
pub use candidates::{handicap, subclasses};
pub use open_table::{AGREED, Advance, Movers, OpenGraph, OpenTable, Vertices};
pub use perception::Perception;
pub use shard::Shard;
pub use slots::Slots;
pub use subclass::Subclass;
pub use symmetry::{Permutation, Ring, Symmetry, sums};
