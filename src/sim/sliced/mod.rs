//! Hundreds of runs at once: each wire is a vector, with a bit for each run.
//!
//! `round` joins the nodes' gates, the liars and the check for agreement into one circuit. `cover`
//! packs its gates into gates of three inputs, `program` puts those in order, and `kernels` runs
//! them on the processor's widest vectors. For AVX-512, `compiler` and `assembler` turn them into
//! machine code instead. Each run has the random numbers that it would have on
//! any other engine (`noise`), so its seed replays it there.

mod assembler;
mod batch;
mod compiler;
mod cover;
mod functions;
mod kernels;
mod noise;
mod program;
mod round;
mod runner;
#[cfg(test)]
mod tests;

pub use batch::SlicedScenario;
pub use round::BlindAttack;
