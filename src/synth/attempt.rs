//! A family's formula in a solver, to be worked on in instalments.

use super::arena::Arena;
use super::cnf::Cnf;
use super::family::Family;
use super::shard::Shard;
use super::solver::{Aim, Solver};
use super::unknowns::Unknowns;
use super::{Problem, Random, Stop, direct, leaders};
use crate::Result;
use crate::table::Table;

/// How an instalment of any kind of search ended.
#[derive(Debug)]
pub enum Step {
    /// A table of the family, not yet widened or verified.
    Found(Table),
    /// The family has no table that meets the deadline.
    Empty,
    Open,
}

pub struct Attempt {
    arena: Arena,
    unknowns: Unknowns,
    solver: Solver,
    pub clauses: usize,
}

/// Adds what only a whole class can have: symmetry breaking, and the split into shards.
pub fn narrow(
    problem: &Problem,
    arena: &Arena,
    unknowns: &Unknowns,
    shards: &[Shard],
    cnf: &mut Cnf,
) {
    leaders::require_leader(arena, &Family::whole(problem).symmetry, unknowns, cnf);
    // Symmetry breaking all but fixes the first entries, so the last ones split more evenly.
    let entries = leaders::free_entries(arena);
    let mut slots = entries.iter().rev().map(|entry| &unknowns.holds[entry.slot]);
    shards.iter().for_each(|shard| shard.confine(&mut slots, cnf));
}

impl Attempt {
    /// An attempt to find a table in a family.
    pub fn within(family: &Family, problem: &Problem, random: &mut Random, stop: &Stop) -> Self {
        let arena = Arena::new(family, problem);
        let (cnf, unknowns) = direct::encode(&arena);
        Self {
            arena,
            unknowns,
            solver: Solver::new(&cnf, Aim::Model, random, stop),
            clauses: cnf.len(),
        }
    }

    /// An attempt to settle the whole class, or the part of it that lies in all these shards.
    pub fn whole(problem: &Problem, shards: &[Shard], random: &mut Random, stop: &Stop) -> Self {
        let arena = Arena::new(&Family::whole(problem), problem);
        let (mut cnf, unknowns) = direct::encode(&arena);
        narrow(problem, &arena, &unknowns, shards, &mut cnf);
        Self {
            arena,
            unknowns,
            solver: Solver::new(&cnf, Aim::Refutation, random, stop),
            clauses: cnf.len(),
        }
    }

    /// Solves on for at most so many conflicts, and also says how many it took.
    pub fn advance(&mut self, conflicts: Option<u64>) -> Result<(Step, u64)> {
        let step = match self.solver.solve(conflicts) {
            Some(true) => Step::Found(
                self.arena.table(&self.unknowns.values(|literal| self.solver.is_true(literal)))?,
            ),
            Some(false) => Step::Empty,
            None => Step::Open,
        };
        Ok((step, self.solver.take_conflicts()))
    }
}
