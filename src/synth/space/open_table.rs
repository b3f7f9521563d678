//! A table whose entries are still open, and its projection graphs, reduced by the subclass's symmetry.
//!
//! What the faulty nodes can
//! make one node do in one configuration is a *choice*: the set of [`Slots`] that their lies select.
//! Every search method works on this form, and none needs to know the group.

use std::collections::HashMap;
use std::hash::Hash;

use itertools::Itertools;

use super::symmetry::{Permutation, permuted};
use super::{Perception, Slots, Subclass};
use crate::Result;
use crate::synth::problem::Problem;
use crate::table::{Space, Table};
use crate::verify::{Projection, fault_sets};

/// Vertices and cells below this number are the two in which the correct nodes agree on 0 or on 1.
pub const AGREED: usize = 2;

pub struct OpenTable {
    pub slots: Slots,
    perception: Perception,
    /// For each slot, the state that counting on from agreement demands of it.
    pub forced: Vec<Option<u8>>,
    /// Whether counting demands two states of one slot, so that the subclass is empty.
    pub contradictory: bool,
    /// The slots of each choice.
    pub choices: Vec<Vec<usize>>,
    pub graphs: Vec<OpenGraph>,
}

/// How an instalment of any kind of search ended.
#[derive(Debug)]
pub enum Advance<T = Table> {
    /// A table of the subclass, not yet widened or verified.
    Found(T),
    /// The subclass has no table that meets the deadline.
    Empty,
    Open,
}

impl<T> Advance<T> {
    /// Turns what was found into something else.
    pub fn try_map<U>(self, convert: impl FnOnce(T) -> Result<U>) -> Result<Advance<U>> {
        Ok(match self {
            Self::Found(found) => Advance::Found(convert(found)?),
            Self::Empty => Advance::Empty,
            Self::Open => Advance::Open,
        })
    }
}

/// What a vertex of an open graph stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Vertices {
    /// The configurations that the symmetry maps to each other, which makes the smallest formulas.
    Orbits,
    /// One configuration, which lets a bit mask stand for vertices and configurations alike.
    Configurations,
}

/// The projection graph for one orbit of fault sets.
pub struct OpenGraph {
    pub configs: Space,
    pub vertex_of: Vec<usize>,
    /// The configuration that stands for each vertex.
    pub representatives: Vec<usize>,
    /// For each vertex and block, the block's correct nodes.
    pub movers: Vec<Vec<Vec<Movers>>>,
    /// Each vertex's cell, and each cell's vertices. An edge to one vertex of a cell means an edge to
    /// all, so a formula need only rank the cells. Where the nodes of a block move alike, a cell is
    /// the configurations that have the same states in each block, in whatever numbers.
    pub cell_of: Vec<usize>,
    pub cells: Vec<Vec<usize>>,
    /// `None` if the graph need only be free of loops.
    pub deadline: Option<usize>,
}

/// Some nodes of a block that have the same choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Movers {
    pub choice: usize,
    pub count: u8,
}

impl OpenGraph {
    /// The movers of a cell's vertices, without repeats.
    pub fn movers_in_cell(&self, cell: usize) -> impl Iterator<Item = &Vec<Vec<Movers>>> {
        self.cells[cell].iter().map(|&vertex| &self.movers[vertex]).unique()
    }
}

impl OpenTable {
    /// Needs at least two correct nodes. Fault sets below the full size are left out: a run with
    /// fewer faults is also a run for each larger set, and any two correct nodes lie outside one.
    pub fn new(subclass: &Subclass, problem: &Problem) -> Self {
        Self::with_vertices(subclass, problem, Vertices::Orbits)
    }

    pub fn with_vertices(subclass: &Subclass, problem: &Problem, vertices: Vertices) -> Self {
        let (slots, group) = (Slots::new(subclass), subclass.symmetry.elements());
        let mut open_table = Self {
            forced: vec![None; slots.len()],
            slots,
            perception: subclass.perception,
            contradictory: false,
            choices: Vec::new(),
            graphs: Vec::new(),
        };
        let mut known = HashMap::new();
        let full_sets = fault_sets(&open_table.slots.views, problem.faults)
            .filter(|set| set.len() == problem.faults);
        for faulty in full_sets.collect_vec() {
            open_table.add_graph(&faulty, problem.time, &group, vertices, &mut known);
        }
        if problem.fault_free_time.is_some_and(|tight| problem.time.is_none_or(|time| tight < time))
        {
            open_table.add_graph(&[], problem.fault_free_time, &group, vertices, &mut known);
        }
        open_table
    }

