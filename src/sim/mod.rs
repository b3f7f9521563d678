//! Attacking a design in simulation.
//!
//! A [`Scenario`] says who lies and how, where the nodes start, and for how long they run. It gives
//! one run in full as a [`Trace`], or many summed up as a [`Campaign`]. What they show is
//! simulated, not proved.
//!
//! ```
//! use byzcount::sim::Scenario;
//! use byzcount::{Design, Request};
//!
//! let design = Design::new(&Request::default().modulus(60))?;
//! let scenario = Scenario::new(&design).adversary("worst").upset(100).runs(20);
//! let campaign = scenario.campaign()?;
//! assert_eq!(campaign.failed(), 0);
//!
//! // Each run can be replayed from its seed.
//! let slowest = scenario.seed(campaign.telling_seed()).trace()?;
//! assert_eq!(slowest.summary().worst(), campaign.worst());
//! assert!(slowest.vcd().contains("in_step"));
//! # Ok::<(), byzcount::Error>(())
//! ```

pub(crate) mod adversaries;
mod campaign;
mod check;
mod choice;
mod engine;
mod episode;
pub(crate) mod free;
mod look_ahead;
mod meter;
pub(crate) mod nodes;
mod run;
mod scenario;
mod sliced;
pub(crate) mod testbench;
#[cfg(test)]
mod tests;
mod totals;
mod trace;
mod waveform;
mod workers;

pub use adversaries::adversaries;
pub use campaign::Campaign;
pub use engine::Engine;
pub use episode::Episode;
pub use free::{FreeCampaign, FreeScenario, FreeTrace};
pub use scenario::Scenario;
pub(crate) use sliced::GateTarget;
pub use trace::{Moment, Trace};
