//! Changing one entry at a time: towards a correct table, or towards a smaller one.

pub mod anneal;
pub mod levels;
mod masks;
pub mod small;
