//! What is known about the files of a design, level by level, and how it came to be known.

mod level;
mod overall;
mod trusted;

pub use level::{Finding, Level, Status};
pub use overall::Evidence;
