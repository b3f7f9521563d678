//! What every construction provides.
//!
//! A construction runs on a *core*: nodes that all hear each other. [`Design`](super::Design) adds
//! any further nodes. One rule ties model and circuit together: a node's state is one bit vector,
//! and the node sends the low W bits of it.

use rand::Rng;

use super::adversary::{Adversary, Cast};
use super::needs::{ChosenTable, Needs};
use super::node::NodeBuilder;
use super::shortcut::Shortcut;
use super::states::{CountBits, Random, States};
use crate::Result;
use crate::circuit::Expr;

/// A construction as `--counter` knows it. Its module registers it with `inventory::submit!`.
pub struct Kind {
    pub name: &'static str,
    pub summary: &'static str,
    pub plan: fn(&Needs) -> Result<Box<dyn Construction>>,
}

inventory::collect!(Kind);

/// All constructions, by name.
pub fn kinds() -> Vec<&'static Kind> {
    let mut kinds: Vec<_> = inventory::iter::<Kind>().collect();
    kinds.sort_by_key(|kind| kind.name);
    kinds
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
pub struct Shape {
    pub core: usize,
    pub wire_bits: usize,
    pub state_bits: usize,
    /// At the low end of the bits that are sent, unless the construction is another's schedule.
    pub count: CountBits,
}

/// A vote in which the members of the core are king one after the other.
#[derive(Clone, Copy, Debug)]
pub struct Voting {
    /// The schedule's count, which is 0 in the first round of the first turn.
    pub slot: CountBits,
    /// The rounds of one king's turn.
    pub turn: usize,
    /// The bit of the state that says that a node is sure of its count.
    pub sure: usize,
}

pub trait Construction: Send + Sync {
    fn shape(&self) -> Shape;

    fn guarantee(&self) -> Guarantee;

    /// How it works and where the guarantee comes from, in a sentence or two.
    fn explanation(&self) -> String;

    /// What `node` runs. It is one of `core`, unless [`Construction::extends_freely`].
    fn program(&self, node: usize, core: &[usize]) -> Box<dyn Program>;

    /// Whether a further node that hears the whole core can keep the core's guarantee.
    fn extends_freely(&self) -> bool {
        false
    }

    /// A faster way than the programs to step a network that is all core.
    fn shortcut(&self) -> Option<Shortcut> {
        None
    }

    /// Completes a state that has a count and zeros, so that nodes with equal counts stay in step.
    fn make_steady(&self, _state: &mut [u64]) {}

    /// The name and a description of each adversary that knows this construction, `worst` first.
    fn attacks(&self) -> &'static [(&'static str, &'static str)];

    /// One of [`Construction::attacks`].
    fn adversary(&self, name: &str, cast: &Cast) -> Box<dyn Adversary + '_>;

    /// The `count` positions in the core that hurt most when faulty. By default all but one of the
    /// first `count + 1`, since those are the kings of a vote.
    fn weak_spots(&self, count: usize, random: &mut Random) -> Vec<usize> {
        first_but_one(count, random)
    }

    /// The 2-counter table inside, if there is one.
    fn table(&self) -> Option<&ChosenTable> {
        None
    }

    /// How the count is voted on, so that schedule and vote can be proved apart.
    fn voting(&self) -> Option<Voting> {
        None
    }

    /// Where the state holds a chain of that table, so that it can be proved layer by layer.
    fn chain(&self) -> Option<CountBits> {
        None
    }
}

pub fn first_but_one(count: usize, random: &mut Random) -> Vec<usize> {
    let spared = random.random_range(0..=count);
    (0..=count).filter(|&member| member != spared).collect()
}

/// The behaviour of one node, written twice on purpose: tests hold the two equal.
pub trait Program: Send + Sync {
    /// The model of one round. `seen` has the node's own state and what the others send it.
    /// `next` starts as a copy of its own state.
    fn step(&self, seen: &States, coin: bool, next: &mut [u64]);

    /// Adds the registers and logic to a node's module, and returns the count.
    fn build(&self, node: &mut NodeBuilder) -> Expr;
}
