//! An open table's graphs and slots, laid out for a swarm.

use itertools::Itertools;

use super::sums::AT_ONCE;
use crate::synth::space::{AGREED, OpenGraph, OpenTable};

/// A swarm ranks a graph in time that grows with the square of its size, and with the deadline.
const MOST_CONFIGS: usize = 256;
pub const MOST_STATES: usize = 4;
const MOST_ROUNDS: usize = 12;

/// Keeps each cost within its planes.
const MOST_VERTICES: usize = 512;

pub struct SwarmLayout {
    pub states: usize,
    pub graphs: Vec<SwarmGraph>,
    /// Each graph has a row for each configuration, and then some that stay empty.
    pub rows: usize,
    /// For each row, the slots that lies can select for each correct node. Agreement has none.
    pub choices: Vec<Vec<Vec<usize>>>,
    /// The rows that have them.
    pub unagreed: Vec<usize>,
    /// For each slot, the rows that it serves.
    pub served: Vec<Vec<usize>>,
}

pub struct SwarmGraph {
    pub first_row: usize,
    pub configs: usize,
    pub deadline: usize,
}

impl SwarmGraph {
    pub fn rows(&self) -> usize {
        self.configs.next_multiple_of(AT_ONCE)
    }
}

/// The last nodes of a configuration have this many ways to be, and one register each.
pub const fn low_configs(states: usize) -> usize {
    match states {
        2 => 8,
        3 => 9,
        _ => states,
    }
}

impl SwarmLayout {
    /// `None` unless each node is a block, and the graphs are small and have deadlines.
    pub fn new(open_table: &OpenTable) -> Option<Self> {
        let (views, states) = (&open_table.slots.views, open_table.slots.states());
        let fits = |graph: &OpenGraph| {
            (low_configs(states)..=MOST_CONFIGS).contains(&graph.configs.len())
                && graph.deadline.is_some_and(|rounds| (1..=MOST_ROUNDS).contains(&rounds))
        };
        let vertices: usize = open_table.graphs.iter().map(|graph| graph.configs.len()).sum();
        let is_small = states <= MOST_STATES
            && vertices <= MOST_VERTICES
            && open_table.graphs.iter().all(fits);
        if !is_small || views.sizes().iter().any(|&size| size > 1) {
            return None;
        }
        let (mut graphs, mut choices) = (Vec::new(), Vec::new());
        for open in &open_table.graphs {
            let graph = SwarmGraph {
                first_row: choices.len(),
                configs: open.configs.len(),
                deadline: open.deadline?,
            };
            choices.extend(open.vertex_of.iter().map(|&vertex| {
                let movers = open.movers[vertex].iter().flatten().filter(|_| vertex >= AGREED);
                movers.map(|movers| open_table.choices[movers.choice].clone()).collect_vec()
            }));
            choices.resize(graph.first_row + graph.rows(), Vec::new());
            graphs.push(graph);
        }
        let mut served = vec![Vec::new(); open_table.slots.len()];
        for (row, nodes) in choices.iter().enumerate() {
            nodes.iter().flatten().unique().for_each(|&slot| served[slot].push(row));
        }
        let unagreed = choices.iter().positions(|nodes| !nodes.is_empty()).collect();
        Some(Self { states, graphs, rows: choices.len(), choices, unagreed, served })
    }

    /// The pairs of configurations that one ranking of all graphs goes through.
    pub fn pairs(&self) -> usize {
        self.graphs.iter().map(|graph| graph.configs.pow(2) * graph.deadline).sum()
    }
}
