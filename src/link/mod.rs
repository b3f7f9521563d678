//! How a node's word reaches the others: side by side, one bit after the other, or with no common
//! clock at all.

pub(crate) mod free;
mod nodes;
pub(crate) mod serial;
mod wiring;

pub(crate) use nodes::RoundNodes;
pub use wiring::Link;
pub(crate) use wiring::Wiring;
