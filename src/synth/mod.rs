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
mod plain;
mod problem;
mod schedule;
mod search;
mod shard;
mod solver;
mod stop;
mod symmetry;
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

fn knob(name: &str, default: i64) -> i64 {
    thread_local!(static K: std::collections::HashMap<String, i64> = std::env::vars().filter_map(|(k, v)| Some((k.strip_prefix("K_")?.to_owned(), v.parse().ok()?))).collect());
    K.with(|k| k.get(name).copied().unwrap_or(default))
}
