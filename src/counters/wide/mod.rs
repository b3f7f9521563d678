//! The wide counter: a small self-stabilising schedule drives a phase-king vote on the whole count.
//!
//! A node's state is its value, then the schedule's bits, then the vote's private flag.

mod lemmas;
#[cfg(test)]
mod tests;
mod vote;

use vote::VoteStep;
pub use vote::{Vote, kings};

use super::chain::ChainCounter;
use super::value_attacks::{self, ValueAttack};
use crate::Result;
use crate::circuit::bits;
use crate::counters::adversary::{Adversary, Lineup};
use crate::counters::construction::{Construction, Guarantee, NodeLogic, StateLayout};
use crate::counters::lemma::Lemma;
use crate::counters::needs::Needs;
use crate::counters::states::{CountBits, Field};

pub fn plan(needs: &Needs) -> Result<Box<dyn Construction>> {
    let table = needs.table()?;
    let vote = Vote::new(table.table.nodes(), needs.faults, needs.modulus);
    let layers = bits::width_of(vote.slots() as u64 - 1);
    let described = table.describe();
    let chain = ChainCounter::new(table, needs.modulus.bits(), layers);
    // At worst the chain recovers just after the only correct king's phase has begun.
    let waiting = (1 << layers) - 1;
    let bound = chain.bound() + waiting + vote.steps().len() as u128;
    let explanation = format!(
        "A {layers}-bit chain of {} recovers within {} rounds and schedules a vote on the whole count. \
         A correct king's turn starts within {waiting} more and takes {}, which makes {bound}.",
        described,
        chain.bound(),
        vote.steps().len(),
    );
    let flag = Field::bit(needs.first_private_bit(chain.state_layout().state_bits));
    Ok(Box::new(Wide { vote, schedule: Box::new(chain), flag, bound, explanation }))
}

pub struct Wide {
    pub vote: Vote,
    /// Its count is the vote's slot, and its bits lie above the value.
    pub schedule: Box<dyn Construction>,
    /// The private flag that says that a node is sure.
    pub flag: Field,
    pub bound: u128,
    pub explanation: String,
}

impl Construction for Wide {
    fn state_layout(&self) -> StateLayout {
        let count = CountBits::packed(self.vote.value());
        StateLayout { state_bits: self.flag.offset + 1, count, ..self.schedule.state_layout() }
    }

    fn guarantee(&self) -> Guarantee {
        Guarantee::Within(self.bound)
    }

    fn explanation(&self) -> String {
        self.explanation.clone()
    }

    fn logic(&self, node: usize, core: &[usize]) -> Box<dyn NodeLogic> {
        Box::new(vote::Voter {
            vote: self.vote,
            node,
            core: core.to_vec(),
            schedule: self.schedule.logic(node, core),
            slot: self.schedule.state_layout().count,
            sure: self.flag,
        })
    }

    fn make_steady(&self, state: &mut [u64]) {
        self.flag.set(state, 1);
    }

    fn attacks(&self) -> &'static [(&'static str, &'static str)] {
        value_attacks::NAMES
    }

    fn adversary(&self, name: &str, lineup: &Lineup) -> Box<dyn Adversary + '_> {
        let (vote, slot) = (self.vote, self.schedule.state_layout().count);
        let on_schedule = self.schedule.adversary("worst", lineup);
        let attack = ValueAttack::new(
            self,
            (vote.modulus, vote.faults),
            self.flag,
            on_schedule,
            name,
            lineup,
        );
        Box::new(attack.with_kings(move |state| {
            matches!(vote.turn_at(slot.get(state)), Some((_, VoteStep::Follow)))
        }))
    }

    fn lemmas(&self, core: &[usize]) -> Vec<Lemma> {
        lemmas::of_vote(&self.vote, self.schedule.as_ref(), self.flag, core)
    }
}
