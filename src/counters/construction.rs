//! What every construction provides.

use rand::Rng;

use super::adversary::{Adversary, Lineup, TwoFaced};
use super::lemma::Lemma;
use super::node::NodeBuilder;
use super::states::{CountBits, States};
use crate::circuit::Expr;
use crate::random::Random;

/// How soon the correct nodes agree, from any state and under any attack.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Guarantee {
    /// After this many rounds they show one count, which rises by one in every round.
    Within(u128),
    /// A bound on the expected number of rounds, given fair and private coins. Nodes with this
    /// guarantee get a `coin` input.
    OnAverage(f64),
}

/// The sizes of a construction.
///
/// A node's flip-flops are one vector of bits, its *state*, and it sends the low bits of that.
#[derive(Clone, Copy, Debug)]
pub struct StateLayout {
    pub(crate) core: usize,
    pub(crate) wire_bits: usize,
    pub(crate) state_bits: usize,
    /// Within the bits that are sent, unless the construction is another's schedule.
    pub(crate) count: CountBits,
}

impl StateLayout {
    /// `core` nodes that hold and send their count, and nothing else. The count starts at bit 0.
    pub fn new(core: usize, count: CountBits) -> Self {
        let end = count.position(count.bits);
        Self { core, wire_bits: end, state_bits: end, count }
    }

    /// A node sends this many of its bits in all.
    pub fn sending(self, wire_bits: usize) -> Self {
        Self { wire_bits, state_bits: self.state_bits.max(wire_bits), ..self }
    }

    /// A node's state has this many bits in all. Those that it does not send are private.
    pub fn storing(self, state_bits: usize) -> Self {
        Self { state_bits, ..self }
    }
}

/// A way to build a counter.
///
/// It runs on a *core*: nodes that all hear each other. Any further nodes of a design follow the
/// core's count, and the construction need not know of them.
pub trait Construction: Send + Sync {
    /// The size of the core, and where a node keeps its count.
    fn state_layout(&self) -> StateLayout;

    /// What it claims. Nothing takes that on trust: simulation and proof check it.
    fn guarantee(&self) -> Guarantee;

    /// How it works and where the guarantee comes from, in a sentence or two for the report.
    fn explanation(&self) -> String;

    /// What `node` runs. `core` has the numbers of the core's nodes, rising. `node` is one of them,
    /// unless [`Construction::extends_freely`].
    fn logic(&self, node: usize, core: &[usize]) -> Box<dyn NodeLogic>;

    /// Whether a further node that hears the whole core can run [`Construction::logic`] too, and so
    /// keep the core's guarantee.
    fn extends_freely(&self) -> bool {
        false
    }

    /// Completes a state that has a count and zeros, so that nodes with equal counts stay in step.
    fn make_steady(&self, _state: &mut [u64]) {}

    /// The name and a description of each adversary that knows this construction, `worst` first.
    fn attacks(&self) -> &'static [(&'static str, &'static str)] {
        &[]
    }

    /// One of [`Construction::attacks`]. Some node of the core is correct.
    fn adversary(&self, _name: &str, _lineup: &Lineup) -> Box<dyn Adversary + '_> {
        Box::new(TwoFaced)
    }

    /// The `count` positions in the core that hurt most when faulty. By default all but one of the
    /// first `count + 1`, since those are the kings of a vote.
    fn weak_spots(&self, count: usize, random: &mut Random) -> Vec<usize> {
        first_but_one(count, random)
    }

    /// Steps by which the prover can reach the guarantee, where one proof of the whole is too large.
    /// `core` has the nodes that run the construction. The prover checks each, and trusts none.
    fn lemmas(&self, _core: &[usize]) -> Vec<Lemma> {
        Vec::new()
    }

    /// After one node's flip-flops are scrambled in a network that has recovered, and has no other
    /// fault, that node is right again within this many rounds. `None` if nothing is claimed.
    fn rejoin(&self) -> Option<u128> {
        None
    }
}

pub fn first_but_one(count: usize, random: &mut Random) -> Vec<usize> {
    let spared = random.random_range(0..=count);
    (0..=count).filter(|&member| member != spared).collect()
}

/// The behaviour of one node, written twice on purpose: the [conformance kit](crate::conformance)
/// holds the two equal.
pub trait NodeLogic: Send + Sync {
    /// The model of one round. `seen` has the node's own state and what the others send it; of those,
    /// read only the bits that are sent. `next` starts as a copy of its own state.
    fn step(&self, seen: &States, coin: bool, next: &mut [u64]);

    /// Adds the registers and logic to a node's module, and returns the count.
    fn build(&self, node: &mut NodeBuilder) -> Expr;
}
