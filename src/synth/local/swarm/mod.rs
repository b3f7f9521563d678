//! Local search on 512 tables at once, with a table in each bit of a vector.
//!
//! At a tight deadline, about one run in some thousands ends in a table, and which one is decided
//! early. So what counts is the number of runs. Here all try the same change in step, and every
//! graph is ranked anew with no branch. That is far more work than [`Levels`](super::levels) does
//! for a change, but it is shared by 512 runs.

mod herding;
mod kernels;
mod layout;
mod sums;
mod sweep;
mod tables;
#[cfg(test)]
mod tests;

pub use herding::{least_effort, search};
pub use layout::SwarmLayout;
