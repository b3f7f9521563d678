//! A design that does not fit: by how much, and what would.

mod advice;
mod cells;
mod pins;
mod trial;

pub use cells::Fitting;
pub use pins::check_pins;
