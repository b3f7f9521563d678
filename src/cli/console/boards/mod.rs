//! `console` for free-running boards, each on a port of its own.

mod live;
mod run;
mod words;

pub use run::{BoardsConsole, parse_commands};
