//! A subclass: a set of tables that is small enough to search. A table in any subclass solves the
//! problem, but only the whole class, found empty, refutes it.

use std::fmt;

use itertools::Itertools;

use super::{Perception, Ring, Symmetry};
use crate::Result;
use crate::synth::problem::{Class, Problem, Solution};
use crate::table::{Space, Table};

/// Five blocks with two states have 243 boxes, and three with three have 343.
const MOST_BOXES: f64 = 343.0;
const MOST_BOX_BITS: usize = 12;

const MOST_PADDED_NODES: usize = 12;
const MOST_PADDED_VIEWS: u128 = 20_000;

/// The tables with some symmetry. They may have fewer nodes or states than the problem allows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Subclass {
    pub symmetry: Symmetry,
    pub states: usize,
    pub perception: Perception,
}

impl Subclass {
    /// The class that was asked for, with nothing left out.
    pub fn whole(problem: &Problem) -> Self {
        let rings = match problem.class {
            Class::General => vec![Ring { size: 1, length: 1 }; problem.nodes],
            Class::Cyclic => vec![Ring { size: 1, length: problem.nodes }],
        };
        Self {
            symmetry: Symmetry::of_rings(rings),
            states: problem.states,
            perception: Perception::Full,
        }
    }

    /// Whether the faults can put a liar into every block, which leaves the subclass empty. Take two
    /// configurations that differ in one node. The liar in its block can make both look the same,
    /// so their successors differ in that node at most. Such pairs link agreement on 0 with agreement
    /// on 1, and would have to for ever.
    pub fn has_too_few_blocks(&self, problem: &Problem) -> bool {
        self.symmetry.blocks().len() <= problem.faults
    }

    /// Whether to search it by its box graphs. With one fault the blocks are small, and a graph has
    /// no more configurations than boxes.
    pub fn suits_boxes(&self, problem: &Problem) -> bool {
        self.has_few_boxes() && problem.faults > 1
    }

    /// Whether it has box graphs, and small enough ones.
    pub fn has_few_boxes(&self) -> bool {
        let boxes: f64 = self.shapes().map(|(_, states)| f64::from((1 << states) - 1)).product();
        let bits = self.symmetry.blocks().len() * self.states;
        self.perception.moves_blocks_alike() && boxes <= MOST_BOXES && bits <= MOST_BOX_BITS
    }

    /// Each block's size, and the states that it uses.
    fn shapes(&self) -> impl Iterator<Item = (usize, usize)> {
        let blocks = self.symmetry.blocks().into_iter().enumerate();
        blocks.map(|(block, size)| (size, self.perception.states_in(block, self.states)))
    }

    pub fn views(&self) -> f64 {
        Space::size_of(&self.symmetry.blocks(), self.states) as f64
    }

    fn order(&self) -> f64 {
        (self.symmetry.period() * self.symmetry.products().len()) as f64
    }

    /// About how many table entries there are to choose.
    pub fn freedom(&self) -> f64 {
        let blocks = self.symmetry.blocks();
        let distinct =
            |(size, states)| self.perception.distinct(Space::size_of(&[size], states) as f64);
        let per_view = |&size: &usize| match self.perception {
            Perception::Full => (size * self.states) as f64 / (size + self.states - 1) as f64,
            _ => 1.0,
        };
        let views: f64 = self.shapes().map(distinct).product();
        views * blocks.iter().map(per_view).sum::<f64>() / self.order()
    }

    /// The most configurations that one projection graph has: it takes each fault where that costs least.
    pub fn most_configs(&self, problem: &Problem) -> f64 {
        let mut correct = self.symmetry.blocks();
        let faults = if problem.fault_free_time.is_some() { 0 } else { problem.faults };
        for _ in 0..faults {
            correct.iter_mut().max().into_iter().for_each(|largest| *largest -= 1);
        }
        Space::size_of(&correct, self.states) as f64
    }

    /// About how many vertices the projection graphs for `faults` faults have, up to symmetry.
    pub fn vertices(&self, faults: usize) -> f64 {
        self.sum_over_fault_sets(faults, |tallies, _| tallies)
    }

    /// About how many pairs of vertices they have.
    pub fn pairs(&self, faults: usize) -> f64 {
        self.sum_over_fault_sets(faults, |tallies, _| tallies * tallies)
    }

    /// About how many cells one of them has, which no path without a loop exceeds.
    pub fn longest_path(&self, faults: usize) -> f64 {
        let cells = |power| {
            self.sum_over_fault_sets(faults, |it, states| self.cells(it, states).powi(power))
        };
        cells(2) / cells(1)
    }

    /// The factor that a block with so many tallies adds to the number of cells.
    fn cells(&self, tallies: f64, states: usize) -> f64 {
        match self.perception.moves_blocks_alike() {
            true => tallies.min(f64::from((1 << states) - 1)),
            false => tallies,
        }
    }

