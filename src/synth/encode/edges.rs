//! The edges that an open graph may have, each with the literals that bring it about.
//!
//! In a large block, many tallies come about by the same moves: nodes that can each go to 0 or to 1
//! reach every mixed tally. Such successors form one *target*, which keeps count-form formulas small.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use itertools::Itertools;

use super::cnf::{Cnf, FALSE, TRUE};
use super::unknowns::Unknowns;
use crate::sat::Literal;
use crate::synth::space::{AGREED, Movers, OpenGraph, sums};
use crate::table::StateTally;

/// From so many on, the conditions of an edge are split in two.
const MANY_CONDITIONS: usize = 5;

/// If all its conditions hold, a cell has an edge to each cell of the target.
pub struct OpenEdge {
    pub conditions: Vec<Literal>,
    pub target: usize,
}

/// A literal that holds if a block can move to these tallies, and the tallies' terms.
type Reach = (Literal, Vec<usize>);

/// Sets of literals, of which any one set suffices.
type Ways = BTreeSet<BTreeSet<Literal>>;

pub struct EdgeMaker<'a> {
    graph: &'a OpenGraph,
    unknowns: &'a Unknowns,
    /// The cells of each target. The first targets are the single cells, in order.
    pub targets: Vec<Vec<usize>>,
    known_targets: HashMap<Vec<usize>, usize>,
    known_ways: HashMap<Ways, Literal>,
}

impl<'a> EdgeMaker<'a> {
    pub fn new(graph: &'a OpenGraph, unknowns: &'a Unknowns) -> Self {
        let targets = (0..graph.cells.len()).map(|cell| vec![cell]).collect();
        Self { graph, unknowns, targets, known_targets: HashMap::new(), known_ways: HashMap::new() }
    }

    /// The edges from a cell to those without agreement, sorted by target.
    pub fn leaving(&mut self, cell: usize, cnf: &mut Cnf) -> Vec<OpenEdge> {
        let mut edges = Vec::new();
        for blocks in self.graph.movers_in_cell(cell) {
            let blocks = blocks.iter().enumerate().filter(|(_, movers)| !movers.is_empty());
            let outcomes =
                blocks.map(|(block, movers)| self.outcomes(block, movers, cnf)).collect_vec();
            self.combine(&outcomes, &mut Vec::new(), &[0], &mut edges);
        }
        edges.iter_mut().for_each(|edge| self.shorten(&mut edge.conditions, cnf));
        edges.sort_by_key(|edge| edge.target);
        edges
    }

    /// Replaces each half of many conditions by one literal, which the edges from a cell share.
    fn shorten(&mut self, conditions: &mut Vec<Literal>, cnf: &mut Cnf) {
        if conditions.len() >= MANY_CONDITIONS {
            let (first, second) = conditions.split_at(conditions.len() / 2);
            let both = |half: &[Literal]| Ways::from([half.iter().copied().collect()]);
            *conditions = vec![self.literal(both(first), cnf), self.literal(both(second), cnf)];
        }
    }

    /// Adds an edge for each way to pick one outcome for every remaining block.
    fn combine(
        &mut self,
        blocks: &[Vec<Reach>],
        conditions: &mut Vec<Literal>,
        configs: &[usize],
        edges: &mut Vec<OpenEdge>,
    ) {
        let Some((outcomes, later)) = blocks.split_first() else {
            if let Some(target) = self.target(configs) {
                edges.push(OpenEdge { conditions: conditions.clone(), target });
            }
            return;
        };
        for (condition, terms) in outcomes {
            conditions.push(*condition);
            self.combine(later, conditions, &sums(configs, terms), edges);
            conditions.pop();
        }
    }

    fn target(&mut self, configs: &[usize]) -> Option<usize> {
        let OpenGraph { cell_of, vertex_of, .. } = self.graph;
        let mut cells = configs.iter().map(|&config| cell_of[vertex_of[config]]).collect_vec();
        cells.retain(|&cell| cell >= AGREED);
        cells.sort_unstable();
        cells.dedup();
        if cells.len() <= 1 {
            return cells.pop();
        }
        Some(*self.known_targets.entry(cells).or_insert_with_key(|cells| {
            self.targets.push(cells.clone());
            self.targets.len() - 1
        }))
    }

    fn outcomes(&mut self, block: usize, movers: &[Movers], cnf: &mut Cnf) -> Vec<Reach> {
        let configs = &self.graph.configs;
        let mut by_ways = BTreeMap::<Ways, Vec<usize>>::new();
        for (tally, ways) in self.ways_to_tallies(movers) {
            by_ways.entry(ways).or_default().push(configs.term(block, &tally));
        }
        by_ways.into_iter().map(|(ways, terms)| (self.literal(ways, cnf), terms)).collect()
    }

    /// Moves the nodes one by one, and keeps the least demanding ways to each tally.
    fn ways_to_tallies(&self, movers: &[Movers]) -> BTreeMap<StateTally, Ways> {
        let nobody = vec![0; self.graph.configs.states()];
        let mut reached = BTreeMap::from([(nobody, Ways::from([BTreeSet::new()]))]);
        let choices = movers
            .iter()
            .flat_map(|movers| std::iter::repeat_n(movers.choice, movers.count.into()));
        for choice in choices {
            let moves = self.unknowns.allows[choice]
                .iter()
                .enumerate()
                .filter(|(_, allows)| **allows != FALSE);
            let mut grown = BTreeMap::<StateTally, Ways>::new();
            for ((tally, ways), (state, &allows)) in reached.iter().cartesian_product(moves) {
                let mut tally = tally.clone();
                tally[state] += 1;
                let kept = grown.entry(tally).or_default();
                for mut way in ways.iter().cloned() {
                    way.extend((allows != TRUE).then_some(allows));
                    if !kept.iter().any(|other| other.is_subset(&way)) {
                        kept.retain(|other| !way.is_subset(other));
                        kept.insert(way);
                    }
                }
            }
            reached = grown;
        }
        reached
    }

    fn literal(&mut self, ways: Ways, cnf: &mut Cnf) -> Literal {
        if let Ok(way) = ways.iter().exactly_one()
            && way.len() <= 1
        {
            return way.first().copied().unwrap_or(TRUE);
        }
        *self.known_ways.entry(ways).or_insert_with_key(|ways| {
            let possible = cnf.fresh();
            ways.iter()
                .for_each(|way| cnf.implies(&way.iter().copied().collect_vec(), &[possible]));
            possible
        })
    }
}
