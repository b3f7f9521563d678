//! Running a search: its settings, its methods, and the sharing of time among them.

mod attempt;
mod auto;
mod candidate;
mod cegar;
mod check;
mod descending;
mod lasting;
mod progress;
mod run;
mod schedule;
mod settings;

pub use check::check_formula_size;
pub use progress::{SearchEnd, SearchEvent, SearchOutcome};
pub use settings::{Method, Refinement, Search};
