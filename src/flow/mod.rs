//! From a design to a board: the outside tools, the boards, the build, and flashing.

pub mod evidence;
pub mod tools;
