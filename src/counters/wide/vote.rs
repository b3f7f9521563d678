//! A phase-king vote on a value that rises by one in every round.
//!
//! The steps follow Lenzen, Rybicki and Suomela (PODC 2015), with two savings. An unset value is
//! sent as 0, so that the flag need not be sent. And the king votes bit by bit, so that no node
//! compares any two values but its own and another. `docs/constructions.md` has the proof.

use itertools::Itertools;

use crate::circuit::Expr;
use crate::counters::construction::NodeLogic;
use crate::counters::follower::bitwise_vote;
use crate::counters::modulus::Modulus;
use crate::counters::node::NodeBuilder;
use crate::counters::states::{CountBits, Field, States};

/// One round of a king's turn. A *quorum* is n − f nodes with the node's own value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VoteStep {
    /// Be sure on a quorum, and without one drop to 0. Sure nodes then all have the same value.
    Check,
    /// Stay sure only on another quorum. The king takes each bit that more than f nodes have.
    Confirm,
    /// For n > 4f, in place of both: be sure on a quorum. The king takes each majority bit.
    Poll,
    /// If not sure, take the king's value. Then be sure.
    Follow,
}

/// One of f + 1 kings is correct. Even without faults there are two, so that every node has a
/// king to follow and the circuit needs no special case.
pub fn kings(faults: usize) -> usize {
    (faults + 1).max(2)
}

#[derive(Clone, Copy, Debug)]
pub struct Vote {
    pub voters: usize,
    pub faults: usize,
    pub modulus: Modulus,
}

impl Vote {
    pub fn new(voters: usize, faults: usize, modulus: Modulus) -> Self {
        Self { voters, faults, modulus }
    }

    pub fn value(&self) -> Field {
        Field { offset: 0, width: self.modulus.bits() }
    }

    /// The steps of one king's turn.
    pub fn steps(&self) -> &'static [VoteStep] {
        if self.voters > 4 * self.faults {
            &[VoteStep::Poll, VoteStep::Follow]
        } else {
            &[VoteStep::Check, VoteStep::Confirm, VoteStep::Follow]
        }
    }

    /// The rounds of all turns. In any later slot, nodes just count.
    pub fn slots(&self) -> usize {
        kings(self.faults) * self.steps().len()
    }

    /// The king, as a position in the core, and the step of a slot.
    pub fn turn_at(&self, slot: u64) -> Option<(usize, VoteStep)> {
        let (slot, steps) = (slot as usize, self.steps());
        (slot < self.slots()).then(|| (slot / steps.len(), steps[slot % steps.len()]))
    }

    pub fn quorum(&self) -> usize {
        self.voters - self.faults
    }

    /// How many ones make the king take a one.
    fn kings_threshold(&self) -> usize {
        if self.steps().contains(&VoteStep::Poll) { self.voters / 2 + 1 } else { self.faults + 1 }
    }
}

pub struct Voter {
    pub vote: Vote,
    pub node: usize,
    pub core: Vec<usize>,
    pub schedule: Box<dyn NodeLogic>,
    pub slot: CountBits,
    pub sure: Field,
}

impl NodeLogic for Voter {
    fn step(&self, seen: &States, coin: bool, next: &mut [u64]) {
        let value = self.vote.value();
        let (own, was_sure) = (value.get(next), self.sure.get(next) == 1);
        let values = || self.core.iter().map(|&voter| seen.get(voter, value));
        let quorum = || values().filter(|&other| other == own).count() >= self.vote.quorum();
        let proposal = |king: usize| match self.core[king] == self.node {
            true => bitwise_vote(values(), self.vote.kings_threshold()),
            false => own,
        };
        let (kept, sure) = match self.vote.turn_at(self.slot.get(next)) {
            None => (Some(own), was_sure),
            Some((_, VoteStep::Check)) => (quorum().then_some(own), quorum()),
            Some((king, VoteStep::Confirm)) => (Some(proposal(king)), was_sure && quorum()),
            Some((king, VoteStep::Poll)) => (Some(proposal(king)), quorum()),
            Some((king, VoteStep::Follow)) => {
                (Some(if was_sure { own } else { seen.get(self.core[king], value) }), true)
            }
        };
        self.schedule.step(seen, coin, next);
        value.set(next, kept.map_or(0, |kept| self.vote.modulus.after(kept)));
        self.sure.set(next, sure.into());
    }

    fn build(&self, node: &mut NodeBuilder) -> Expr {
        let field = self.vote.value();
        let value = node.register("value", field);
        let sure = node.register("sure", self.sure);
        let slot = self.schedule.build(node);

        node.comment("The schedule's count says which step of which king's turn this is.");
        let slot = node.wire("slot", slot);
        let turns = (0..self.vote.slots() as u64)
            .filter_map(|at| Some((at, self.vote.turn_at(at)?)))
            .collect_vec();
        let mut during = |name: &str, wanted: VoteStep| {
            let slots =
                turns.iter().filter(|(_, (_, step))| *step == wanted).map(|(at, _)| slot.is(*at));
            slots.reduce(|a, b| a | &b).map(|any| node.wire(name, any))
        };
        let checking = during("checking", VoteStep::Check);
        let confirming = during("confirming", VoteStep::Confirm);
        let polling = during("polling", VoteStep::Poll);
        let following = during("following", VoteStep::Follow);

        let quorum = self.vote.quorum();
        node.comment(format!(
            "A quorum is {quorum} nodes, this one included, with this node's value."
        ));
        let others = self.core.iter().filter(|&&voter| voter != self.node);
        let matches = others.map(|&voter| node.heard(voter, field).equals(&value)).collect();
        let matching = node.tally("matching", matches);
        let quorum = node.wire("quorum", matching.at_least(quorum - 1));

        node.comment(
            "A king votes on each bit in its own turn. A node that is not sure follows the king.",
        );
        let mut kept = value.clone();
        for &(at, (king, step)) in turns.iter().rev() {
            let king = self.core[king];
            if step == VoteStep::Follow && king != self.node {
                let follows = node.wire(format!("follows_{king}"), slot.is(at) & &!&sure);
                kept = follows.choose(&node.heard(king, field), &kept);
            } else if matches!(step, VoteStep::Confirm | VoteStep::Poll) && king == self.node {
                let ones = node.tally("ones", node.heard_from_all(&self.core, field, &value));
                let voted = node.wire("voted", ones.at_least(self.vote.kings_threshold()));
                kept = slot.is(at).choose(&voted, &kept);
            }
        }
        let kept = node.wire("kept", kept);
        let drops = checking.as_ref().map(|checking| node.wire("drops", checking & &!&quorum));
        let next = self.vote.modulus.build_after_or_zero(&kept, drops);
        node.each_round(&value, next);

        let updates = [
            (following, sure.like(1)),
            (confirming, &sure & &quorum),
            (checking.or(polling), quorum),
        ];
        let updates = updates.into_iter().filter_map(|(when, becomes)| Some((when?, becomes)));
        node.each_round(
            &sure,
            updates
                .fold(sure.clone(), |otherwise, (when, becomes)| when.choose(&becomes, &otherwise)),
        );
        value
    }
}
