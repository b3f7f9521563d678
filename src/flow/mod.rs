//! From a design to a board: the outside tools, the boards, the build, and flashing.

pub mod board;
pub mod build;
mod chip;
pub mod demo;
pub mod evidence;
pub mod family;
mod fit;
pub mod flash;
mod isolation;
mod placer_log;
pub mod prove;
pub mod split;
pub mod summary;
mod toolchain;
pub mod tools;
