//! What a run starts from: its clocks, its wires, and the flip-flops of the beat.

use itertools::Itertools;
use rand::Rng;
use rand::seq::SliceRandom;

use super::node::{NodeCircuit, RunningNode};
use super::timing::LiarTiming;
use crate::counters::{Lineup, Random};
use crate::link::free::FreeLink;
use crate::link::free::rule::{CYCLE, Time};
use crate::link::free::worst::{BeatStart, WorstRun};
use crate::sim::scenario::Scenario;

pub const NODES: usize = 4;

/// Of the beat wire and the data wire, by receiver and sender.
pub type WireDelays = [[[Time; 2]; NODES]; NODES];

/// What all runs of a scenario share.
pub struct Testbed<'s, 'd> {
    /// Its adversary is the one that chooses the words.
    pub scenario: &'s Scenario<'d>,
    pub link: &'s FreeLink,
    pub timing: LiarTiming,
    pub drift_ppm: u64,
    pub circuits: Vec<NodeCircuit>,
    pub replayed: Option<&'s WorstRun>,
    pub skips_idle: bool,
}

impl Testbed<'_, '_> {
    /// Draws each clock and each wire. A replay needs clocks in phase and wires of half a cycle.
    pub fn wire_up(
        &self,
        lineup: &Lineup,
        random: &mut Random,
    ) -> (Vec<RunningNode<'_>>, WireDelays) {
        let is_replay = self.replayed.is_some();
        let mut delays = [[[CYCLE / 2; 2]; NODES]; NODES];
        for delay in delays.iter_mut().flatten().flatten().filter(|_| !is_replay) {
            *delay = up_to(CYCLE - 1, random);
        }
        let drift = self.drift_ppm as Time;
        let mut slowness = [0, drift, up_to(drift, random), up_to(drift, random)];
        slowness[..lineup.correct.len()].shuffle(random);
        let mut nodes =
            self.circuits.iter().map(|circuit| RunningNode::new(circuit, CYCLE, 1)).collect_vec();
        for (&node, slowness) in lineup.correct.iter().chain(&lineup.faulty).zip(slowness) {
            nodes[node].cycle += slowness;
            if !is_replay {
                nodes[node].next_edge = random.random_range(1..=CYCLE);
            }
        }
        (nodes, delays)
    }

    /// Nodes with random bits mostly believe that they have heard two pulses, so they all beat at
    /// once, which is the easy case. Three runs in four start them apart and quiet instead: anywhere
    /// in their rounds, or all close to a beat.
    pub fn set_phases(&self, nodes: &mut [RunningNode], random: &mut Random) {
        let (wait, near) = (self.link.times.wait(), 2 * self.link.times.rule.deaf);
        let kind = random.random_range(0..4);
        for node in nodes.iter_mut().filter(|_| kind > 0) {
            let timer = match kind {
                1 => (wait - near + random.random_range(0..2 * near)) % wait,
                _ => random.random_range(0..wait),
            };
            let beat_high = timer <= self.link.times.rule.hold;
            let quiet = BeatStart {
                timer,
                waiting: false,
                beat_high,
                heard: [false; 3],
                memory: [false; 3],
            };
            load(node, &quiet, |_| 0);
        }
    }

    pub fn load_replay(&self, run: &WorstRun, nodes: &mut [RunningNode], lineup: &Lineup) {
        for (&index, start) in lineup.correct.iter().zip(&run.starts) {
            let sources = self.scenario.design.listens_to(index);
            let by_side = |levels: &[bool]| {
                let high = lineup.correct.iter().zip(levels).filter(|(_, high)| **high);
                let sides = high
                    .filter_map(|(sender, _)| sources.iter().position(|source| source == sender));
                sides.map(|side| 1 << side).sum()
            };
            load(&mut nodes[index], start, by_side);
        }
    }
}

/// The worst cases lie at the ends of a range, so half of all draws are there.
fn up_to(most: Time, random: &mut Random) -> Time {
    match random.random_range(0..4) {
        0 => 0,
        1 => most,
        _ => random.random_range(0..=most),
    }
}

/// `by_side` turns a level for each correct node into a bit for each of this node's inputs.
fn load(node: &mut RunningNode, start: &BeatStart, by_side: impl Fn(&[bool]) -> u64) {
    for (register, value) in [
        ("timer", start.timer),
        ("waiting", start.waiting.into()),
        ("beat_high", start.beat_high.into()),
        ("round_due", 0),
        ("beat_raw", by_side(&start.heard)),
        ("beat_heard", by_side(&start.heard)),
        ("memory", by_side(&start.memory)),
    ] {
        node.set_register(register, value);
    }
}
