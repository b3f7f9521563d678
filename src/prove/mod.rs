//! Evidence about the files that ship. `docs/proofs.md` says what each level shows and trusts.
//!
//! yosys reads each file into plain gates. Claims about those become circuits with one output that
//! must never be true, and CaDiCaL and ABC decide that.

mod bitstream;
mod blif;
mod claim;
mod context;
mod levels;
mod netlist;
mod node;
mod run;
mod solver;
mod symmetry;
#[cfg(test)]
mod tests;
mod unpacked;
mod verilog;
mod waveform;

pub(crate) use context::Prover;