    /// The words of a bit mask that has room for the configurations of any graph.
    pub fn mask_words(&self) -> usize {
        self.graphs.iter().map(|graph| graph.configs.len().div_ceil(64)).max().unwrap_or(1)
    }

    /// Adds the graph for a fault set, unless the group maps that set to an earlier one.
    fn add_graph(
        &mut self,
        faulty: &[usize],
        deadline: Option<usize>,
        group: &[Permutation],
        vertices: Vertices,
        known: &mut HashMap<Vec<usize>, usize>,
    ) {
        let projection = Projection::new(&self.slots.views, faulty);
        let configs = projection.configs.clone();
        let moved = |permutation: &Permutation| {
            permutation.iter().map(|&block| configs.sizes()[block]).collect_vec()
        };
        if group.iter().any(|permutation| moved(permutation).as_slice() < configs.sizes()) {
            return;
        }
        let stabiliser = group.iter().filter(|permutation| moved(permutation) == configs.sizes());
        // The identity comes first.
        let stabiliser = stabiliser.take(if vertices == Vertices::Orbits { usize::MAX } else { 1 });
        let images = stabiliser.map(|permutation| permuted(&configs, permutation)).collect_vec();
        let mut vertex_of = vec![usize::MAX; configs.len()];
        let (mut representatives, mut movers) = (Vec::new(), Vec::new());
        for config in [configs.uniform(0), configs.uniform(1)].into_iter().chain(0..configs.len()) {
            if vertex_of[config] == usize::MAX {
                images.iter().for_each(|image| vertex_of[image[config]] = movers.len());
                representatives.push(config);
                movers.push(self.movers_in(&projection, config, known));
            }
        }
        for (blocks, next) in movers.iter().zip([1, 0]) {
            for &slot in blocks.iter().flatten().flat_map(|movers| &self.choices[movers.choice]) {
                self.contradictory |= self.forced[slot].replace(next) == Some(1 - next);
            }
        }
        let (cell_of, cells) = match self.perception.moves_blocks_alike() {
            true => classes(representatives.iter().map(|&config| {
                images.iter().map(|image| states_present(&configs, image[config])).min()
            })),
            false => classes(0..representatives.len()),
        };
        // No path without a loop is longer than this.
        let deadline = deadline.filter(|&rounds| rounds < cells.len() - AGREED);
        let graph =
            OpenGraph { configs, vertex_of, representatives, movers, cell_of, cells, deadline };
        self.graphs.push(graph);
    }

    fn movers_in(
        &mut self,
        projection: &Projection,
        config: usize,
        known: &mut HashMap<Vec<usize>, usize>,
    ) -> Vec<Vec<Movers>> {
        let views = projection.views_of(config);
        let mut blocks = vec![Vec::<Movers>::new(); self.slots.views.sizes().len()];
        for (block, movers) in blocks.iter_mut().enumerate() {
            let tally = projection.configs.tally_in(config, block);
            for (own, &count) in (0..).zip(tally).filter(|(_, count)| **count > 0) {
                let slots = views.iter().map(|&view| self.slots.of(block, view, own));
                let choice =
                    *known.entry(slots.sorted().dedup().collect()).or_insert_with_key(|slots| {
                        self.choices.push(slots.clone());
                        self.choices.len() - 1
                    });
                match movers.iter_mut().find(|movers| movers.choice == choice) {
                    Some(movers) => movers.count += count,
                    None => movers.push(Movers { choice, count }),
                }
            }
        }
        blocks
    }
}

/// For each block and state, whether some node of the block is in it.
fn states_present(configs: &Space, config: usize) -> Vec<bool> {
    let tallies = (0..configs.sizes().len()).flat_map(|block| configs.tally_in(config, block));
    tallies.map(|&count| count > 0).collect()
}

/// Numbers the distinct keys as they first occur: each position's number, and each number's positions.
fn classes<K: Hash + Eq>(keys: impl Iterator<Item = K>) -> (Vec<usize>, Vec<Vec<usize>>) {
    let (mut numbers, mut members) = (HashMap::new(), Vec::<Vec<usize>>::new());
    let number = |(position, key)| {
        let number = *numbers.entry(key).or_insert(members.len());
        members.resize(numbers.len(), Vec::new());
        members[number].push(position);
        number
    };
    (keys.enumerate().map(number).collect(), members)
}
