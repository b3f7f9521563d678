//! Counters that cannot be knocked out of step.
//!
//! n nodes share a clock. From any power-up state, and while up to f of them lie differently to
//! each neighbour, the others come to agree on a count within a known number of rounds.

// Data flows one way: a module uses only those listed above it.
mod error;

mod limits;

mod files;

mod template;

mod table;

mod verify;

mod synth;

mod catalogue;

mod circuit;

mod design;

mod sim;

mod flow;

mod console;

mod report;

mod cli;

pub use design::{Counter, Design, Node, Request};
pub use error::{Error, ErrorKind, Result};

#[doc(hidden)]
pub use cli::{main_of_byzcount, main_of_gen};
