//! What every construction provides.
//!
//! A construction runs on a *core*: nodes that all hear each other. [`Design`](super::Design) adds
//! any further nodes. One rule ties model and circuit together: a node's state is one bit vector,
//! and the node sends the low W bits of it.

use rand::Rng;

use super::adversary::{Adversary, Lineup};
use super::lemma::Lemma;
use super::needs::{ChosenTable, Needs};
use super::node::NodeBuilder;
use super::states::{CountBits, Random, States};
use crate::Result;
use crate::circuit::Expr;

/// A construction as `--counter` knows it. Its module registers it with `inventory::submit!`.
pub struct Recipe {
    pub name: &'static str,
    pub summary: &'static str,
    pub plan: fn(&Needs) -> Result<Box<dyn Construction>>,
}

inventory::collect!(Recipe);

/// All constructions, by name.
pub fn recipes() -> Vec<&'static Recipe> {
    let mut recipes: Vec<_> = inventory::iter::<Recipe>().collect();
    recipes.sort_by_key(|kind| kind.name);
    recipes
}

/// How soon the correct nodes agree, from any state and under any attack.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Guarantee {
    Within(u128),
    /// A bound on the expected number of rounds, given fair and private coins.
    OnAverage(f64),
}

/// The sizes of a construction.
#[derive(Clone, Copy, Debug)]
pub struct StateLayout {
    pub core: usize,
    pub wire_bits: usize,
    pub state_bits: usize,
    /// At the low end of the bits that are sent, unless the construction is another's schedule.
    pub count: CountBits,
}

pub trait Construction: Send + Sync {
    fn shape(&self) -> StateLayout;

    fn guarantee(&self) -> Guarantee;

    /// How it works and where the guarantee comes from, in a sentence or two.
    fn explanation(&self) -> String;

    /// What `node` runs. It is one of `core`, unless [`Construction::extends_freely`].
    fn program(&self, node: usize, core: &[usize]) -> Box<dyn NodeLogic>;

    /// Whether a further node that hears the whole core can keep the core's guarantee.
    fn extends_freely(&self) -> bool {
        false
    }

    /// Completes a state that has a count and zeros, so that nodes with equal counts stay in step.
    fn make_steady(&self, _state: &mut [u64]) {}

    /// The name and a description of each adversary that knows this construction, `worst` first.
    fn attacks(&self) -> &'static [(&'static str, &'static str)];

    /// One of [`Construction::attacks`].
    fn adversary(&self, name: &str, lineup: &Lineup) -> Box<dyn Adversary + '_>;

    /// The `count` positions in the core that hurt most when faulty. By default all but one of the
    /// first `count + 1`, since those are the kings of a vote.
    fn weak_spots(&self, count: usize, random: &mut Random) -> Vec<usize> {
        first_but_one(count, random)
    }

    /// The 2-counter table inside, if there is one.
    fn table(&self) -> Option<&ChosenTable> {
        None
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

/// The behaviour of one node, written twice on purpose: tests hold the two equal.
pub trait NodeLogic: Send + Sync {
    /// The model of one round. `seen` has the node's own state and what the others send it.
    /// `next` starts as a copy of its own state.
    fn step(&self, seen: &States, coin: bool, next: &mut [u64]);

    /// Adds the registers and logic to a node's module, and returns the count.
    fn build(&self, node: &mut NodeBuilder) -> Expr;
}
