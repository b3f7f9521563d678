//! One node of the quick counter: the model and the circuit.

use itertools::Itertools;

use super::relays::{RelayModel, Relays};
use crate::circuit::Expr;
use crate::counters::consensus::{PhaseKing, PhaseKingNode};
use crate::counters::construction::NodeLogic;
use crate::counters::follower::bitwise_vote;
use crate::counters::modulus::Modulus;
use crate::counters::needs::Needs;
use crate::counters::node::NodeBuilder;
use crate::counters::states::{Field, States};

/// A node's state is its value, then its flag, then the poll's bits.
#[derive(Clone, Copy, Debug)]
pub struct Quick {
    pub members: usize,
    pub faults: usize,
    pub modulus: Modulus,
    pub poll: Poll,
}

/// The consensus that asks whether n − f nodes are sure.
#[derive(Clone, Copy, Debug)]
pub enum Poll {
    Relays(Relays),
    /// A node's first opinion is whether it saw n − f flags a round ago.
    Kings(PhaseKing),
}

impl Quick {
    pub fn new(needs: &Needs, relays: bool) -> Self {
        let (members, faults, modulus) = (needs.smallest_core(), needs.faults, needs.modulus);
        let poll = match relays {
            true => Poll::Relays(Relays { members, faults, offset: modulus.bits() }),
            false => Poll::Kings(PhaseKing::with_one_decree(needs, modulus.bits() + 1)),
        };
        Self { members, faults, modulus, poll }
    }

    pub fn value(&self) -> Field {
        Field::new(0, self.modulus.bits())
    }

    pub fn sure(&self) -> Field {
        Field::bit(self.modulus.bits())
    }

    /// L: the flags of round u restart the nodes, or not, in round u + L.
    pub fn latency(&self) -> usize {
        match self.poll {
            Poll::Relays(relays) => relays.latency(),
            Poll::Kings(kings) => kings.rounds() + 1,
        }
    }

    pub fn bound(&self) -> u128 {
        3 * self.latency() as u128 - 1
    }

    /// Sets the flag, and fills the poll as it is when all have long been sure.
    pub fn make_sure(&self, state: &mut [u64]) {
        self.sure().set(state, 1);
        match &self.poll {
            Poll::Relays(relays) => relays.fill_with_ones(state),
            Poll::Kings(kings) => kings.fill_with_ones(state),
        }
    }

    pub fn quorum(&self) -> usize {
        self.members - self.faults
    }

    /// With one fault, f + 1 sure nodes are a majority of a node's three neighbours, so it need not
    /// look at their flags. And it has a quorum just when it has that majority's value.
    fn follows_plain_majority(&self) -> bool {
        self.faults == 1
    }
}

pub struct QuickNode {
    quick: Quick,
    node: usize,
    core: Vec<usize>,
    /// The node's position in the core.
    member: usize,
    /// From the next node on, so that all nodes' logic is alike.
    others: Vec<usize>,
    relays: Option<RelayModel>,
}

impl QuickNode {
    pub fn new(quick: Quick, node: usize, core: &[usize]) -> Self {
        let member = core.iter().position(|&own| own == node).expect("the node is in the core");
        let others = [&core[member + 1..], &core[..member]].concat();
        let relays = match quick.poll {
            Poll::Relays(relays) => Some(relays.model(member, core)),
            Poll::Kings(_) => None,
        };
        Self { quick, node, core: core.to_vec(), member, others, relays }
    }

    fn others(&self) -> impl Iterator<Item = usize> {
        self.others.iter().copied()
    }

