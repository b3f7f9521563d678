//! rust-hdl modules whose widths are chosen at run time.
//!
//! rust-hdl's own widths are const generics. Here a [`Blueprint`] describes a module once, from a
//! handful of primitives, and a [`Part`] is the rust-hdl block that both simulates it and gives its
//! Verilog. Only those primitives have their behaviour written twice, and a test holds each of them
//! equal to Icarus Verilog.

pub mod bits;
mod blueprint;
mod bus;
mod expr;
mod part;
#[cfg(test)]
pub mod replay;
mod tallies;
#[cfg(test)]
mod tests;
mod verilog;

pub use blueprint::{Blueprint, Library, Register};
pub use expr::Expr;
pub use part::Part;
pub use tallies::Tally;
