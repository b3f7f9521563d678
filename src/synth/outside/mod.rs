//! Formulas for outside solvers, and their answers.

mod formula;
mod solver_output;

pub use formula::{Encoding, Formula};
