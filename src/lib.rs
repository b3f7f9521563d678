//! Counters that cannot be knocked out of step.
//!
//! n nodes count together. From any power-up state or upset, and while up to f of them lie
//! differently to each neighbour, the others come to agree on the count within a proven number of
//! rounds, the *bound*.
//!
//! ```
//! use byzcount::sim::Scenario;
//! use byzcount::{Design, Request};
//!
//! // Four nodes that count the seconds of a day. Any one of them may be faulty.
//! let design = Design::new(&Request::default().nodes(4).faults(1).modulus(86_400))?;
//! assert_eq!(design.bound(), Some(5));
//!
//! // Start them from random flip-flop contents, and let one lie as badly as it can.
//! let campaign = Scenario::new(&design).adversary("worst").runs(20).campaign()?;
//! assert_eq!(campaign.failed(), 0);
//!
//! assert!(design.verilog().contains("module byzcount_node_3"));
//! # Ok::<(), byzcount::Error>(())
//! ```
//!
//! # Map
//!
//! Work flows one way: search → table → design → files → board.
//!
//! | to | use | example |
//! |---|---|---|
//! | Choose a counter and get its Verilog | [`Request`], [`Design`], [`generate`] | |
//! | Put it into a rust-hdl circuit | [`Counter`], [`Node`] | `embed`, `consensus` |
//! | Compose one from rust-hdl blocks | [`circuit::blocks`] | `testbench` |
//! | Attack it | [`sim`], [`counters::Adversary`] | `adversary` |
//! | Prove its Verilog, netlist and bitstream | [`prove`] | |
//! | Build it for a board | [`board`], [`build`], [`Toolbox`] | `search_to_bitstream` |
//! | Add a construction of your own | [`counters`], [`conformance`] | `voted_counter` |
//! | Read, check or pick a table of a counter modulo 2 | [`table`], [`verify`], [`catalogue`] | |
//! | Search for a table | [`synth`] | `search_to_bitstream`, `check_proof` |
//!
//! Every failure is an [`Error`], whose [`ErrorKind`] is the command's exit code. A [`Stop`] cancels
//! long work. `docs/tutorial.md` explains the problem, and `docs/glossary.md` the terms.

// Data flows one way: a module uses only those listed above it.
mod error;

mod limits;

mod random;

mod stop;

mod files;

mod template;

mod vectors;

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
