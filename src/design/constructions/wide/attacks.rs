//! Adversaries that know the vote. Each also delays the schedule as long as it can.

use itertools::Itertools;
use rand::Rng;

use super::Wide;
use super::vote::Step;
use crate::circuit::bits;
use crate::design::adversary::{Adversary, Cast, Lies};
use crate::design::states::{Random, States};

pub const NAMES: &[(&str, &str)] = &[
    ("worst", "keeps two camps apart: gives one camp its quorums, and lies to the other as king"),
    ("lying-king", "gives no quorum, and as king tells each node another value"),
    ("split-votes", "backs each node's own value for a random half of the nodes"),
    ("past-modulus", "starts from, and sends, values at or past the modulus"),
    ("wrap-around", "starts from, and sends, values on both sides of the wrap to 0"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Tactic {
    Camps,
    LyingKing,
    SplitVotes,
    PastModulus,
    WrapAround,
}

const TACTICS: [Tactic; NAMES.len()] =
    [Tactic::Camps, Tactic::LyingKing, Tactic::SplitVotes, Tactic::PastModulus, Tactic::WrapAround];

pub struct Attack<'w> {
    wide: &'w Wide,
    tactic: Tactic,
    on_schedule: Box<dyn Adversary + 'w>,
    correct: Vec<usize>,
}

impl<'w> Attack<'w> {
    pub fn new(wide: &'w Wide, name: &str, cast: &Cast) -> Self {
        let tactic = TACTICS[NAMES.iter().position(|(known, _)| *known == name).unwrap_or(0)];
        Self {
            wide,
            tactic,
            on_schedule: wide.schedule.adversary("worst", cast),
            correct: cast.correct_core(),
        }
    }

    /// A value of the kind that the tactic is about.
    fn pick(&self, random: &mut Random) -> u64 {
        let (last, largest) =
            (self.wide.vote.modulus.last, bits::mask(self.wide.vote.value().width));
        match self.tactic {
            Tactic::PastModulus => {
                [last, last.saturating_add(1), largest][random.random_range(0..3)].min(largest)
            }
            Tactic::WrapAround => {
                [last.saturating_sub(2), last - 1, last, 0, 1][random.random_range(0..5)]
            }
            _ => random.random_range(0..=largest),
        }
    }
}

impl Adversary for Attack<'_> {
    /// Two camps, the larger one just large enough for a quorum with the faulty nodes' help.
    fn start(&mut self, states: &mut States, random: &mut Random) {
        self.on_schedule.start(states, random);
        let vote = self.wide.vote;
        let camps = [self.pick(random), self.pick(random)];
        let larger = (vote.quorum() - vote.faults).min(self.correct.len() - 1);
        for (position, &node) in self.correct.iter().rev().enumerate() {
            states.set(node, vote.value(), camps[usize::from(position >= larger)]);
        }
    }

    fn attack(&mut self, states: &States, lies: &mut Lies, random: &mut Random) {
        self.on_schedule.attack(states, lies, random);
        let (vote, value) = (self.wide.vote, self.wide.vote.value());
        let values = self.correct.iter().map(|&node| states.get(node, value)).collect_vec();
        let camps = values.iter().copied().sorted().dedup_with_count();
        let leading = camps.max().map_or(0, |(_, value)| value);
        let (agreed, mut has_outsider) = (values.iter().all_equal(), false);
        for (&receiver, &own) in self.correct.iter().zip(&values) {
            let turn = vote.turn_at(self.wide.schedule.shape().count.get(states.of(receiver)));
            let following = matches!(turn, Some((_, Step::Follow)));
            let lie = match self.tactic {
                // Where all agree by chance, a faulty king can still lead one node away.
                Tactic::Camps if own == leading && (!agreed || has_outsider) => leading,
                Tactic::Camps => {
                    has_outsider = true;
                    if following { !leading } else { own }
                }
                Tactic::LyingKing => !own ^ (receiver as u64) << 1,
                _ if !following && random.random() => own,
                _ => self.pick(random),
            };
            lies.all_tell(receiver, value, lie);
        }
    }
}
