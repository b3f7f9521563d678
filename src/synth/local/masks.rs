//! The successors of a vertex as a bit mask over the vertices, each of which is one configuration.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::synth::space::{Movers, OpenGraph};
use crate::table::{StateSet, StateTally};

pub type Mask<const W: usize> = [u64; W];

/// Above this many states, the key of a block's movers would not fit its integer.
pub const MOST_STATES: usize = 8;

/// A vertex's successors are those configurations that every block can reach. Where the nodes of a
/// block have one choice, the states that it allows are a field of the vertex's *key*, and two
/// look-ups by the key serve for all such blocks.
pub struct Successors<'a, const W: usize> {
    open: &'a OpenGraph,
    /// The configurations that the lower and the upper fields of a key let the blocks reach.
    by_half_key: [Box<[Mask<W>]>; 2],
    lower_bits: usize,
    /// Where the field of each block starts. A block without a correct node has none.
    shifts: Vec<usize>,
    /// For each vertex, the blocks whose nodes have different choices. Their fields allow every state.
    divided: Box<[Box<[usize]>]>,
    /// For each block and rank, the configurations that have this tally.
    with_tally: Vec<Vec<Mask<W>>>,
    /// For each divided block, what its movers reach, by their counts and allowed states.
    known: Vec<BTreeMap<u128, Mask<W>>>,
}

impl<'a, const W: usize> Successors<'a, W> {
    pub fn new(open: &'a OpenGraph) -> Self {
        let (configs, states) = (&open.configs, open.configs.states());
        let blocks = 0..configs.sizes().len();
        let mut with_tally: Vec<_> =
            blocks.clone().map(|block| vec![[0; W]; configs.tallies(block).len()]).collect();
        for (config, &vertex) in open.vertex_of.iter().enumerate() {
            for block in blocks.clone() {
                with_tally[block][configs.rank_in(config, block)][vertex / 64] |=
                    1 << (vertex % 64);
            }
        }
        let confined = |block: usize, set: usize| {
            let fits = |tally: &StateTally| {
                tally.iter().enumerate().all(|(state, &count)| count == 0 || set >> state & 1 == 1)
            };
            let masks = configs.tallies(block).iter().zip(&with_tally[block]);
            masks.filter(|(tally, _)| fits(tally)).fold([0; W], |all, (_, mask)| union(all, mask))
        };
        let by_fields = |blocks: &[usize]| {
            let grown = blocks.iter().fold(vec![[u64::MAX; W]], |lower, &block| {
                let upper = (0..1 << states).map(|set| confined(block, set));
                upper.cartesian_product(&lower).map(|(a, b)| intersection(a, b)).collect()
            });
            grown.into_boxed_slice()
        };
        let manned = configs.sizes().iter().positions(|&size| size > 0).collect_vec();
        let (lower, upper) = manned.split_at(manned.len() / 2);
        let divided =
            |blocks: &Vec<Vec<Movers>>| blocks.iter().positions(|it| it.len() > 1).collect();
        Self {
            open,
            by_half_key: [by_fields(lower), by_fields(upper)],
            lower_bits: lower.len() * states,
            shifts: blocks
                .clone()
                .map(|block| manned.partition_point(|&it| it < block) * states)
                .collect(),
            divided: open.movers.iter().map(divided).collect(),
            with_tally,
            known: vec![BTreeMap::new(); blocks.len()],
        }
    }

    /// What to multiply a choice's states by to get its part in a vertex's key.
    pub fn weight_in_key(&self, vertex: usize, block: usize) -> u32 {
        u32::from(self.open.movers[vertex][block].len() == 1) << self.shifts[block]
    }

    pub fn key(&self, vertex: usize, allowed: &[StateSet]) -> u32 {
        let field = |(movers, shift): (&Vec<Movers>, &usize)| match movers[..] {
            [] => 0,
            [Movers { choice, .. }] => u32::from(allowed[choice]) << shift,
            _ => ((1 << self.open.configs.states()) - 1) << shift,
        };
        self.open.movers[vertex].iter().zip(&self.shifts).map(field).sum()
    }

    /// The work of one call of [`Successors::of`]. A divided block takes a search in a map.
    pub fn work(&self) -> u64 {
        let divided: usize = self.divided.iter().map(|blocks| blocks.len()).sum();
        (10 + 4 * W + 40 * divided / self.divided.len()) as u64
    }

    /// The successors of a vertex with this key, if each choice allows these states.
    #[inline(always)]
    pub fn of(&mut self, vertex: usize, key: u32, allowed: &[StateSet]) -> Mask<W> {
        let (lower, upper) = (key & ((1 << self.lower_bits) - 1), key >> self.lower_bits);
        let mut successors =
            intersection(self.by_half_key[0][lower as usize], &self.by_half_key[1][upper as usize]);
        let mut position = 0;
        while position < self.divided[vertex].len() {
            let reached = self.reached_by_divided(vertex, self.divided[vertex][position], allowed);
            successors = intersection(successors, &reached);
            position += 1;
        }
        successors
    }

    #[inline(never)]
    fn reached_by_divided(&mut self, vertex: usize, block: usize, allowed: &[StateSet]) -> Mask<W> {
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
fn union<const W: usize>(mut first: Mask<W>, second: &Mask<W>) -> Mask<W> {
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
pub fn meets<const W: usize>(first: &Mask<W>, second: &Mask<W>) -> bool {
    let (mut common, mut word) = (0, 0);
    while word < W {
        common |= first[word] & second[word];
        word += 1;
    }
    common != 0
}
