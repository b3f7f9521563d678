//! Circuits as plain gates.

mod aig;

pub use aig::{Aig, Embedding, Lit};
