//! Graphviz's DOT, read as Graphviz draws it.
//!
//! The `graphviz-rust` crate cannot read `{a b} -- c`, which is how people write a clique.

mod drawing;
mod grammar;
mod look;
mod tokens;

pub use grammar::{parse, recognises};
