//! Adversaries that know the vote. Each also delays the schedule as long as it can.

use itertools::Itertools;
use rand::Rng;
use rand::seq::IndexedRandom;

use super::Wide;
use super::vote::VoteStep;
use crate::circuit::bits;
use crate::counters::adversary::{Adversary, Lies, Lineup};
use crate::counters::construction::{Construction, NodeLogic};
use crate::counters::states::{Random, States};

pub const NAMES: &[(&str, &str)] = &[
    ("worst", "tries lies on a copy of each node, and sends those that leave the least agreement"),
    ("lying-king", "gives no quorum, and as king tells each node another value"),
    ("split-votes", "backs each node's own value for a random half of the nodes"),
    ("past-modulus", "starts from, and sends, values at or past the modulus"),
    ("wrap-around", "starts from, and sends, values on both sides of the wrap to 0"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Tactic {
    LookAhead,
    LyingKing,
    SplitVotes,
    PastModulus,
    WrapAround,
}

const TACTICS: [Tactic; NAMES.len()] = [
    Tactic::LookAhead,
    Tactic::LyingKing,
    Tactic::SplitVotes,
    Tactic::PastModulus,
    Tactic::WrapAround,
];

/// The combinations of lies that looking ahead compares in each round.
const COMBINATIONS: usize = 12;

pub struct Attack<'w> {
    wide: &'w Wide,
    tactic: Tactic,
    on_schedule: Box<dyn Adversary + 'w>,
    correct: Vec<usize>,
    /// The program of each of `correct`.
    copies: Vec<Box<dyn NodeLogic>>,
}

/// A lie, and the state that it leads its receiver to.
struct TriedLie {
    lie: u64,
    value: u64,
    sure: bool,
}

impl<'w> Attack<'w> {
    pub fn new(wide: &'w Wide, name: &str, lineup: &Lineup) -> Self {
        let tactic = TACTICS[NAMES.iter().position(|(known, _)| *known == name).unwrap_or(0)];
        let correct = lineup.correct_core();
        let copies = correct.iter().map(|&node| wide.program(node, &lineup.core)).collect();
        Self {
            wide,
            tactic,
            on_schedule: wide.schedule.adversary("worst", lineup),
            correct,
            copies,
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

    fn look_ahead(&self, states: &States, lies: &mut Lies, random: &mut Random) {
        let value = self.wide.vote.value();
        let mut seen = states.clone();
        let mut outcomes_for = |(&receiver, copy): (&usize, &dyn NodeLogic)| {
            let own = states.get(receiver, value);
            let outcome = |lie: u64| {
                lies.all_tell(receiver, value, lie);
                lies.deliver(receiver, &mut seen);
                let mut next = states.of(receiver).to_vec();
                copy.step(&seen, false, &mut next);
                TriedLie { lie, value: value.get(&next), sure: self.wide.flag().get(&next) == 1 }
            };
            [own, !own, self.pick(random)].map(outcome)
        };
        let outcomes = self
            .correct
            .iter()
            .zip(self.copies.iter().map(Box::as_ref))
            .map(&mut outcomes_for)
            .collect_vec();
        let combination =
            |_| outcomes.iter().filter_map(|choices| choices.choose(random)).collect_vec();
        let disorder = |chosen: &Vec<&TriedLie>| {
            let values = chosen.iter().map(|outcome| outcome.value).sorted().dedup().count();
            (values, chosen.iter().filter(|outcome| !outcome.sure).count())
        };
        let worst = (0..COMBINATIONS).map(combination).max_by_key(disorder).unwrap_or_default();
        self.correct
            .iter()
            .zip(worst)
            .for_each(|(&receiver, outcome)| lies.all_tell(receiver, value, outcome.lie));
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
        if self.tactic == Tactic::LookAhead {
            return self.look_ahead(states, lies, random);
        }
        let (vote, slot) = (self.wide.vote, self.wide.schedule.shape().count);
        for &receiver in &self.correct {
            let own = states.get(receiver, vote.value());
            let following =
                matches!(vote.turn_at(slot.get(states.of(receiver))), Some((_, VoteStep::Follow)));
            let lie = match self.tactic {
                Tactic::LyingKing => !own ^ (receiver as u64) << 1,
                _ if !following && random.random() => own,
                _ => self.pick(random),
            };
            lies.all_tell(receiver, vote.value(), lie);
        }
    }
}
