//! CaDiCaL, with a seed, a budget of conflicts and a way to stop it.

use rand::seq::SliceRandom;

use super::cnf::{Cnf, FALSE, TRUE};
use crate::random::Random;
use crate::sat::{Cadical, Literal, Tuning};
use crate::stop::Stop;

pub struct SeededSolver {
    inner: Cadical,
    /// CaDiCaL has no seed, so it gets the variables under shuffled names. They are also negated,
    /// because it tries true first, and the formulas are easiest with few moves and few bad vertices.
    names: Vec<Literal>,
}

impl SeededSolver {
    pub fn new(cnf: &Cnf, aim: Tuning, random: &mut Random, stop: &Stop) -> Self {
        let mut inner = Cadical::new(aim).stopped_by(stop);
        inner.reserve(cnf.variables() as Literal);
        let mut names: Vec<Literal> = (1..=cnf.variables() as Literal).map(|name| -name).collect();
        names.shuffle(random);
        let mut solver = Self { inner, names };
        solver.add_all(cnf);
        solver
    }

    /// Adds the clauses that a formula has gained, which may have new variables.
    pub fn add_all(&mut self, cnf: &Cnf) {
        let known = self.names.len() as Literal;
        self.names.extend((known + 1..=cnf.variables() as Literal).map(|name| -name));
        cnf.clauses().for_each(|clause| self.add(clause));
    }

    pub fn add(&mut self, clause: &[Literal]) {
        self.inner.add(clause.iter().map(|&literal| renamed(&self.names, literal)));
    }

    /// Whether there is a model. `None` if the budget ran out, or the search was stopped.
    pub fn solve(&mut self, conflicts: Option<u64>) -> Option<bool> {
        self.inner.solve(conflicts)
    }

    /// A literal's value in the model that was just found.
    pub fn is_true(&self, literal: Literal) -> bool {
        literal == TRUE || literal != FALSE && self.inner.is_true(renamed(&self.names, literal))
    }

    /// The conflicts since this was last asked.
    pub fn take_conflicts(&mut self) -> u64 {
        self.inner.take_conflicts()
    }
}

fn renamed(names: &[Literal], literal: Literal) -> Literal {
    literal.signum() * names[literal.unsigned_abs() as usize - 1]
}
