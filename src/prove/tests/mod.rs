//! Faults planted in the files, each of which its level must catch.

mod board;
mod lemmas;
mod planted;
mod verilog;
