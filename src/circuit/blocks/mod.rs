//! The default counter's circuit, as plain rust-hdl blocks.
//!
//! A [`TwoCounter`] is one node of a counter modulo 2: a [`StateRegister`] and a [`Lookup`] of its
//! next state. A [`Chain`] stacks those into one node of a binary counter. A [`FaultInjector`] puts
//! a lie on a wire. The Verilog that rust-hdl writes for them is what `byzcount gen` builds.
//!
//! ```
//! use byzcount::circuit::blocks::{Lookup, TwoCounter};
//! use rust_hdl::prelude::*;
//!
//! // A node that is on its own, and sees only its own state.
//! let mut node = TwoCounter::<1, 1>::new(Lookup::new(&[1, 0])?);
//! node.set_state(bits(0));
//! node.step.next = true;
//! for level in [false, true] {
//!     node.clk.next = level.into();
//!     assert!(simulate(&mut node, 10));
//! }
//! assert!(node.shows.val());
//! # Ok::<(), byzcount::Error>(())
//! ```

mod chain;
mod diagram;
mod emit;
mod fault_injector;
mod lookup;
mod register;
#[cfg(test)]
mod tests;
mod two_counter;

pub use chain::Chain;
pub(crate) use emit::verilog_of;
pub use fault_injector::FaultInjector;
pub use lookup::Lookup;
pub use register::StateRegister;
pub(crate) use register::UNTOUCHED;
pub use two_counter::TwoCounter;