    /// About how many clauses the direct encoding has. Nothing is built to find that out.
    pub fn clauses(&self, problem: &Problem) -> f64 {
        // Successors that the same moves lead to share their clauses, which tells in large blocks.
        let targets = |tallies: f64, states| match (self.perception, states) {
            (Perception::Full, 2) => tallies.min(9.0),
            _ => self.cells(tallies, states),
        };
        // Tallies that look the same, or straddle the same border, have the same edges.
        let sources = |tallies: f64| tallies.min(self.perception.distinct(tallies) + 2.0);
        let graphs = |faults, time: Option<usize>| {
            let edges =
                self.sum_over_fault_sets(faults, |it, states| sources(it) * targets(it, states));
            let between_cells = self.sum_over_fault_sets(faults, |it, states| {
                self.cells(it, states) * targets(it, states)
            });
            let longest = self.longest_path(faults);
            edges + between_cells * (time.map_or(longest, |time| longest.min(time as f64)) - 1.0)
        };
        let fault_free = problem.fault_free_time.map_or(0.0, |time| graphs(0, Some(time)));
        let lies = (self.states * problem.faults.max(1) * self.symmetry.blocks().len()) as f64;
        graphs(problem.faults, problem.time) + fault_free + self.freedom() * lies
    }

    /// Sums, over the ways to place the faults, a product with one factor for each block. The
    /// factor is a function of the number of tallies that the block's correct nodes have, and of
    /// the states that it uses.
    fn sum_over_fault_sets(&self, faults: usize, factor: impl Fn(f64, usize) -> f64) -> f64 {
        let mut by_faults = vec![0.0; faults + 1];
        by_faults[0] = 1.0;
        for (size, states) in self.shapes() {
            for total in (0..=faults).rev() {
                let tallies = |here| Space::size_of(&[size - here], states) as f64;
                let ways = (0..=total.min(size))
                    .map(|here| by_faults[total - here] * factor(tallies(here), states));
                by_faults[total] = ways.sum();
            }
        }
        by_faults[faults] / self.order()
    }

    /// The blocks of the table that [`Subclass::widen`] makes.
    pub fn widened_blocks(&self, problem: &Problem) -> Vec<usize> {
        let followers = problem.nodes - self.symmetry.nodes();
        match problem.class {
            Class::Cyclic => vec![1; problem.nodes],
            Class::General => self
                .symmetry
                .blocks()
                .into_iter()
                .chain((followers > 0).then_some(followers))
                .collect(),
        }
    }

    /// Its states: as many as the problem allows, unless unused ones would blow a large table up.
    pub fn widened_states(&self, problem: &Problem) -> usize {
        let padded = Space::size_of(&self.widened_blocks(problem), problem.states);
        let is_large = problem.nodes > MOST_PADDED_NODES && padded > MOST_PADDED_VIEWS;
        if is_large { self.states } else { problem.states }
    }

    /// A table of this subclass, widened and verified.
    pub fn solution(&self, core: &Table, problem: &Problem, origin: String) -> Result<Solution> {
        problem.accept_own(self.widen(core, problem)?, origin)
    }

    /// Turns a table of this subclass into one with the problem's nodes, states and class.
    ///
    /// Surplus states are read as the last one in use. Surplus nodes predict the majority of the
    /// others, which costs no round (Dolev et al., section 7). A ring of blocks becomes cyclic when
    /// the blocks' nodes are dealt out in turn.
    pub fn widen(&self, core: &Table, problem: &Problem) -> Result<Table> {
        let (blocks, states) = (self.widened_blocks(problem), self.widened_states(problem));
        if blocks == core.blocks() && states == core.states() {
            return Ok(core.clone());
        }
        let (nodes, last_state) = (core.nodes(), core.states() as u8 - 1);
        let place_of = |node: usize| match problem.class {
            Class::General => node,
            Class::Cyclic => {
                node % core.blocks()[0] * core.blocks().len() + node / core.blocks()[0]
            }
        };
        let block_of = (0..nodes).map(|node| core.views().block_of(node)).collect_vec();
        Table::from_fn(&blocks, states, |views, block, view, own| {
            let all = views.states_of(view);
            let seen = (0..nodes).map(|node| all[place_of(node)].min(last_state)).collect_vec();
            let view = core.views().index_of(&seen);
            if problem.class == Class::Cyclic || block < core.blocks().len() {
                return core.entry(block % core.blocks().len(), view, own.min(last_state));
            }
            let ones = (0..nodes).filter(|&node| core.entry(block_of[node], view, seen[node]) == 1);
            u8::from(2 * ones.count() > nodes)
        })
    }
}

impl fmt::Display for Subclass {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "symmetry {} with {} states{}", self.symmetry, self.states, self.perception)
    }
}
