//! A projection graph as a picture: one row for each number of rounds to go.

mod dot;
mod layout;
mod picture;
mod svg;

pub use picture::Picture;
