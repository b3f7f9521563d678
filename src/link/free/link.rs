//! The free link, fitted to four nodes.

use std::sync::Arc;

use itertools::Itertools;
use serde::Serialize;

use super::hardware::{NEIGHBOURS, free_node};
use super::rule::SYNCHRONISER_DEPTH;
use super::timetable::Timetable;
use crate::circuit::Blueprint;
use crate::link::RoundNodes;
use crate::{Error, Result};

/// The free-running modules and their promise. The cycles of the promise are those of the fastest
/// correct clock, so a slower one counts no more of them.
#[derive(Clone, Serialize)]
pub struct FreeLink {
    pub period_cycles: u64,
    /// How far apart the correct nodes' ticks can be, once they are in step.
    pub skew_cycles: u64,
    /// From any state until they tick and count together. `None` for the randomised counter.
    pub bound_cycles: Option<u128>,
    pub drift_ppm: u64,
    /// From any state until they tick together, whatever the counter.
    pub beat_bound_cycles: u128,
    pub least_period_cycles: u64,
    /// The limits of a round's mean length, whatever the liar does.
    pub shortest_round_cycles: u64,
    pub longest_round_cycles: u64,
    /// How far the rate can lie outside the rates of the correct clocks.
    pub rate_error_ppm: f64,
    pub sent_bits: usize,
    pub bit_cycles: u64,
    pub synchroniser_depth: u64,
    /// Those of each node beside its own module's.
    pub flip_flops: usize,
    #[serde(skip)]
    pub times: Timetable,
    /// The inputs are `beat_in`, `data_in` and perhaps `coin`; the outputs `beat_out`, `data_out`,
    /// `tick`, `count` and any extras. The node's own module is the instance `node`.
    #[serde(skip)]
    pub modules: Vec<Arc<Blueprint>>,
}

impl FreeLink {
    pub fn new(nodes: &RoundNodes, period: Option<u64>) -> Result<Self> {
        check_size(nodes)?;
        Ok(Self::with(nodes, Timetable::new(nodes.sent_bits, period)?))
    }

    pub fn with(nodes: &RoundNodes, times: Timetable) -> Self {
        let module = |index| Arc::new(free_node(nodes, index, &times));
        let modules = (0..nodes.modules.len()).map(module).collect_vec();
        Self {
            period_cycles: times.period,
            skew_cycles: times.bounds.skew,
            bound_cycles: nodes.bound.map(|rounds| times.bound(rounds)),
            drift_ppm: times.rule.drift_ppm,
            beat_bound_cycles: times.bound(0),
            least_period_cycles: times.least_period(),
            shortest_round_cycles: times.shortest_round(),
            longest_round_cycles: times.longest_round(),
            rate_error_ppm: times.rate_error_ppm(),
            sent_bits: times.bits,
            bit_cycles: times.bit_cycles,
            synchroniser_depth: SYNCHRONISER_DEPTH,
            flip_flops: modules[0].registers().map(|register| register.width).sum(),
            times,
            modules,
        }
    }

    /// The free-running modules, without the nodes' own.
    pub fn verilog(&self) -> String {
        self.modules.iter().map(|module| format!("\n{}", module.verilog())).collect()
    }
}

fn check_size(nodes: &RoundNodes) -> Result<()> {
    let (count, faults) = (nodes.modules.len(), nodes.faults);
    let complete = nodes.listens_to.iter().all(|sources| sources.len() == NEIGHBOURS);
    if count == NEIGHBOURS + 1 && faults == 1 && complete {
        return Ok(());
    }
    let cause = format!(
        "`.link(Link::Free)` is for 4 nodes that all hear each other, with 1 faulty, and this \
         design has {count} with {faults} faulty: a node beats when it sees two of its three \
         neighbours, and that rule is proved for no other size"
    );
    Err(Error::input(cause).with_help(
        "take `.nodes(4)` and `.faults(1)`, or `.link(Link::Serial)`, which keeps a common pulse",
    ))
}
