//! What the faulty nodes put on their wires. They see every node's flip-flops, and time each bit
//! by its receiver's own clock.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::node::{RunningNode, WirePair};
use super::timing::LiarTiming;
use crate::circuit::bits;
use crate::counters::{Adversary, Lies, Lineup, Random, States};
use crate::link::free::rule::{CYCLE, SYNCHRONISER_DEPTH, Time};
use crate::link::free::timetable::Timetable;
use crate::link::free::worst::WorstRun;

/// Of a babbler's pulses and of a burst of glitches, in cycles.
const PULSE: Time = 11;
const BURST: u64 = 23;

pub struct FreeLiar<'r> {
    timing: LiarTiming,
    times: Timetable,
    lineup: &'r Lineup,
    replayed: Option<&'r WorstRun>,
    words: Box<dyn Adversary + 'r>,
    lies: Lies,
    states: States,
    /// When the words were last chosen.
    chosen: Time,
    /// A bit for each node whose beat is being hurried.
    hurried: u8,
    salt: u64,
}

impl<'r> FreeLiar<'r> {
    /// `lies` must be for the faulty nodes of `lineup`, and `states` as large as the design's.
    pub fn new(
        (timing, times): (LiarTiming, Timetable),
        lineup: &'r Lineup,
        replayed: Option<&'r WorstRun>,
        (words, lies, states): (Box<dyn Adversary + 'r>, Lies, States),
        random: &mut Random,
    ) -> Self {
        let (chosen, salt) = (Time::MIN / 2, random.random());
        Self { timing, times, lineup, replayed, words, lies, states, chosen, hurried: 0, salt }
    }

    /// Whether to choose now: all correct nodes have run their round, and none has sampled a bit.
    pub fn is_due(&self, node: &RunningNode, now: Time) -> bool {
        node.age == self.times.sample_at - 2 * SYNCHRONISER_DEPTH
            && now - self.chosen > self.times.bit_cycles as Time * CYCLE
    }

    /// Chooses the words of a round, and whom to hurry at its end.
    pub fn choose(&mut self, nodes: &[RunningNode], now: Time, random: &mut Random) {
        self.chosen = now;
        for (index, node) in nodes.iter().enumerate() {
            node.read_counter(self.states.of_mut(index));
        }
        self.words.attack(&self.states, &mut self.lies, random);
        self.hurried = match self.timing {
            LiarTiming::SomeEarly => random.random(),
            _ if self.hurried != 0 && random.random() => self.hurried,
            _ => self.lineup.correct.choose(random).map_or(0, |node| 1 << node),
        };
    }

    /// What `liar` shows `receiver`, whose clock has an edge now.
    pub fn wires(&self, liar: usize, receiver: usize, node: &RunningNode) -> WirePair {
        let hurried = self.hurried >> receiver & 1 == 1;
        let noise = |at: u64| self.noise(4 * at + receiver as u64);
        let beat = match self.timing {
            LiarTiming::Low => false,
            LiarTiming::High => true,
            LiarTiming::Babble => self.noise((node.next_edge / (PULSE * CYCLE)) as u64) & 3 == 0,
            LiarTiming::OneEarly | LiarTiming::SomeEarly => hurried,
            LiarTiming::Replay => self.replay(receiver, node.edges).unwrap_or(hurried),
            LiarTiming::Echo => return node.wires(),
            LiarTiming::Glitch => {
                let spikes =
                    noise(node.edges) & (noise(node.edges / BURST) >> 8 & 1).wrapping_neg();
                return [spikes & 1 == 1, spikes & 2 == 2];
            }
            // An input with no driver may read low, high or noise.
            LiarTiming::PowerCycle => {
                let level = [0, 3, noise(node.edges)][(self.salt % 3) as usize];
                return [level & 1 == 1, level & 2 == 2];
            }
        };
        let bit = (node.age / self.times.bit_cycles) as usize;
        let word = self.lies.told(liar, receiver).filter(|_| bit < self.times.bits);
        [beat, word.is_some_and(|word| bits::get(word, bit, 1) == 1)]
    }

    /// `None` once the replay is over.
    fn replay(&self, receiver: usize, edge: u64) -> Option<bool> {
        let run = self.replayed.filter(|run| edge <= run.cycles)?;
        let mut lies =
            run.lies.iter().filter(|lie| self.lineup.correct.get(lie.node) == Some(&receiver));
        Some(lies.any(|lie| (edge..=edge + SYNCHRONISER_DEPTH).contains(&lie.cycle)))
    }

    /// A hash and not a stream, so that passing over idle cycles changes no later bit.
    fn noise(&self, at: u64) -> u64 {
        let mixed = (at ^ self.salt).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (mixed ^ mixed >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93) >> 32
    }
}
