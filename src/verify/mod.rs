//! Exact verification of a table: its stabilisation time, or a counterexample.
//!
//! A table is correct if, from any states and whatever the faulty nodes tell each of the others, the
//! correct nodes come to alternate between all 0 and all 1. The [`Verifier`] covers every such run.
//!
//! ```
//! use byzcount::table::Table;
//! use byzcount::verify::{Verification, Verifier};
//!
//! let follow_node_0 = Table::from_rule(4, 2, |_node, seen| 1 - seen[0])?;
//! let without_faults = Verifier::new().faults(0).check(&follow_node_0)?;
//! assert!(matches!(without_faults, Verification::Correct(times) if times.worst() == 1));
//!
//! let with_one = Verifier::new().faults(1).check(&follow_node_0)?;
//! assert!(matches!(with_one, Verification::Wrong(run) if run.faulty() == [0]));
//! # Ok::<(), byzcount::Error>(())
//! ```

mod counterexample;
mod graph;
mod outcomes;
mod projection;
#[cfg(test)]
mod tests;
mod times;
mod verifier;
mod work;

pub use counterexample::{Counterexample, Flaw, TableRound};
pub(crate) use graph::ProjectionGraph;
pub(crate) use projection::{Projection, fault_sets};
pub use times::Times;
pub(crate) use times::{stabilisation_time, verify};
pub use verifier::{Verification, Verifier};
pub(crate) use work::check_work;
