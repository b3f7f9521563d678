//! The host's side of the demo's serial link.

pub mod boards;
pub mod campaign;
mod command;
mod conversation;
pub mod port;
mod reading;
mod settings;
#[cfg(unix)]
pub mod simulator;

pub use command::DemoCommand;
pub use conversation::Conversation;
pub use reading::DemoReading;
pub use settings::{Lie, Speed};
