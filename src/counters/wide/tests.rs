//! The vote on its own, checked from every state and under every lie, with a perfect schedule.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::vote::{Vote, Voter, kings};
use crate::circuit::Expr;
use crate::counters::construction::NodeLogic;
use crate::counters::modulus::Modulus;
use crate::counters::node::NodeBuilder;
use crate::counters::states::{CountBits, Field, States};

const SURE: Field = Field { offset: 8, width: 1 };
const SLOT: Field = Field { offset: 16, width: 4 };

/// A schedule whose slot the test sets.
struct ByHand;

impl NodeLogic for ByHand {
    fn step(&self, _: &States, _: bool, next: &mut [u64]) {
        SLOT.set(next, 0);
    }

    fn build(&self, node: &mut NodeBuilder) -> Expr {
        node.register("slot", SLOT)
    }
}

/// The states of the correct nodes, in order.
type Configs = BTreeSet<Vec<u64>>;

struct Game {
    vote: Vote,
    faulty: Vec<usize>,
    voters: Vec<Voter>,
}

impl Game {
    fn new(vote: Vote, faulty: Vec<usize>) -> Self {
        let core = (0..vote.voters).collect_vec();
        let voter = |node| Voter {
            vote,
            node,
            core: core.clone(),
            schedule: Box::new(ByHand),
            slot: CountBits::packed(SLOT),
            sure: SURE,
        };
        let voters = (0..vote.voters).filter(|node| !faulty.contains(node)).map(voter).collect();
        Self { vote, faulty, voters }
    }

    fn values(&self) -> std::ops::Range<u64> {
        0..1 << self.vote.value().width
    }

    fn everything(&self) -> Configs {
        let states = self.values().flat_map(|value| [value, value | 1 << SURE.offset]);
        self.voters.iter().map(|_| states.clone()).multi_cartesian_product().collect()
    }

    fn agreement(&self, value: u64) -> Vec<u64> {
        vec![value | 1 << SURE.offset; self.voters.len()]
    }

    fn choices(&self, config: &[u64], voter: &Voter, slot: usize) -> BTreeSet<u64> {
        let mut seen = States::zeros(self.vote.voters, 64);
        self.voters
            .iter()
            .zip(config)
            .for_each(|(other, &state)| seen.of_mut(other.node)[0] = state);
        seen.set(voter.node, SLOT, slot as u64);
        let lies = self.faulty.iter().map(|_| self.values()).multi_cartesian_product();
        let outcome = |lies: Vec<u64>| {
            self.faulty.iter().zip(lies).for_each(|(&liar, lie)| seen.of_mut(liar)[0] = lie);
            let mut next = [seen.of(voter.node)[0]];
            voter.step(&seen, false, &mut next);
            next[0]
        };
        lies.map(outcome).collect()
    }

    fn after(&self, configs: &Configs, slot: usize) -> Configs {
        let choices = |config: &Vec<u64>| {
            self.voters.iter().map(|voter| self.choices(config, voter, slot)).collect_vec()
        };
        let boxes: BTreeSet<_> = configs.iter().map(choices).collect();
        boxes
            .iter()
            .flat_map(|choices| {
                choices.iter().map(|set| set.iter().copied()).multi_cartesian_product()
            })
            .collect()
    }

    fn turn_brings_agreement(&self, king: usize) -> bool {
        let length = self.vote.steps().len();
        let end = (king * length..(king + 1) * length)
            .fold(self.everything(), |configs, slot| self.after(&configs, slot));
        end.is_subset(&(0..=self.vote.modulus.last).map(|value| self.agreement(value)).collect())
    }
}

fn games() -> impl Iterator<Item = Game> {
    [(4, 1, 2), (4, 1, 3), (4, 1, 5), (4, 1, 8), (5, 1, 3), (7, 2, 2), (2, 0, 3)]
        .into_iter()
        .flat_map(|(voters, faults, counts)| {
            let vote = Vote::new(voters, faults, Modulus::new(counts).unwrap());
            // Nodes past the kings are all alike.
            let candidates = 0..voters.min(kings(faults) + faults);
            candidates.combinations(faults).map(move |faulty| Game::new(vote, faulty))
        })
}

#[test]
fn a_correct_kings_turn_brings_agreement_and_a_faulty_kings_need_not() {
    for game in games() {
        for king in 0..kings(game.vote.faults) {
            let correct = !game.faulty.contains(&king);
            assert_eq!(
                game.turn_brings_agreement(king),
                correct,
                "{:?}, king {king}, faulty {:?}",
                game.vote,
                game.faulty
            );
        }
    }
}

#[test]
fn agreement_lasts_whatever_slot_each_node_believes_in() {
    for game in games() {
        for (value, slot) in (0..=game.vote.modulus.last).cartesian_product(0..1 << SLOT.width) {
            let due =
                game.agreement(((u128::from(value) + 1) % game.vote.modulus.counts()) as u64)[0];
            for voter in &game.voters {
                assert_eq!(
                    game.choices(&game.agreement(value), voter, slot),
                    BTreeSet::from([due])
                );
            }
        }
    }
}
