//! Tests that run the binaries as users do. One module for each command, in one test program,
//! because every further program costs a link step.

mod board;
mod catalogue;
mod console;
mod flash;
mod free_boards;
mod free_proof;
mod free_sim;
mod generate;
mod golden;
mod graph;
mod networks;
mod own_boards;
mod prove;
mod quick;
mod released;
mod report;
mod reuse;
mod serial;
mod signals;
mod sim;
mod split;
mod support;
mod synth;
mod synth_outside;
mod tools;
mod tutorial;
mod upsets;
mod verify;
