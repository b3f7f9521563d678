//! Attacking a design in simulation.

mod adversaries;
mod campaign;
mod engine;
mod run;
mod scenario;
pub mod testbench;
#[cfg(test)]
mod tests;
mod waveform;

pub use adversaries::GENERAL as GENERAL_ADVERSARIES;
pub use campaign::Campaign;
pub use engine::EngineKind;
pub use run::{Moment, Trace};
pub use scenario::{Faulty, Scenario, Upset};
pub use waveform::vcd;
