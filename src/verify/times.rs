//! The stabilisation times of a table, fault set by fault set.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use itertools::Itertools;

use super::{Counterexample, ProjectionGraph, fault_sets};
use crate::table::Table;

/// The exact stabilisation times of a correct table: the most rounds until the correct nodes agree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Times {
    /// Each of [`fault_sets`] with its time.
    pub(crate) by_fault_set: Vec<(Vec<usize>, usize)>,
}

impl Times {
    /// Each set of faulty nodes with its time, smallest sets first. Of the sets that differ only in
    /// which nodes of a block they have, one stands for all.
    pub fn by_fault_set(&self) -> impl Iterator<Item = (&[usize], usize)> {
        self.by_fault_set.iter().map(|(faulty, time)| (faulty.as_slice(), *time))
    }

    /// The time over all sets of faulty nodes: the table's t.
    pub fn worst(&self) -> usize {
        self.by_fault_set.iter().map(|(_, time)| *time).max().unwrap_or(0)
    }

    /// The worst time with 0, 1, … faulty nodes.
    pub fn by_fault_count(&self) -> Vec<usize> {
        let sizes = self.by_fault_set.chunk_by(|a, b| a.0.len() == b.0.len());
        sizes.map(|sets| sets.iter().map(|(_, time)| *time).max().unwrap_or(0)).collect()
    }
}

/// Checks that the table stabilises, within `deadline` rounds if one is given, for every set of up
/// to `faults` faulty nodes. Needs `faults < table.nodes()`, which [`check_work`](super::check_work) sees to.
pub(crate) fn verify(
    table: &Table,
    faults: usize,
    deadline: Option<usize>,
) -> Result<Times, Counterexample> {
    // Where all blocks follow one rule, turning the ring turns each run into another.
    let blocks = table.blocks().len();
    let turns = if !table.is_explicit() && table.blocks_rotate() { blocks } else { 1 };
    let mut known = HashMap::new();
    let timed = |faulty: Vec<usize>| {
        let hit = faulty.iter().map(|&node| table.views().block_of(node));
        let turned = |turn| hit.clone().map(|block| (block + turn) % blocks).sorted().collect_vec();
        let time = match known.entry((0..turns).map(turned).min()) {
            Entry::Occupied(time) => *time.get(),
            Entry::Vacant(time) => {
                *time.insert(stabilisation_time(&ProjectionGraph::new(table, &faulty), deadline)?)
            }
        };
        Ok((faulty, time))
    };
    let by_fault_set = fault_sets(table.views(), faults).map(timed).collect::<Result<_, _>>()?;
    Ok(Times { by_fault_set })
}

/// The same check for one fault set.
pub(crate) fn stabilisation_time(
    graph: &ProjectionGraph,
    deadline: Option<usize>,
) -> Result<usize, Counterexample> {
    let configs = &graph.projection.configs;
    for state in [0, 1] {
        let (from, to) = (configs.uniform(state), configs.uniform(1 - state));
        if let Some(astray) = graph.successors(from).find(|&next| next != to) {
            return Err(Counterexample::broken_count(graph, from, astray));
        }
    }
    let start = graph.worst_start();
    match (graph.rounds_to_go(start), deadline) {
        (None, _) => Err(Counterexample::endless(graph, start)),
        (Some(time), Some(deadline)) if time > deadline => {
            Err(Counterexample::slow(graph, start, deadline))
        }
        (Some(time), _) => Ok(time),
    }
}
