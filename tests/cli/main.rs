//! Tests that run the binaries as users do. One module for each command, in one test program,
//! because every further program costs a link step.

mod graph;

mod generate;
mod report;
mod reuse;
mod sim;
mod support;
mod verify;

mod board;
mod console;
mod flash;
mod split;
mod support;
mod tools;
