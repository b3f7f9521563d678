//! The formula of a subclass's box graphs in a solver, with all its edges or with those that matter.
//!
//! In full it has a clause for each source and box: millions, for three faults. Most subclasses are
//! empty for a reason that needs few of them. So the edges can also be written lazily: the solver
//! proposes a table along with a rank for each box, and where a source leads to a box of no lower
//! rank than its own, that edge gets its clause. This is the quicker way to rule a subclass out, and
//! the slower way to find a table.

use std::sync::Arc;

use itertools::Itertools;

use super::box_clauses::BoxClauses;
use super::solver::SeededSolver;
use super::unknowns::SlotStart;
use crate::Result;
use crate::random::Random;
use crate::sat::{Literal, Tuning};
use crate::stop::Stop;
use crate::synth::problem::Problem;
use crate::synth::space::{Advance, Slots, StateBox, Subclass, box_graphs};

/// Edges that one model adds for each box. More would mostly repeat one mistake.
const EDGES_PER_BOX: usize = 8;

/// A model and its mending take about as long as so many conflicts.
const CONFLICTS_PER_MODEL: u64 = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Writing {
    InFull,
    Lazily,
}

pub struct BoxFormula {
    solver: SeededSolver,
    clauses: BoxClauses,
    /// The clauses that the solver has been given.
    pub written: usize,
}

impl BoxFormula {
    pub fn new(
        subclass: &Subclass,
        problem: &Problem,
        writing: Writing,
        random: &mut Random,
        stop: &Stop,
    ) -> Self {
        let slots = Arc::new(Slots::new(subclass));
        let graphs = box_graphs(subclass, problem, &slots.views);
        let starts = vec![SlotStart::Free; slots.len()];
        Self::of(BoxClauses::new(slots, graphs, starts), writing, random, stop)
    }

    /// From clauses that have no edges yet.
    pub fn of(mut clauses: BoxClauses, writing: Writing, random: &mut Random, stop: &Stop) -> Self {
        if writing == Writing::InFull {
            clauses.add_all_edges();
        }
        let solver = SeededSolver::new(&clauses.cnf, Tuning::Model, random, stop);
        let written = clauses.cnf.len();
        clauses.cnf.clear();
        Self { solver, clauses, written }
    }

    /// Solves on for at most so many conflicts, or until it has so many clauses, and also says how
    /// many conflicts it took.
    pub fn advance(
        &mut self,
        conflicts: u64,
        most_clauses: usize,
        stop: &Stop,
    ) -> Result<(Advance, u64)> {
        let (advance, spent) = self.advance_slots(conflicts, most_clauses, stop);
        Ok((advance.try_map(|values| self.clauses.slots.table(&values))?, spent))
    }

    /// As [`advance`](Self::advance), with the slots' states in place of their table.
    pub fn advance_slots(
        &mut self,
        conflicts: u64,
        most_clauses: usize,
        stop: &Stop,
    ) -> (Advance<Vec<u8>>, u64) {
        let mut spent = 0;
        while spent < conflicts && !stop.is_raised() {
            let has_model = self.solver.solve(Some(conflicts - spent));
            spent += self.solver.take_conflicts() + CONFLICTS_PER_MODEL;
            if has_model != Some(true) {
                return (has_model.map_or(Advance::Open, |_| Advance::Empty), spent);
            }
            if let Some(values) = self.mend() {
                return (Advance::Found(values), spent);
            }
            self.solver.add_all(&self.clauses.cnf);
            self.written += self.clauses.cnf.len();
            self.clauses.cnf.clear();
            if self.written > most_clauses {
                break;
            }
        }
        (Advance::Open, spent)
    }

    /// Adds edges that the model leaves out of account. If there is none, gives its slots' states.
    fn mend(&mut self) -> Option<Vec<u8>> {
        let Self { solver, clauses, .. } = self;
        let is_true = |literal: &Literal| solver.is_true(*literal);
        let state = |holds: &Vec<Literal>| holds.iter().position(is_true).unwrap_or(0) as u8;
        let values = clauses.holds.iter().map(state).collect_vec();
        let moves = clauses.graphs[0].moves(&clauses.slots, &values);
        let mut is_right = true;
        for graph in 0..clauses.graphs.len() {
            let rank = |slower: &Vec<Literal>| slower.partition_point(is_true);
            let ranks = clauses.slower[graph].iter().map(rank).collect_vec();
            let mut added = vec![0; ranks.len()];
            for (source, target) in clauses.graphs[graph].targets(&moves).into_iter().enumerate() {
                let (from, target) = (clauses.graphs[graph].sources[source], usize::from(target));
                if (1..=ranks[target]).contains(&ranks[from]) && added[from] < EDGES_PER_BOX {
                    clauses.add_edges(graph, source, &[least_within(target, from, &ranks)]);
                    added[from] += 1;
                    is_right = false;
                }
            }
        }
        is_right.then_some(values)
    }
}

/// A least box within `target` that ranks no lower than `from`. The smaller the box, the more tables
/// its clause speaks of.
fn least_within(target: StateBox, from: StateBox, ranks: &[usize]) -> StateBox {
    (0..ranks.len().ilog2()).fold(target, |target, bit| {
        let smaller = target & !(1 << bit);
        if ranks[smaller] >= ranks[from] { smaller } else { target }
    })
}
