//! An adversary for any construction: it tries lies on the model, one round ahead.

use std::cmp::Reverse;

use itertools::Itertools;
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::counters::{Adversary, Lies, Lineup, Random, States};
use crate::design::Design;

/// Each receiver is tried with the states of at most so many other nodes.
const MOST_IMITATED: usize = 4;

pub struct LookAhead<'d> {
    design: &'d Design,
    correct: Vec<usize>,
}

/// What all faulty nodes could tell one receiver, and where that would take it.
struct Prospect {
    message: Vec<u64>,
    state: Vec<u64>,
    /// `None` between counts.
    count: Option<u64>,
}

impl<'d> LookAhead<'d> {
    pub fn new(design: &'d Design, lineup: &Lineup) -> Self {
        Self { design, correct: lineup.correct.clone() }
    }

    /// A liar can back the receiver, oppose it, imitate another node, or send something else.
    fn messages(&self, receiver: usize, states: &States, random: &mut Random) -> Vec<Vec<u64>> {
        let own = states.of(receiver);
        let mut messages = vec![own.to_vec(), own.iter().map(|word| !word).collect()];
        let imitated = self.correct.choose_multiple(random, MOST_IMITATED);
        messages.extend(imitated.map(|&other| states.of(other).to_vec()));
        messages.extend([0, u64::MAX].map(|word| vec![word; own.len()]));
        for _ in 0..2 {
            messages.push(own.iter().map(|_| random.random()).collect());
            let other = states.of(self.correct[random.random_range(0..self.correct.len())]);
            let blend = |(own, other): (&u64, &u64)| own ^ (own ^ other) & random.random::<u64>();
            messages.push(own.iter().zip(other).map(blend).collect());
        }
        messages.shuffle(random);
        messages
    }

    /// One lie for each state that the receiver can be led to. The coins are not known yet.
    fn prospects(
        &self,
        receiver: usize,
        states: &States,
        liars: &[usize],
        random: &mut Random,
    ) -> Vec<Prospect> {
        let (design, mut seen, mut next) = (self.design, states.clone(), states.clone());
        let mut prospects: Vec<Prospect> = Vec::new();
        for message in self.messages(receiver, states, random) {
            liars.iter().for_each(|&liar| seen.of_mut(liar).copy_from_slice(&message));
            design.step(receiver, &seen, random.random(), &mut next);
            let state = next.of(receiver);
            if prospects.iter().all(|known| known.state != state) {
                let count =
                    (!design.is_transient(state)).then(|| design.count_in_state().get(state));
                prospects.push(Prospect { message, state: state.to_vec(), count });
            }
        }
        prospects
    }
}

impl Adversary for LookAhead<'_> {
    /// Every other run starts with the nodes in two camps, which random states seldom are.
    fn start(&mut self, states: &mut States, random: &mut Random) {
        if random.random() {
            let camps = states.clone();
            for (position, &node) in self.correct.iter().enumerate() {
                states.copy(node, &camps, self.correct[position % 2]);
            }
        }
    }

    fn attack(&mut self, states: &States, lies: &mut Lies, random: &mut Random) {
        let prospects = |&receiver: &usize| self.prospects(receiver, states, lies.faulty(), random);
        let prospects = self.correct.iter().map(prospects).collect_vec();
        let agreed = self.design.agreed_count(states, &self.correct);
        let due = agreed.map(|count| self.design.counting().after(count));

        // Each receiver in turn goes where the fewest others are, and off the count if it can.
        let mut chosen = prospects.iter().map(|of_one| &of_one[0]).collect_vec();
        for turn in (0..chosen.len()).cycle().take(2 * chosen.len()) {
            let harmony = |prospect: &&Prospect| {
                let others = chosen.iter().enumerate().filter(|(other, _)| *other != turn);
                let same_count = others
                    .clone()
                    .filter(|(_, other)| prospect.count.is_some() && other.count == prospect.count);
                let same_state = others.filter(|(_, other)| other.state == prospect.state);
                (same_count.count(), Reverse(prospect.count != due), same_state.count())
            };
            chosen[turn] = prospects[turn].iter().min_by_key(harmony).unwrap_or(chosen[turn]);
        }
        for (&receiver, prospect) in self.correct.iter().zip(chosen) {
            lies.all_send(receiver, &prospect.message);
        }
    }
}
