//! The tables that ship with the tool. [`synth`](crate::synth) found each, and the tests verify all.
//!
//! ```
//! use byzcount::catalogue;
//!
//! // For seven nodes, of which one may be faulty, and with one bit of state in each.
//! let one_bit = catalogue::serving(7, 1).filter(|entry| entry.states() == 2);
//! let fastest = one_bit.min_by_key(|entry| entry.time()).expect("there is such a table");
//! assert!(fastest.time() <= 5);
//!
//! let table = catalogue::find("n4-f1-s3-t7-cyclic")?.table()?;
//! assert_eq!(table.nodes(), 4);
//! # Ok::<(), byzcount::Error>(())
//! ```

mod entry;
mod listing;
#[cfg(test)]
mod tests;

pub use entry::Entry;
pub(crate) use entry::Repeats;
pub use listing::{entries, find, serving};
