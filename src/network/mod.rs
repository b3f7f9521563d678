//! Who can hear whom, and where the core and the followers go.

mod arrow;
mod declared;
mod dot;
mod formats;
mod gml;
mod graph;
mod graphml;
mod layout;
mod links;
mod list;
#[cfg(test)]
mod tests;

pub use graph::Network;
pub use layout::{Cliques, CoreLayout, Role};
