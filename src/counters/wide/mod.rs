//! The wide counter: a small self-stabilising schedule drives a phase-king vote on the whole count.
//!
//! A node's state is its value, then the schedule's bits, then the vote's private flag.

mod attacks;
mod lemmas;
#[cfg(test)]
mod tests;
mod vote;

pub use vote::{Vote, kings};

use super::chain::Chain;
use super::consensus;
use crate::Result;
use crate::circuit::bits;
use crate::counters::adversary::{Adversary, Lineup};
use crate::counters::construction::{Construction, Guarantee, NodeLogic, Recipe, StateLayout};
use crate::counters::lemma::Lemma;
use crate::counters::needs::{ChosenTable, Needs};
use crate::counters::states::{CountBits, Field};

inventory::submit!(Recipe {
    name: "wide",
    summary: "A short counter schedules a vote on the whole value: any modulus, with a bound that ignores the width",
    plan,
});

fn plan(needs: &Needs) -> Result<Box<dyn Construction>> {
    if !needs.has_table() {
        return Ok(consensus::scheduled(needs));
    }
    let table = needs.table()?;
    let vote = Vote::new(table.table.nodes(), needs.faults, needs.modulus);
    let layers = bits::width_of(vote.slots() as u64 - 1);
    let chain = Chain::new(table, needs.modulus.bits(), layers);
    // At worst the chain recovers just after the only correct king's phase has begun.
    let waiting = (1 << layers) - 1;
    let bound = chain.bound() + waiting + vote.steps().len() as u128;
    let explanation = format!(
        "A {layers}-bit chain of {} recovers within {} rounds and schedules a vote on the whole count. \
         A correct king's turn starts within {waiting} more and takes {}, which makes {bound}.",
        chain.table().map(ChosenTable::describe).unwrap_or_default(),
        chain.bound(),
        vote.steps().len(),
    );
    Ok(Box::new(Wide { vote, schedule: Box::new(chain), bound, explanation }))
}

pub struct Wide {
    pub vote: Vote,
    /// Its count is the vote's slot, and its bits lie above the value.
    pub schedule: Box<dyn Construction>,
    pub bound: u128,
    pub explanation: String,
}

impl Wide {
    fn flag(&self) -> Field {
        Field::bit(self.schedule.shape().state_bits)
    }
}

impl Construction for Wide {
    fn shape(&self) -> StateLayout {
        let count = CountBits::packed(self.vote.value());
        StateLayout { state_bits: self.flag().offset + 1, count, ..self.schedule.shape() }
    }

    fn guarantee(&self) -> Guarantee {
        Guarantee::Within(self.bound)
    }

    fn explanation(&self) -> String {
        self.explanation.clone()
    }

    fn program(&self, node: usize, core: &[usize]) -> Box<dyn NodeLogic> {
        Box::new(vote::Voter {
            vote: self.vote,
            node,
            core: core.to_vec(),
            schedule: self.schedule.program(node, core),
            slot: self.schedule.shape().count,
            sure: self.flag(),
        })
    }

    fn make_steady(&self, state: &mut [u64]) {
        self.flag().set(state, 1);
    }

    fn attacks(&self) -> &'static [(&'static str, &'static str)] {
        attacks::NAMES
    }

    fn adversary(&self, name: &str, lineup: &Lineup) -> Box<dyn Adversary + '_> {
        Box::new(attacks::Attack::new(self, name, lineup))
    }

    fn table(&self) -> Option<&ChosenTable> {
        self.schedule.table()
    }

    fn lemmas(&self, core: &[usize]) -> Vec<Lemma> {
        lemmas::of_vote(&self.vote, self.schedule.as_ref(), self.flag(), core)
    }
}
