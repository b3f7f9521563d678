//! From a table that is easy to come by, down to fewer nodes and fewer rounds.

mod ladder;
mod steps;
mod stone;
#[cfg(test)]
mod tests;

pub use steps::Descent;
pub use stone::{MOST_VIEWS, Stone};
