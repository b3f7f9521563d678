//! Attacking free-running nodes: the gates of each node on a clock of its own, with delays on the
//! wires and a liar that knows the timing.

mod campaign;
mod gates;
mod liar;
mod node;
mod run;
mod scenario;
mod testbed;
pub(crate) mod testbench;
#[cfg(test)]
mod tests;
mod timing;
mod trace;
mod verdict;
mod waveform;

pub use campaign::FreeCampaign;
pub use scenario::FreeScenario;
pub use trace::FreeTrace;
pub(crate) use trace::NodeSignal;
pub(crate) use verdict::{NodeTick, TickGroup, cycles_in, tick_groups, time_of};
