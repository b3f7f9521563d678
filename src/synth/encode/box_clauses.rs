//! The clauses of the direct encoding on box graphs, which can be written one edge at a time.

use std::collections::HashMap;
use std::sync::Arc;

use itertools::Itertools;

use super::cnf::{Cnf, FALSE, TRUE};
use super::unknowns::{SlotStart, disjunction, slot};
use crate::sat::Literal;
use crate::synth::space::{BoxGraph, Slots, StateBox};

pub struct BoxClauses {
    pub cnf: Cnf,
    pub slots: Arc<Slots>,
    /// For each slot and state, whether the slot holds it.
    pub holds: Vec<Vec<Literal>>,
    pub graphs: Vec<BoxGraph>,
    /// For each graph and box, whether it has a configuration that takes more than 0, 1, … rounds.
    pub slower: Vec<Vec<Vec<Literal>>>,
    /// For each choice and set of states, whether lies can lead to all of them.
    reaches: HashMap<Vec<usize>, Vec<Literal>>,
    /// Whether a graph has an edge from one box to another.
    edges: HashMap<(usize, StateBox, StateBox), Literal>,
}

impl BoxClauses {
    /// All clauses but those of the edges.
    pub fn new(slots: Arc<Slots>, graphs: Vec<BoxGraph>, mut starts: Vec<SlotStart>) -> Self {
        let (mut cnf, states) = (Cnf::new(), slots.states());
        // Counting on from agreement comes before any other start.
        let mut counting = HashMap::new();
        for graph in &graphs {
            for (agreed, next) in graph.agreed.into_iter().zip([1, 0]) {
                let sources = graph.sources.iter().positions(|&source| source == agreed);
                let blocks = fields(graph.everything, states).map(|(block, _)| block);
                for (source, block) in sources.cartesian_product(blocks.dedup().collect_vec()) {
                    for slot in graph.choice(source, block, &slots) {
                        starts[slot] = SlotStart::Kept(next);
                        if counting.insert(slot, next) == Some(1 - next) {
                            cnf.any(&[]);
                        }
                    }
                }
            }
        }
        let declare = |(index, start)| {
            let mut holds = slot(&mut cnf, slots.states_of(index), start);
            holds.resize(states, FALSE);
            holds
        };
        let holds = starts.into_iter().enumerate().map(declare).collect_vec();
        let slower = graphs.iter().map(|graph| ranks(graph, states, &mut cnf)).collect();
        Self { cnf, slots, holds, graphs, slower, reaches: HashMap::new(), edges: HashMap::new() }
    }

    /// Adds the edges that lies can bring about from a source to these boxes.
    pub fn add_edges(&mut self, graph: usize, source: usize, targets: &[StateBox]) {
        let (states, from) = (self.slots.states(), self.graphs[graph].sources[source]);
        let blocks = fields(self.graphs[graph].everything, states).map(|(block, _)| block).dedup();
        let reaches = blocks.map(|block| (block, self.reaches(graph, source, block))).collect_vec();
        let mut conditions = Vec::new();
        for &target in targets {
            let set_of = |block: usize| target >> (block * states) & ((1 << states) - 1);
            conditions.clear();
            conditions.extend(reaches.iter().map(|(block, reaches)| reaches[set_of(*block)]));
            // An edge to a box around its own is also one to its own.
            let is_implied = from & !target == 0 && from != target;
            if !is_implied && !conditions.contains(&FALSE) {
                let edge = self.edge(graph, from, target);
                self.cnf.implies(&conditions, &[edge]);
            }
        }
    }

    pub fn add_all_edges(&mut self) {
        for graph in 0..self.graphs.len() {
            let ranked = self.slower[graph].iter().positions(|it| !it.is_empty()).collect_vec();
            for source in 0..self.graphs[graph].sources.len() {
                if !self.graphs[graph].agreed.contains(&self.graphs[graph].sources[source]) {
                    self.add_edges(graph, source, &ranked);
                }
            }
        }
    }

    fn reaches(&mut self, graph: usize, source: usize, block: usize) -> Vec<Literal> {
        let Self { cnf, slots, holds, graphs, reaches, .. } = self;
        let declare = |choice: &Vec<usize>| {
            let holders = |state: usize| choice.iter().map(|&slot| holds[slot][state]).collect();
            let allows =
                (0..slots.states()).map(|state| disjunction(cnf, holders(state))).collect_vec();
            cnf.any(&allows);
            let reaches_all = |set| {
                let each = fields(set, allows.len()).map(|(_, state)| allows[state]).collect_vec();
                match each[..] {
                    [only] => only,
                    _ if each.is_empty() || each.len() > choice.len() => FALSE,
                    _ => {
                        let all = cnf.fresh();
                        cnf.implies(&each, &[all]);
                        all
                    }
                }
            };
            (0..1 << allows.len()).map(reaches_all).collect()
        };
        reaches
            .entry(graphs[graph].choice(source, block, slots))
            .or_insert_with_key(declare)
            .clone()
    }

    /// A literal that makes `from` slower than `target`.
    fn edge(&mut self, graph: usize, from: StateBox, target: StateBox) -> Literal {
        if from == target {
            return FALSE;
        }
        *self.edges.entry((graph, from, target)).or_insert_with(|| {
            let (edge, slower) = (self.cnf.fresh(), &self.slower[graph]);
            for (&then, &now) in slower[target].iter().zip(&slower[from][1..]) {
                self.cnf.implies(&[edge, then], &[now]);
            }
            edge
        })
    }
}

/// For each box, whether it is slower than 0 rounds, 1 round, and so on to the deadline. A box is
/// no faster than one inside it. A number that is no box, or a box of agreement, gets no literals.
fn ranks(graph: &BoxGraph, states: usize, cnf: &mut Cnf) -> Vec<Vec<Literal>> {
    let blocks = |set| fields(set, states).map(|(block, _)| block).dedup();
    let is_ranked = |set: &StateBox| {
        set & !graph.everything == 0
            && blocks(*set).eq(blocks(graph.everything))
            && !graph.agreed.contains(set)
    };
    let boxes = (0..=graph.everything).filter(is_ranked).collect_vec();
    // No path without a loop has more boxes than there are.
    let deadline = graph.deadline.unwrap_or(usize::MAX).min(boxes.len());
    if deadline == 0 {
        cnf.any(&[]);
    }
    let mut slower = vec![Vec::new(); (graph.everything + 1).next_power_of_two()];
    for outer in boxes {
        let ladder = [vec![TRUE], cnf.fresh_vec(deadline.saturating_sub(1)), vec![FALSE]].concat();
        ladder.windows(2).for_each(|pair| cnf.implies(&[pair[1]], &[pair[0]]));
        for (block, state) in fields(outer, states) {
            let inner = &slower[outer ^ 1 << (block * states + state)];
            inner.iter().zip(&ladder).for_each(|(&inner, &outer)| cnf.implies(&[inner], &[outer]));
        }
        slower[outer] = ladder;
    }
    slower
}

/// Each block with each of its states in a box.
fn fields(set: StateBox, states: usize) -> impl Iterator<Item = (usize, usize)> {
    let bits = 0..(StateBox::BITS - set.leading_zeros()) as usize;
    bits.filter(move |bit| set >> bit & 1 == 1).map(move |bit| (bit / states, bit % states))
}
