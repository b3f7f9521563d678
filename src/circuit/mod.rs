//! rust-hdl modules whose widths are chosen at run time.
//!
//! rust-hdl's own widths are const generics. Here a [`Blueprint`] describes a module once, from a
//! handful of primitives, and a [`Part`] is the rust-hdl block that both simulates it and gives its
//! Verilog. Only those primitives have their behaviour written twice, and a test holds each of them
//! equal to Icarus Verilog.

pub(crate) mod bits;
mod blueprint;
mod bus;
mod expr;
mod part;
#[cfg(test)]
pub(crate) mod replay;
mod tallies;
#[cfg(test)]
mod tests;
mod verilog;

pub(crate) use blueprint::{Blueprint, Library, Register};
pub(crate) use expr::Expr;
pub(crate) use part::Part;
pub(crate) use tallies::Tally;
