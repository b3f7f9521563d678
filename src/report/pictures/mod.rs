//! The pictures of a report, as SVG. They hold numbers and our own words, never a user's text.

mod beats;
mod canvas;
mod histogram;
mod network;
mod recovery;

pub use histogram::histogram;
pub use network::network;
pub use recovery::recovery;
