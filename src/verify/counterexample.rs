//! An execution that shows a table to be wrong, node by node and lie by lie.

use std::collections::HashMap;
use std::fmt;

use itertools::Itertools;
use serde::Serialize;

use super::ProjectionGraph;
use super::projection::spell;

/// What goes wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Flaw {
    /// Nodes that agree do not all move on to the next count.
    BrokenCount,
    /// The last round leads back to the first, and the nodes agree in none.
    Loop,
    /// The nodes agree only after the last round, which is later than `deadline`.
    Slow {
        /// The time that the table was held to.
        deadline: usize,
    },
}

/// One round of a [`Counterexample`]. Each list has an item for each correct node.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct TableRound {
    pub(crate) states: Vec<u8>,
    pub(crate) told: Vec<Vec<u8>>,
    pub(crate) next: Vec<u8>,
}

/// A run that shows a table to be wrong. It prints as a line for each round.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Counterexample {
    pub(crate) flaw: Flaw,
    pub(crate) faulty: Vec<usize>,
    pub(crate) correct: Vec<usize>,
    pub(crate) rounds: Vec<TableRound>,
}

impl TableRound {
    /// The states before the round.
    pub fn states(&self) -> &[u8] {
        &self.states
    }

    /// For each correct node, the state that each faulty node claims to be in.
    pub fn told(&self) -> &[Vec<u8>] {
        &self.told
    }

    /// The states after the round.
    pub fn next(&self) -> &[u8] {
        &self.next
    }
}

impl Counterexample {
    /// What goes wrong.
    pub fn flaw(&self) -> Flaw {
        self.flaw
    }

    /// The faulty nodes, rising.
    pub fn faulty(&self) -> &[usize] {
        &self.faulty
    }

    /// The other nodes, rising.
    pub fn correct(&self) -> &[usize] {
        &self.correct
    }

    /// The rounds of the run.
    pub fn rounds(&self) -> &[TableRound] {
        &self.rounds
    }

    pub(super) fn broken_count(graph: &ProjectionGraph, from: usize, astray: usize) -> Self {
        let round = round_to(graph, graph.projection.configs.states_of(from), astray);
        Self::new(graph, Flaw::BrokenCount, vec![round])
    }

    pub(super) fn endless(graph: &ProjectionGraph, start: usize) -> Self {
        let mut first_seen = HashMap::new();
        let mut rounds = Vec::new();
        for round in worst_walk(graph, start) {
            if let Some(earlier) = first_seen.insert(round.states.clone(), rounds.len()) {
                rounds.drain(..earlier);
                break;
            }
            rounds.push(round);
        }
        Self::new(graph, Flaw::Loop, rounds)
    }

    pub(super) fn slow(graph: &ProjectionGraph, start: usize, deadline: usize) -> Self {
        let rounds = worst_walk(graph, start).take(graph.rounds_to_go(start).unwrap_or(0));
        Self::new(graph, Flaw::Slow { deadline }, rounds.collect())
    }

    fn new(graph: &ProjectionGraph, flaw: Flaw, rounds: Vec<TableRound>) -> Self {
        let (faulty, correct) = (graph.projection.faulty.clone(), graph.projection.correct.clone());
        Self { flaw, faulty, correct, rounds }
    }
}

fn round_to(graph: &ProjectionGraph, states: Vec<u8>, target: usize) -> TableRound {
    let moves = graph.steer(&states, target);
    let (told, next) = moves.into_iter().map(|step| (step.told, step.next)).unzip();
    TableRound { states, told, next }
}

/// The endless execution in which the faulty nodes always delay agreement the most.
fn worst_walk<'g>(
    graph: &'g ProjectionGraph,
    start: usize,
) -> impl Iterator<Item = TableRound> + 'g {
    let configs = &graph.projection.configs;
    let from = move |states: Vec<u8>| {
        let target = graph.worst_successor(configs.index_of(&states));
        round_to(graph, states, target)
    };
    std::iter::successors(Some(from(configs.states_of(start))), move |round| {
        Some(from(round.next.clone()))
    })
}

impl fmt::Display for Counterexample {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.faulty.as_slice() {
            [] => write!(out, "With no faulty node, ")?,
            [node] => write!(out, "With node {node} faulty (*), ")?,
            nodes => write!(out, "With nodes {} faulty (*), ", nodes.iter().join(", "))?,
        }
        let length = self.rounds.len();
        match self.flaw {
            Flaw::BrokenCount => writeln!(out, "nodes that agree fail to count on together:")?,
            Flaw::Loop => writeln!(out, "this loop repeats for ever, and the nodes never agree:")?,
            Flaw::Slow { deadline } => {
                writeln!(out, "agreement takes {length} rounds, more than {deadline}:")?
            }
        }
        for (number, round) in (1..).zip(&self.rounds) {
            let (from, to) = (spell(&self.faulty, &round.states), spell(&self.faulty, &round.next));
            write!(out, "  round {number:>2}: {from} -> {to}")?;
            for (position, liar) in self.faulty.iter().enumerate() {
                let lies = round.told.iter().map(|told| told[position]).zip(&self.correct);
                let by_lie = lies.into_group_map().into_iter().sorted();
                let mut told = by_lie.map(|(lie, receivers)| {
                    let nodes = if receivers.len() == 1 { "node" } else { "nodes" };
                    format!("\"{lie}\" to {nodes} {}", receivers.iter().join(","))
                });
                write!(out, "   node {liar} says {}", told.join(" and "))?;
            }
            writeln!(out)?;
        }
        write!(out, "(each digit is a node's state, node 0 first)")
    }
}
