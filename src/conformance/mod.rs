//! One kit of checks for any [construction](crate::counters), ours and yours.
//!
//! [`check`] holds a design's model, its rust-hdl circuit and its Verilog equal, and attacks its
//! bound. It needs Icarus Verilog and no FPGA tool. Call it from your tests, for each size that
//! matters to you.
//!
//! ```
//! use byzcount::{Design, Request, conformance};
//!
//! let design = Design::new(&Request::default().counter("quick").modulus(6))?;
//! let verdict = conformance::check(&design)?;
//! assert!(verdict.holds(), "{verdict}");
//! # Ok::<(), byzcount::Error>(())
//! ```

mod attacks;
mod equality;
mod kit;
mod search;
#[cfg(test)]
mod tests;

pub use kit::{Conformance, check};
