//! Routes an iCE40 so that no single bit can join the wires of two nodes.

mod graph;
mod negotiation;
mod nets;
mod routes;

pub use routes::{RoutedNet, has_room, route};
