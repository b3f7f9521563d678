//! The command line: one file for each command. Nothing outside this module prints.

mod answer;
mod board_args;
mod boards;
mod catalogue;
mod commands;
mod completions;
mod console;
mod crash;
mod design_args;
mod doctor;
mod entry;
mod flags;
mod flash;
mod generate;
mod graph;
mod output;
mod prove;
mod signals;
mod sim;
mod sim_free;
mod synth;
mod synth_report;
mod values;
mod verify;

use answer::Answer;
pub use entry::{main_of_byzcount, main_of_gen};
use output::Output;
use values::seconds;
