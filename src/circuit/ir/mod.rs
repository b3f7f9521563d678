//! rust-hdl modules whose widths are chosen at run time.
//!
//! rust-hdl's own widths are const generics. Here a [`Blueprint`] describes a module once, from a
//! handful of primitives and the native blocks, and a [`Part`] is the rust-hdl block that both
//! simulates it and gives its Verilog. Only the primitives have their behaviour written more than
//! once, and a test holds each of them equal to Icarus Verilog and to its [`Gates`].

mod blueprint;
mod bus;
mod expr;
mod gates;
mod library;
mod native;
mod part;
mod tallies;
#[cfg(test)]
mod tests;
mod verilog;

pub use blueprint::{Blueprint, Register};
pub use expr::Expr;
pub use gates::Gates;
pub use library::Library;
pub use native::LookupRows;
pub use part::Part;
pub use tallies::Tally;
