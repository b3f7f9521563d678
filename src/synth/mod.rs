//! Finding tables, or showing that there are none.
//!
//! A [`Problem`] says what is wanted, and a [`Search`] how to look for it. Every table that comes
//! out has passed [the verifier](crate::verify). A [`Formula`] hands the work to an outside solver.
//!
//! ```
//! use std::time::Duration;
//!
//! use byzcount::synth::{Problem, Search, SearchEnd};
//!
//! let six_nodes = Problem::new().nodes(6).states(2).faults(1).time(6);
//! let outcome = Search::new(six_nodes).timeout(Duration::from_secs(600)).run()?;
//! assert!(outcome.solution().is_some_and(|found| found.times().worst() <= 6));
//!
//! let outcome = Search::new(six_nodes.nodes(4).time(None)).run()?;
//! assert!(matches!(outcome.end(), SearchEnd::Impossible(_)));
//! # Ok::<(), byzcount::Error>(())
//! ```

// Each of these uses only those above it.
mod problem;

mod space;

mod encode;

mod local;

mod descent;

mod search;

mod outside;

#[cfg(test)]
mod tests;

pub use outside::{Encoding, Formula};
pub use problem::{Class, Problem, Solution};
pub use search::{Method, Refinement, Search, SearchEnd, SearchEvent, SearchOutcome};
pub use space::{Shard, Symmetry};
