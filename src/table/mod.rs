//! An algorithm as data: each node's next state for everything that it can observe.
//!
//! A [`Table`] is a counter modulo 2. In each round every node sees a state from every node, itself
//! included, and looks up its own next state. [`verify`](crate::verify) tells whether a table is
//! correct, [`synth`](crate::synth) finds tables, and the [`catalogue`](crate::catalogue) has some.
//!
//! ```
//! use byzcount::table::{Claims, Table};
//!
//! // Every node takes the opposite of what it sees in node 0.
//! let table = Table::from_rule(3, 2, |_node, seen| 1 - seen[0])?;
//! assert_eq!(table.transition(2, &[0, 1, 1])?, 1);
//!
//! let (read, claims) = Table::parse(&table.to_json(&Claims::new(0, 1)))?;
//! assert_eq!((read, claims.time()), (table, Some(1)));
//! # Ok::<(), byzcount::Error>(())
//! ```

mod claims;
mod compact;
mod file;
mod json;
mod rows;
mod space;
mod symmetry;
#[cfg(test)]
mod tests;
mod text;
mod transitions;

pub use claims::Claims;
pub(crate) use space::{Space, StateSet, StateTally, tally};
pub use transitions::Table;
