//! Circuits as plain gates.

mod aig;
mod cone_solver;
mod words;

pub use aig::{Aig, Embedding, Lit};
pub use cone_solver::ConeSolver;
pub use words::{constant_word, widened};
