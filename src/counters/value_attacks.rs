//! Adversaries for counters whose nodes hold a whole value, and a flag that says that they are sure of it.

use itertools::Itertools;
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::circuit::bits;
use crate::counters::adversary::{Adversary, Lies, Lineup};
use crate::counters::construction::{Construction, NodeLogic};
use crate::counters::modulus::Modulus;
use crate::counters::states::{Field, Random, States};

pub const NAMES: &[(&str, &str)] = &[
    ("worst", "tries lies on a copy of each node, and sends those that leave the least agreement"),
    ("lying-king", "gives no quorum, and tells each node another value, as king too"),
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

type StateTest<'c> = dyn Fn(&[u64]) -> bool + 'c;

pub struct ValueAttack<'c> {
    modulus: Modulus,
    value: Field,
    sure: Field,
    tactic: Tactic,
    /// Chooses the rest of each message.
    on_the_rest: Box<dyn Adversary + 'c>,
    /// Whether a node in this state is about to take a king's value, and looks for no quorum.
    follows_a_king: Box<StateTest<'c>>,
    /// The correct nodes that make a quorum with the faulty ones' help.
    larger_camp: usize,
    correct: Vec<usize>,
    /// The logic of each of `correct`.
    copies: Vec<Box<dyn NodeLogic>>,
}

/// A lie, and the state that it leads its receiver to.
struct TriedLie {
    lie: u64,
    value: u64,
    sure: bool,
}

impl<'c> ValueAttack<'c> {
    pub fn new(
        counter: &dyn Construction,
        (modulus, faults): (Modulus, usize),
        sure: Field,
        on_the_rest: Box<dyn Adversary + 'c>,
        name: &str,
        lineup: &Lineup,
    ) -> Self {
        let correct = lineup.correct_core();
        Self {
            modulus,
            value: Field::new(0, modulus.bits()),
            sure,
            tactic: TACTICS[NAMES.iter().position(|(known, _)| *known == name).unwrap_or(0)],
            on_the_rest,
            follows_a_king: Box::new(|_| false),
            larger_camp: (lineup.core.len() - 2 * faults).min(correct.len() - 1),
            copies: correct.iter().map(|&node| counter.logic(node, &lineup.core)).collect(),
            correct,
        }
    }

    pub fn with_kings(self, follows_a_king: impl Fn(&[u64]) -> bool + 'c) -> Self {
        Self { follows_a_king: Box::new(follows_a_king), ..self }
    }

    /// A value of the kind that the tactic is about.
    fn pick(&self, random: &mut Random) -> u64 {
        let (last, largest) = (self.modulus.last, bits::mask(self.value.width));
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
        let value = self.value;
        let mut seen = states.clone();
        let mut outcomes_for = |(&receiver, copy): (&usize, &dyn NodeLogic)| {
            let own = states.get(receiver, value);
            let outcome = |lie: u64| {
                lies.all_tell(receiver, value, lie);
                lies.deliver(receiver, &mut seen);
                let mut next = states.of(receiver).to_vec();
                copy.step(&seen, false, &mut next);
                TriedLie { lie, value: value.get(&next), sure: self.sure.get(&next) == 1 }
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

impl Adversary for ValueAttack<'_> {
    /// Two camps, the larger one just large enough for a quorum with the faulty nodes' help.
    fn start(&mut self, states: &mut States, random: &mut Random) {
        self.on_the_rest.start(states, random);
        let camps = [self.pick(random), self.pick(random)];
        for (position, &node) in self.correct.iter().rev().enumerate() {
            states.set(node, self.value, camps[usize::from(position >= self.larger_camp)]);
        }
    }

    fn attack(&mut self, states: &States, lies: &mut Lies, random: &mut Random) {
        self.on_the_rest.attack(states, lies, random);
        if self.tactic == Tactic::LookAhead {
            return self.look_ahead(states, lies, random);
        }
        for &receiver in &self.correct {
            let own = states.get(receiver, self.value);
            let following = (self.follows_a_king)(states.of(receiver));
            let lie = match self.tactic {
                Tactic::LyingKing => !own ^ (receiver as u64) << 1,
                _ if !following && random.random() => own,
                _ => self.pick(random),
            };
            lies.all_tell(receiver, self.value, lie);
        }
    }
}
