//! A subclass's formula in a solver, to be worked on in instalments.

use crate::Result;
use crate::random::Random;
use crate::sat::Tuning;
use crate::stop::Stop;
use crate::synth::encode::{SeededSolver, Unknowns, direct, narrow};
use crate::synth::problem::Problem;
use crate::synth::space::{Advance, OpenTable, Shard, Subclass};

pub struct Attempt {
    open_table: OpenTable,
    unknowns: Unknowns,
    solver: SeededSolver,
    pub clauses: usize,
}

impl Attempt {
    /// An attempt to find a table in a subclass.
    pub fn within(
        subclass: &Subclass,
        problem: &Problem,
        random: &mut Random,
        stop: &Stop,
    ) -> Self {
        let open_table = OpenTable::new(subclass, problem);
        let (cnf, unknowns) = direct::encode(&open_table);
        Self {
            open_table,
            unknowns,
            solver: SeededSolver::new(&cnf, Tuning::Model, random, stop),
            clauses: cnf.len(),
        }
    }

    /// An attempt to settle the whole class, or the part of it that lies in all these shards.
    pub fn whole(problem: &Problem, shards: &[Shard], random: &mut Random, stop: &Stop) -> Self {
        let open_table = OpenTable::new(&Subclass::whole(problem), problem);
        let (mut cnf, unknowns) = direct::encode(&open_table);
        narrow(problem, &open_table, &unknowns, shards, &mut cnf);
        Self {
            open_table,
            unknowns,
            solver: SeededSolver::new(&cnf, Tuning::Balanced, random, stop),
            clauses: cnf.len(),
        }
    }

    /// Solves on for at most so many conflicts, and also says how many it took.
    pub fn advance(&mut self, conflicts: Option<u64>) -> Result<(Advance, u64)> {
        let step = match self.solver.solve(conflicts) {
            Some(true) => Advance::Found(
                self.open_table
                    .slots
                    .table(&self.unknowns.values(|literal| self.solver.is_true(literal)))?,
            ),
            Some(false) => Advance::Empty,
            None => Advance::Open,
        };
        Ok((step, self.solver.take_conflicts()))
    }
}
