//! Tests that run the binaries as users do. One module for each command, in one test program,
//! because every further program costs a link step.

mod board;
mod catalogue;
mod console;
mod flash;
mod generate;
mod graph;
mod prove;
mod report;
mod reuse;
mod sim;
mod split;
mod support;
mod synth;
mod synth_outside;
mod tools;
mod verify;
