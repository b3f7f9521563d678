//! Edge lists and adjacency matrices, as people, spreadsheets and data libraries write them.

mod cells;
mod edges;
mod header;
mod line;
mod matrix;
mod rows;

pub use edges::parse;
