//! Finding tables, or showing that there are none.

mod anneal;
mod arena;
mod attempt;
mod auto;
mod cegar;
mod cnf;
mod dimacs;
mod direct;
mod edges;
mod families;
mod family;
mod leaders;
mod levels;
mod masks;
mod plain;
mod problem;
mod schedule;
mod search;
mod shard;
mod sight;
mod small;
mod solver;
mod stop;
mod symmetry;
#[cfg(test)]
mod tests;
mod unknowns;

pub use cegar::Refinement;
pub use dimacs::{Encoding, Formula};
pub use problem::{Class, Problem, Solution};
pub use search::{End, Event, Method, Options, Outcome, search};
pub use shard::Shard;
pub use stop::Stop;
pub use symmetry::Symmetry;

/// A generator whose stream is fixed for good, so that a seed keeps its meaning.
type Random = rand_xoshiro::Xoshiro256PlusPlus;
