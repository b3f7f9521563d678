//! Hardware: native rust-hdl [`blocks`], and [`Expr`] for logic whose widths are known only at run time.
//!
//! The blocks are ordinary rust-hdl, and the default counter is made of them. A
//! [construction](crate::counters) describes its nodes with expressions, which byzcount both
//! simulates in rust-hdl and writes as Verilog.

pub(crate) mod bits;
pub mod blocks;
pub(crate) mod codes;
mod ir;
mod lines;
pub(crate) mod replay;

pub(crate) use ir::{Blueprint, Gates, Library, LookupRows, Part, Register};
pub use ir::{Expr, Tally};
