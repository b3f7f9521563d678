//! Configurations, numbered.
//!
//! Nodes come in consecutive blocks, and the nodes of a block are interchangeable. A configuration
//! is then one tally for each block: how many of its nodes are in each state. With blocks of one
//! node this is the plain vector of states, numbered in base s with node 0 most significant.

use std::ops::Range;

use itertools::Itertools;

/// How many nodes of a block are in each state.
pub type StateTally = Vec<u8>;

/// A set of states, one bit for each.
pub type StateSet = u16;

/// All configurations of some blocks. A block may be empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Space {
    states: usize,
    sizes: Vec<usize>,
    /// For each block, its tallies from "all in state 0" on. The position is the tally's rank.
    tallies: Vec<Vec<StateTally>>,
    strides: Vec<usize>,
    len: usize,
}

impl Space {
    /// The number of configurations, saturating, without building anything.
    pub fn size_of(sizes: &[usize], states: usize) -> u128 {
        let tallies = |size: usize| {
            (1..states as u128).fold(1, |ways: u128, k| ways.saturating_mul(size as u128 + k) / k)
        };
        sizes.iter().fold(1, |product, &size| product.saturating_mul(tallies(size)))
    }

    /// Callers check [`Space::size_of`] against their limit first.
    pub fn new(sizes: &[usize], states: usize) -> Self {
        let tallies_of = |&size: &usize| {
            let sorted_states = (0..states as u8).combinations_with_replacement(size);
            sorted_states.map(|members| tally(&members, states)).collect_vec()
        };
        let tallies = sizes.iter().map(tallies_of).collect_vec();
        let mut strides = vec![0; sizes.len()];
        let mut len = 1;
        for block in (0..sizes.len()).rev() {
            strides[block] = len;
            len *= tallies[block].len();
        }
        Self { states, sizes: sizes.to_vec(), tallies, strides, len }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn states(&self) -> usize {
        self.states
    }

    /// The number of nodes in each block.
    pub fn sizes(&self) -> &[usize] {
        &self.sizes
    }

    pub fn nodes(&self) -> usize {
        self.sizes.iter().sum()
    }

    /// The nodes of a block.
    pub fn members(&self, block: usize) -> Range<usize> {
        let first = self.sizes[..block].iter().sum();
        first..first + self.sizes[block]
    }

    pub fn block_of(&self, node: usize) -> usize {
        let ends = self.sizes.iter().scan(0, |end, size| {
            *end += size;
            Some(*end)
        });
        ends.take_while(|&end| end <= node).count()
    }

    /// A block's tallies, by rank.
    pub fn tallies(&self, block: usize) -> &[StateTally] {
        &self.tallies[block]
    }

    /// What one step in the rank of a block's tally adds to a configuration's number.
    pub fn stride(&self, block: usize) -> usize {
        self.strides[block]
    }

    /// The rank of a block's tally in a configuration.
    pub fn rank_in(&self, config: usize, block: usize) -> usize {
        config / self.strides[block] % self.tallies[block].len()
    }

    pub fn tally_in(&self, config: usize, block: usize) -> &StateTally {
        &self.tallies[block][self.rank_in(config, block)]
    }

    /// What a block's tally adds to a configuration's number.
    pub fn term(&self, block: usize, tally: &[u8]) -> usize {
        self.tallies[block].partition_point(|other| other.as_slice() > tally) * self.strides[block]
    }

    /// The number of the configuration in which node i is in state `states[i]`.
    pub fn index_of(&self, states: &[u8]) -> usize {
        let mut rest = states;
        let mut index = 0;
        for (block, &size) in self.sizes.iter().enumerate() {
            let (members, later) = rest.split_at(size);
            index += match members {
                [only] => usize::from(*only) * self.strides[block],
                _ => self.term(block, &tally(members, self.states)),
            };
            rest = later;
        }
        index
    }

    /// One vector of states with this configuration: the one that rises within each block.
    pub fn states_of(&self, config: usize) -> Vec<u8> {
        let tallies = (0..self.sizes.len()).map(|block| self.tally_in(config, block));
        let runs = tallies.flat_map(|tally| (0u8..).zip(tally));
        runs.flat_map(|(state, &count)| std::iter::repeat_n(state, count.into())).collect()
    }

    /// The configuration with every node in one state.
    pub fn uniform(&self, state: u8) -> usize {
        self.index_of(&vec![state; self.nodes()])
    }
}

/// Counts how many of `members` are in each state.
pub fn tally(members: &[u8], states: usize) -> StateTally {
    let mut tally = vec![0; states];
    for &state in members {
        tally[usize::from(state)] += 1;
    }
    tally
}
