//! From a design to the bitstreams for a board.
//!
//! A [`Target`] names the board. A [`Plan`] is all the text that a build of a design for it needs,
//! and takes no tool to make. [`build`](crate::build()) runs the tools on a plan, and its report has
//! each [`Bitstream`].
//!
//! ```
//! use byzcount::board::{Plan, Target};
//! use byzcount::{Design, Request};
//!
//! let design = Design::new(&Request::default().bits(2))?;
//! let plan = Plan::new(&design, &Target::new("icestick")?.tick_hz(100.0))?;
//! assert_eq!(plan.seconds_per_round(), 0.01);
//! assert!(plan.files()["byzcount_board.pcf"].contains("set_io clk 21"));
//! # Ok::<(), byzcount::Error>(())
//! ```

pub(crate) mod build;
mod chip;
pub(crate) mod console;
pub(crate) mod demo;
pub(crate) mod family;
pub(crate) mod file;
mod fit;
pub(crate) mod flash;
pub(crate) mod isolation;
pub(crate) mod placement;
pub(crate) mod split;
pub(crate) mod summary;
pub(crate) mod toolchain;

pub use build::{Plan, Target};
pub use file::Board;
pub use summary::Bitstream;
