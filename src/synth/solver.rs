//! CaDiCaL, with a seed, a budget of conflicts and a way to stop it.

use rand::seq::SliceRandom;

use super::cnf::{Cnf, Lit};
use super::{Random, Stop};

/// What a solver is set up to do best.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    Model,
    Refutation,
}

pub struct Solver {
    inner: cadical::Solver<Watch>,
    /// CaDiCaL has no seed, so it gets the variables under shuffled names. They are also negated,
    /// because it tries true first, and the formulas are easiest with few moves and few bad vertices.
    names: Vec<Lit>,
}

struct Watch {
    stop: Stop,
    conflicts: u64,
}

impl cadical::Callbacks for Watch {
    fn terminate(&mut self) -> bool {
        self.stop.is_raised()
    }

    fn max_length(&self) -> i32 {
        i32::MAX
    }

    fn learn(&mut self, _clause: &[i32]) {
        self.conflicts += 1;
    }
}

impl Solver {
    pub fn new(cnf: &Cnf, aim: Aim, random: &mut Random, stop: &Stop) -> Self {
        let configuration = match aim {
            Aim::Model => "sat",
            Aim::Refutation => "unsat",
        };
        let mut inner = cadical::Solver::with_config(configuration).unwrap_or_default();
        inner.set_callbacks(Some(Watch { stop: stop.clone(), conflicts: 0 }));
        inner.reserve(cnf.variables() as Lit);
        let mut names: Vec<Lit> = (1..=cnf.variables() as Lit).map(|name| -name).collect();
        names.shuffle(random);
        let mut solver = Self { inner, names };
        cnf.clauses().for_each(|clause| solver.add(clause));
        solver
    }

    pub fn add(&mut self, clause: &[Lit]) {
        self.inner.add_clause(clause.iter().map(|&literal| renamed(&self.names, literal)));
    }

    /// Whether there is a model. `None` if the budget ran out, or the search was stopped.
    pub fn solve(&mut self, conflicts: Option<u64>) -> Option<bool> {
        let limit = conflicts.map_or(-1, |conflicts| i32::try_from(conflicts).unwrap_or(i32::MAX));
        self.inner.set_limit("conflicts", limit).expect("CaDiCaL has a limit on conflicts");
        self.inner.solve()
    }

    /// A literal's value in the model that was just found.
    pub fn is_true(&self, literal: Lit) -> bool {
        let name = renamed(&self.names, literal);
        self.inner.value(name.abs()).unwrap_or(false) == (name > 0)
    }

    /// The conflicts since this was last asked.
    pub fn take_conflicts(&mut self) -> u64 {
        self.inner.get_callbacks().map_or(0, |watch| std::mem::take(&mut watch.conflicts))
    }
}

fn renamed(names: &[Lit], literal: Lit) -> Lit {
    literal.signum() * names[literal.unsigned_abs() as usize - 1]
}
