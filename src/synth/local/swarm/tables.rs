//! The tables of all runs of a swarm.

use super::layout::{SwarmLayout, low_configs};
use super::sums::{Costs, RunBits};
use crate::synth::local::likeness::Likeness;

pub const PENALTY_PLANES: usize = 9;
pub const SLACK_PLANES: usize = 9;
pub const WEIGHT_PLANES: usize = 5;

/// The tables of all runs, and what they cost. The unit is a round of one configuration.
pub struct Swarm {
    pub layout: SwarmLayout,
    /// By slot and state, whether the slot holds it.
    pub holds: Vec<RunBits>,
    /// By plane and row, what a configuration costs on top of its rounds while it is late.
    pub penalties: Vec<RunBits>,
    /// Draws of the rise in cost that a step may bring.
    pub slacks: Vec<[RunBits; SLACK_PLANES]>,
    /// What an exception to each costs.
    pub leanings: Vec<(Likeness, [RunBits; WEIGHT_PLANES])>,
    /// After a sweep: for each row, whether it misses its deadline.
    pub late: Vec<RunBits>,
    /// For each row, whether its last nodes can reach each of their configurations, and then the
    /// same for the others. Its successors are the products of these.
    pub reach: Vec<RunBits>,
    /// Of one row in `reach`.
    pub stride: usize,
    /// For each row, whether it can miss agreement in the next round.
    pub slow: Vec<RunBits>,
    pub scratch: Vec<RunBits>,
}

/// What the tables cost, and which of them have a late row.
#[derive(Default)]
pub struct Standing {
    pub costs: Costs,
    pub is_wrong: RunBits,
}

impl Swarm {
    pub fn new(layout: SwarmLayout) -> Self {
        let low = low_configs(layout.states);
        let stride = low + layout.graphs.iter().map(|graph| graph.configs / low).max().unwrap_or(0);
        let rows = |each: usize| vec![RunBits::default(); each * layout.rows];
        Self {
            holds: vec![RunBits::default(); layout.served.len() * layout.states],
            penalties: rows(PENALTY_PLANES),
            slacks: Vec::new(),
            leanings: Vec::new(),
            late: rows(1),
            reach: rows(stride),
            stride,
            slow: rows(1),
            scratch: vec![RunBits::default(); layout.rows.max(256)],
            layout,
        }
    }

    /// The states in one run's slots.
    pub fn values(&self, run: usize) -> Vec<u8> {
        let state = |holds: &[RunBits]| holds.iter().position(|it| it.has(run)).unwrap_or(0) as u8;
        self.holds.chunks(self.layout.states).map(state).collect()
    }

    pub fn set_values(&mut self, run: usize, values: &[u8]) {
        for (holds, &value) in self.holds.chunks_mut(self.layout.states).zip(values) {
            (0..).zip(holds).for_each(|(state, holds)| holds.put(run, state == value));
        }
    }
}
