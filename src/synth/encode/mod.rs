//! Formulas whose models are correct tables.

mod box_clauses;
mod box_formula;
mod cnf;
pub mod direct;
mod edges;
mod narrow;
pub mod plain;
mod solver;
mod symmetry_breaking;
mod unknowns;

pub use box_clauses::BoxClauses;
pub use box_formula::{BoxFormula, Writing};
pub use cnf::Cnf;
pub use narrow::narrow;
pub use solver::SeededSolver;
pub use unknowns::{SlotStart, Unknowns};
