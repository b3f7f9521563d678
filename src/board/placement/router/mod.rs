//! Routes an iCE40 so that no single bit can join the wires of two nodes.

mod graph;
mod negotiation;
mod nets;
mod routes;
mod search;

pub use routes::{RoutedNet, Router, Routing};
