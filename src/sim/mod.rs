//! Attacking a design in simulation.

mod adversaries;
mod campaign;
mod engine;
mod run;
mod scenario;
pub(crate) mod testbench;
#[cfg(test)]
mod tests;
mod waveform;

pub(crate) use adversaries::GENERAL as GENERAL_ADVERSARIES;
pub(crate) use campaign::Campaign;
pub(crate) use engine::EngineKind;
pub(crate) use run::{Moment, Trace};
pub(crate) use scenario::{Faulty, Scenario, Upset};
pub(crate) use waveform::vcd;
