//! What to build: a construction on a network, with its bound, its model and its rust-hdl modules.

mod checks;
mod choice;
mod embed;
mod hardware;
mod model;
mod name;
mod outputs;
mod plan;
mod request;
mod status;

pub use embed::{Counter, Node};
pub use model::Design;
pub use request::Request;
