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
mod symmetry;
#[cfg(test)]
mod tests;
mod unknowns;

use crate::random::Random;
pub(crate) use crate::stop::Stop;
pub(crate) use cegar::Refinement;
pub(crate) use dimacs::{Encoding, Formula};
pub(crate) use problem::{Class, Problem, Solution};
pub(crate) use search::{End, Event, Method, Options, Outcome, search};
pub(crate) use shard::Shard;
pub(crate) use symmetry::Symmetry;
