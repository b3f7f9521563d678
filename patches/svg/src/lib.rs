//! rust-hdl 0.46 asks for svg 0.10, whose macros end in a semicolon where an expression is due.
//! Rust warns of that today, and a later release will refuse it. This hands rust-hdl svg 0.13, which
//! is mended and still has the interface that rust-hdl uses.

pub use newer::*;
