//! The quick counter, in the spirit of Hoch, Dolev and Daliot's digital clock.
//!
//! A node sends its count and a flag, *sure*. Sure nodes hold one count, and the others take it
//! from them. A pipelined consensus asks in every round whether n − f nodes are sure, and on a no
//! all restart from 0. `docs/constructions.md` derives the bound.

mod lemmas;
mod node;
mod relays;
mod stall;
#[cfg(test)]
mod tests;

use super::adversary::{Adversary, Lineup};
use super::construction::{Construction, Guarantee, NodeLogic, StateLayout};
use super::lemma::Lemma;
use super::needs::{Needs, Preference};
use super::states::CountBits;
use super::value_attacks::{self, ValueAttack};
use crate::Result;
use node::{Poll, Quick, QuickNode};
use stall::Stall;

/// Relaying takes a wire for each chain of f nodes: 37 for two faults, but 586 for three.
const MOST_RELAYED_FAULTS: usize = 2;

pub fn plan(needs: &Needs) -> Result<Box<dyn Construction>> {
    needs.refuse_tables("quick", None)?;
    let relays = match needs.prefer {
        Preference::Area => needs.faults <= 1,
        Preference::Speed => needs.faults <= MOST_RELAYED_FAULTS,
    };
    Ok(Box::new(Quick::new(needs, relays)))
}

impl Construction for Quick {
    fn state_layout(&self) -> StateLayout {
        let layout = StateLayout::new(self.members, CountBits::packed(self.value()));
        match &self.poll {
            Poll::Relays(relays) => layout.sending(relays.end()),
            Poll::Kings(kings) => layout.sending(kings.sent_end()).storing(kings.end()),
        }
    }

    fn guarantee(&self) -> Guarantee {
        Guarantee::Within(self.bound())
    }

    fn explanation(&self) -> String {
        let (members, latency) = (self.members, self.latency());
        let how = match self.poll {
            Poll::Relays(_) => "by relaying their flags",
            Poll::Kings(_) => "by a pipelined phase-king vote",
        };
        format!(
            "{members} nodes take the count of those that are sure of it, and decide {how} whether too few \
             are, so that all must restart. A decision takes L = {latency} rounds, and the last restart comes \
             by round 3L - 1 = {}.",
            self.bound()
        )
    }

    fn logic(&self, node: usize, core: &[usize]) -> Box<dyn NodeLogic> {
        Box::new(QuickNode::new(*self, node, core))
    }

    fn make_steady(&self, state: &mut [u64]) {
        self.make_sure(state);
    }

    fn attacks(&self) -> &'static [(&'static str, &'static str)] {
        value_attacks::NAMES
    }

    fn adversary(&self, name: &str, lineup: &Lineup) -> Box<dyn Adversary + '_> {
        let on_flags = Box::new(Stall::new(self, lineup));
        let counting = (self.modulus, self.faults);
        Box::new(ValueAttack::new(self, counting, self.sure(), on_flags, name, lineup))
    }

    fn lemmas(&self, core: &[usize]) -> Vec<Lemma> {
        lemmas::of_quick(self, core)
    }

    /// A node that is sure of a wrong count finds no quorum, and takes the others' a round later. Its
    /// own stages of a phase-king pipeline can first restart it, which costs one more.
    fn rejoin(&self) -> Option<u128> {
        match &self.poll {
            _ if self.faults == 0 => None,
            Poll::Relays(_) => Some(2),
            Poll::Kings(_) => Some(3),
        }
    }
}
