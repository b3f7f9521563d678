//! The successors of a vertex as a bit mask over the configurations.

use std::collections::BTreeMap;

use crate::synth::space::{Movers, OpenGraph};
use crate::table::{StateSet, StateTally};

pub type Mask<const W: usize> = [u64; W];

/// Above this many states, the key of a block's movers would not fit its integer.
pub const MOST_STATES: usize = 8;

pub struct Successors<'a, const W: usize> {
    open: &'a OpenGraph,
    /// The configurations of each vertex.
    pub members: Box<[Mask<W>]>,
    /// For each vertex, its blocks that have a correct node.
    factors: Box<[Box<[Factor]>]>,
    /// For each block and rank, the configurations that have this tally.
    with_tally: Vec<Vec<Mask<W>>>,
    /// For each block of one correct node and set of states, the configurations in which it has one.
    with_state_in: Box<[Box<[Mask<W>]>]>,
    /// For each larger block, what its movers reach, by their counts and allowed states.
    known: Vec<BTreeMap<u128, Mask<W>>>,
}

#[derive(Clone, Copy)]
enum Factor {
    Single { block: usize, choice: usize },
    Several { block: usize },
}

impl<'a, const W: usize> Successors<'a, W> {
    pub fn new(open: &'a OpenGraph) -> Self {
        let configs = &open.configs;
        let blocks = 0..configs.sizes().len();
        let mut members = vec![[0; W]; open.movers.len()];
        let mut with_tally: Vec<_> =
            blocks.clone().map(|block| vec![[0; W]; configs.tallies(block).len()]).collect();
        for (config, &vertex) in open.vertex_of.iter().enumerate() {
            members[vertex][config / 64] |= 1 << (config % 64);
            for block in blocks.clone() {
                with_tally[block][configs.rank_in(config, block)][config / 64] |=
                    1 << (config % 64);
            }
        }
        let by_state_set = |by_state: &Vec<Mask<W>>| {
            let of_set = |set: usize| {
                let chosen = by_state
                    .iter()
                    .take(configs.states())
                    .enumerate()
                    .filter(|(state, _)| set >> state & 1 == 1);
                chosen.fold([0; W], |all, (_, mask)| union(all, mask))
            };
            (0..1 << configs.states()).map(of_set).collect()
        };
        let factor = |(block, movers): (usize, &Vec<Movers>)| match movers[..] {
            [] => None,
            [Movers { choice, count: 1 }] => Some(Factor::Single { block, choice }),
            _ => Some(Factor::Several { block }),
        };
        Self {
            open,
            members: members.into(),
            factors: open
                .movers
                .iter()
                .map(|blocks| blocks.iter().enumerate().filter_map(factor).collect())
                .collect(),
            with_state_in: with_tally.iter().map(by_state_set).collect(),
            with_tally,
            known: vec![BTreeMap::new(); blocks.len()],
        }
    }

    /// The work of one call of [`Successors::of`]. A block of several nodes takes a search in a map.
    pub fn work(&self) -> u64 {
        let several = self.open.configs.sizes().iter().filter(|&&size| size > 1).count();
        10 + 50 * several as u64
    }

    /// The successors of a vertex, if each choice allows these states.
    #[inline(always)]
    pub fn of(&mut self, vertex: usize, allowed: &[StateSet]) -> Mask<W> {
        let (mut successors, mut position) = ([u64::MAX; W], 0);
        while position < self.factors[vertex].len() {
            let reached = match self.factors[vertex][position] {
                Factor::Single { block, choice } => {
                    self.with_state_in[block][allowed[choice] as usize]
                }
                Factor::Several { block } => self.reached_by_several(vertex, block, allowed),
            };
            successors = intersection(successors, &reached);
            position += 1;
        }
        successors
    }

    fn reached_by_several(&mut self, vertex: usize, block: usize, allowed: &[StateSet]) -> Mask<W> {
        let (configs, movers) = (&self.open.configs, &self.open.movers[vertex][block]);
        let mut key = 0;
        for movers in movers {
            key = key << 16
                | u128::from(movers.count) << MOST_STATES
                | u128::from(allowed[movers.choice]);
        }
        *self.known[block].entry(key).or_insert_with(|| {
            // By Hall's theorem, no set of states may take fewer nodes than are confined to it.
            let reachable = |tally: &StateTally| {
                (0..1 << configs.states()).all(|set: StateSet| {
                    let confined =
                        movers.iter().filter(|movers| allowed[movers.choice] & !set == 0);
                    let taken = tally.iter().enumerate().filter(|(state, _)| set >> state & 1 == 1);
                    confined.map(|movers| movers.count).sum::<u8>()
                        <= taken.map(|(_, count)| count).sum()
                })
            };
            let masks = configs.tallies(block).iter().zip(&self.with_tally[block]);
            masks
                .filter(|(tally, _)| reachable(tally))
                .fold([0; W], |all, (_, mask)| union(all, mask))
        })
    }
}

#[inline(always)]
pub fn union<const W: usize>(mut first: Mask<W>, second: &Mask<W>) -> Mask<W> {
    let mut word = 0;
    while word < W {
        first[word] |= second[word];
        word += 1;
    }
    first
}

#[inline(always)]
fn intersection<const W: usize>(mut first: Mask<W>, second: &Mask<W>) -> Mask<W> {
    let mut word = 0;
    while word < W {
        first[word] &= second[word];
        word += 1;
    }
    first
}

#[inline(always)]
pub fn is_subset<const W: usize>(inner: &Mask<W>, outer: &Mask<W>) -> bool {
    let (mut outside, mut word) = (0, 0);
    while word < W {
        outside |= inner[word] & !outer[word];
        word += 1;
    }
    outside == 0
}
