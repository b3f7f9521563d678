//! Hundreds of runs at once: each wire is a vector, with a bit for each run.
//!
//! | step | modules |
//! |---|---|
//! | The nodes, the liars and the check for agreement become one circuit | `round` |
//! | Its gates are packed, put in order and given places in memory | `cover`, `order`, `program` |
//! | They become machine code, or a list for a loop | `compiler`, `assembler`, `kernels` |
//! | Runs are dealt into batches and played | `dealing`, `player`, `batch` |
//!
//! Each run has the random numbers that it would have on any other engine (`noise`, `generators`), so
//! its seed replays it there.

mod assembler;
mod batch;
mod compiled;
mod compiler;
mod cover;
mod dealing;
mod functions;
mod generators;
mod kernels;
mod list;
mod noise;
mod order;
mod player;
mod program;
mod round;
mod runner;
#[cfg(test)]
mod tests;

pub use dealing::SlicedScenario;
pub use round::BlindAttack;
pub use runner::GateTarget;
