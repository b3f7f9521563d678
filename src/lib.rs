//! Counters that cannot be knocked out of step.
//!
//! n nodes share a clock. From any power-up state, and while up to f of them lie differently to
//! each neighbour, the others come to agree on a count within a known number of rounds.

// Data flows one way: a module uses only those listed above it.
mod error;

mod limits;

mod random;

mod stop;

mod files;

mod template;

mod sat;

mod logic;

pub mod table;

pub mod verify;

pub mod synth;

pub mod catalogue;

pub mod circuit;

pub mod counters;

mod network;

mod link;

mod design;

pub mod sim;

mod tools;

mod netlist;

mod evidence;

pub mod board;

pub mod prove;

mod report;

pub mod conformance;

mod cli;

pub use design::{Counter, Design, Node, Request};
pub use error::{Error, ErrorKind, Result};
pub use link::Link;
pub use report::{Report, build, generate};
pub use stop::Stop;
pub use tools::Toolbox;

#[doc(hidden)]
pub use cli::{main_of_byzcount, main_of_gen};
