//! What is kept of a run.

use std::collections::BTreeMap;

use super::verdict::{FreeEpisode, NodeTick, cycles_in};
use crate::Design;
use crate::link::free::FreeLink;
use crate::link::free::rule::Time;

/// A log of wires ends at this many changes.
const MOST_CHANGES: usize = 2 << 20;

/// A signal of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum NodeSignal {
    Powered,
    /// A bit for each neighbour, as the node's first flip-flops sampled them.
    BeatIn,
    DataIn,
    BeatOut,
    DataOut,
    Tick,
    Count,
}

/// Each signal's changes, by node.
#[derive(Clone, Debug, Default)]
pub struct WireLog {
    pub changes: BTreeMap<(usize, NodeSignal), Vec<(Time, u64)>>,
    entries: usize,
    /// When the log became full.
    pub full_at: Option<Time>,
}

impl WireLog {
    pub fn note(&mut self, now: Time, node: usize, probe: NodeSignal, value: u64) {
        let changes = self.changes.entry((node, probe)).or_default();
        if changes.last().is_some_and(|(_, last)| *last == value) {
            return;
        }
        if self.entries == MOST_CHANGES {
            self.full_at.get_or_insert(now);
            return;
        }
        self.entries += 1;
        changes.push((now, value));
    }
}

/// A node that loses its power for a while.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outage {
    pub node: usize,
    pub off: Time,
    pub on: Time,
}

#[derive(Clone, Debug)]
pub struct FreeRun {
    pub faulty: Vec<usize>,
    pub correct: Vec<usize>,
    /// The length of each node's clock cycle, and what its timer held at the start.
    pub clocks: Vec<(Time, u64)>,
    pub ticks: Vec<NodeTick>,
    /// Of the correct nodes.
    pub episodes: Vec<FreeEpisode>,
    /// With the episode of all four nodes after it.
    pub outage: Option<(Outage, FreeEpisode)>,
    pub log: Option<WireLog>,
}

/// One run of free-running nodes in full.
#[derive(Clone)]
pub struct FreeTrace<'d> {
    pub(crate) design: &'d Design,
    pub(crate) link: &'d FreeLink,
    pub(crate) run: FreeRun,
}

impl FreeTrace<'_> {
    /// The nodes that lied, or that lost their power.
    pub fn faulty(&self) -> &[usize] {
        &self.run.faulty
    }

    /// A node's ticks: when each ended, in cycles of the fastest clock, and the count that it gave.
    pub fn ticks(&self, node: usize) -> impl Iterator<Item = (f64, u64)> {
        let own = self.run.ticks.iter().filter(move |tick| tick.node == node);
        own.map(|tick| (cycles_in(tick.time), tick.count))
    }

    /// The cycle at which the log of the wires became full, if it did.
    pub(crate) fn waveform_ends(&self) -> Option<f64> {
        self.run.log.as_ref()?.full_at.map(cycles_in)
    }

    /// Whether the correct nodes have recovered by then, and stay in step until the next upset.
    pub(crate) fn in_step(&self, time: Time) -> bool {
        let episode = self.run.episodes.iter().rfind(|episode| episode.from <= time);
        episode
            .is_some_and(|episode| episode.counting.is_some_and(|took| time >= episode.from + took))
    }
}
