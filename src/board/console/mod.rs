//! The host's side of the demo's serial link.

pub mod campaign;
mod command;
mod link;
mod reading;
#[cfg(unix)]
pub mod simulator;

pub use command::{Command, Lie, Speed};
pub use link::Link;
pub use reading::Reading;
