//! An execution that shows a table to be wrong, node by node and lie by lie.

use std::collections::HashMap;
use std::fmt;

use itertools::Itertools;
use serde::Serialize;

use super::Graph;
use super::projection::spell;

/// What goes wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Flaw {
    /// Nodes that agree do not all move on to the next count.
    BrokenCount,
    /// The last round leads back to the first, and the nodes agree in none.
    Loop,
    /// The nodes agree only after the last round, which is later than `deadline`.
    Slow { deadline: usize },
}

/// One round. Each list has an item for each correct node.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Round {
    pub states: Vec<u8>,
    /// The state that each faulty node claims to be in.
    pub told: Vec<Vec<u8>>,
    pub next: Vec<u8>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Counterexample {
    pub flaw: Flaw,
    pub faulty: Vec<usize>,
    pub correct: Vec<usize>,
    pub rounds: Vec<Round>,
}

impl Counterexample {
    pub(super) fn broken_count(graph: &Graph, from: usize, astray: usize) -> Self {
        let round = round_to(graph, graph.projection.configs.states_of(from), astray);
        Self::new(graph, Flaw::BrokenCount, vec![round])
    }

    pub(super) fn endless(graph: &Graph, start: usize) -> Self {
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

    pub(super) fn slow(graph: &Graph, start: usize, deadline: usize) -> Self {
        let rounds = worst_walk(graph, start).take(graph.rounds_to_go(start).unwrap_or(0));
        Self::new(graph, Flaw::Slow { deadline }, rounds.collect())
    }

    fn new(graph: &Graph, flaw: Flaw, rounds: Vec<Round>) -> Self {
        let (faulty, correct) = (graph.projection.faulty.clone(), graph.projection.correct.clone());
        Self { flaw, faulty, correct, rounds }
    }
}

fn round_to(graph: &Graph, states: Vec<u8>, target: usize) -> Round {
    let moves = graph.steer(&states, target);
    let (told, next) = moves.into_iter().map(|step| (step.told, step.next)).unzip();
    Round { states, told, next }
}

/// The endless execution in which the faulty nodes always delay agreement the most.
fn worst_walk<'g>(graph: &'g Graph, start: usize) -> impl Iterator<Item = Round> + 'g {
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
