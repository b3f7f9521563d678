//! Changing one entry at a time: towards a correct table, or towards a smaller one.

pub mod anneal;
mod edge_matrix;
pub mod levels;
mod likeness;
mod masks;
pub mod moves;
mod prior;
mod ranking;
pub mod small;
mod swarm;
