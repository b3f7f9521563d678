//! From a design to a board: board files, builds, the demo, flashing and the console.

pub(crate) mod build;
mod chip;
pub(crate) mod console;
pub(crate) mod demo;
pub(crate) mod family;
pub(crate) mod file;
mod fit;
pub(crate) mod flash;
pub(crate) mod isolation;
mod placement;
pub(crate) mod split;
pub(crate) mod summary;
mod toolchain;
