//! Evidence about the files that ship. `docs/proofs.md` says what each level shows and trusts.
//!
//! yosys reads each file into plain gates. Claims about those become circuits with one output that
//! must never be true, and CaDiCaL and ABC decide that.

mod argument;
mod bitstream;
mod blif;
mod board_wiring;
mod comparison;
mod context;
mod free;
mod levels;
mod netlist;
mod node;
mod outputs;
mod proof;
mod recovery;
mod rejoin;
mod serial;
mod shell;
mod solver;
mod split_bitstream;
mod symmetry;
#[cfg(test)]
mod tests;
mod unpacked;
mod unrolling;
mod upsets;
mod verilog;
mod waveform;
mod wiring;

pub(crate) use context::{OUT_OF_TIME, Prover};
pub(crate) use levels::check;

pub use proof::Proof;

pub use crate::evidence::{Evidence, Finding, Level, Status};