    fn pipeline(&self, stages: PhaseKing) -> PhaseKingNode<'_> {
        PhaseKingNode { stages, node: self.node, core: &self.core }
    }

    /// The value that the node keeps, and whether it has a quorum.
    fn build_choice(&self, value: &Expr, sure: &Expr, node: &mut NodeBuilder) -> (Expr, Expr) {
        let quick = &self.quick;
        let values = self.others().map(|other| node.heard(other, quick.value())).collect_vec();
        if quick.follows_plain_majority() {
            node.comment(
                "A quorum is the majority's value, bit by bit. A node that is not sure takes it.",
            );
            let ones = node.tally("ones", values);
            // One LUT a bit then serves both the quorum and the choice.
            let differs = node.module.kept_wire("differs", ones.at_least(2) ^ value);
            let quorum = node.wire("quorum", differs.is(0));
            return (sure.choose(value, &(value ^ &differs)), quorum);
        }
        node.comment(format!(
            "A quorum is {} nodes, this one included, for each bit.",
            quick.quorum()
        ));
        let ones = node.tally("ones", values.clone());
        let few_zeros = ones.at_least(quick.quorum() - 1);
        let few_ones = !&ones.at_least(quick.faults + 1);
        let backed = node.wire("backed", (value & &few_zeros) | &(!value & &few_ones));
        let quorum = node.wire("quorum", (!&backed).is(0));

        node.comment(
            "Without one, a node that is not sure takes each bit that more than f sure nodes send.",
        );
        let if_sure = |(other, value): (usize, &Expr)| {
            node.heard(other, quick.sure()).choose(value, &value.like(0))
        };
        let sure_values = self.others().zip(&values).map(if_sure).collect();
        let sure_ones = node.tally("sure_ones", sure_values);
        ((sure | &quorum).choose(value, &sure_ones.at_least(quick.faults + 1)), quorum)
    }
}

impl NodeLogic for QuickNode {
    fn step(&self, seen: &States, _: bool, next: &mut [u64]) {
        let quick = &self.quick;
        let (value, sure) = (quick.value(), quick.sure());
        let is_sure = |node: &usize| seen.get(*node, sure) == 1;
        let own = seen.get(self.node, value);
        let differences = self.others().map(|other| seen.get(other, value) ^ own);
        let quorum = bitwise_vote(differences, quick.faults + 1) == 0;
        let voters = self.others().filter(|other| quick.follows_plain_majority() || is_sure(other));
        let kept = match quorum || is_sure(&self.node) {
            true => own,
            false => bitwise_vote(voters.map(|voter| seen.get(voter, value)), quick.faults + 1),
        };
        let goes_on = match quick.poll {
            Poll::Relays(_) => self.relays.as_ref().is_some_and(|relays| relays.step(seen, next)),
            Poll::Kings(stages) => {
                let enough = self.core.iter().copied().filter(is_sure).count() >= quick.quorum();
                stages.proposal().set(next, enough.into());
                self.pipeline(stages).step(seen, next)
            }
        };
        value.set(next, if goes_on { quick.modulus.after(kept) } else { 0 });
        sure.set(next, (quorum || !goes_on).into());
    }

    fn build(&self, node: &mut NodeBuilder) -> Expr {
        let quick = &self.quick;
        let (value, sure) =
            (node.register("value", quick.value()), node.register("sure", quick.sure()));
        let goes_on = match quick.poll {
            Poll::Relays(relays) => relays.build(self.member, &self.core, &sure, node),
            Poll::Kings(stages) => {
                let (proposal, decided) = self.pipeline(stages).build(node);
                node.comment(format!("Propose to go on if {} nodes are sure.", quick.quorum()));
                let flags =
                    node.tally("flags", node.heard_from_all(&self.core, quick.sure(), &sure));
                node.each_round(&proposal, flags.at_least(quick.quorum()));
                decided
            }
        };
        let restart = node.wire("restart", !&goes_on);
        let (kept, quorum) = self.build_choice(&value, &sure, node);
        let kept = node.wire("kept", kept);
        let next = quick.modulus.build_after_or_zero(&kept, Some(restart.clone()));
        node.each_round(&value, next);
        node.each_round(&sure, quorum | &restart);
        value
    }
}
