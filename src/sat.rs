//! CaDiCaL, the one SAT solver that is built in, with the ways to make it give up.

use std::time::Instant;

use crate::stop::Stop;

/// A variable's number, from 1 on, and negative if the variable is negated.
pub(crate) type Literal = i32;

/// What a solver is set up to do best.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tuning {
    /// Also for refutations: on our formulas, the solver's own setting for those takes twice as long.
    Balanced,
    Model,
    /// Thousands of small questions. It simplifies nothing, since it would have to undo that for each.
    Incremental,
}

/// An incremental solver: clauses may be added between calls of [`solve`](Self::solve).
pub(crate) struct Cadical(cadical::Solver<SolverWatch>);

/// What CaDiCaL asks, and tells, while it runs.
#[derive(Default)]
struct SolverWatch {
    stop: Stop,
    deadline: Option<Instant>,
    conflicts: u64,
}

impl cadical::Callbacks for SolverWatch {
    fn terminate(&mut self) -> bool {
        self.stop.is_raised() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    fn max_length(&self) -> i32 {
        i32::MAX
    }

    // The crate has no count of conflicts, but each one learns a clause.
    fn learn(&mut self, _clause: &[i32]) {
        self.conflicts += 1;
    }
}

impl Cadical {
    pub fn new(tuning: Tuning) -> Self {
        let configuration = match tuning {
            Tuning::Balanced => "default",
            Tuning::Model => "sat",
            Tuning::Incremental => "plain",
        };
        let mut solver = cadical::Solver::with_config(configuration).unwrap_or_default();
        solver.set_callbacks(Some(SolverWatch::default()));
        Self(solver)
    }

    /// The solver's name and version, as in `cadical-1.9.5`.
    pub fn signature() -> String {
        Self::new(Tuning::Balanced).0.signature().to_owned()
    }

    /// Makes every later call give up once this flag is raised.
    pub fn stopped_by(mut self, stop: &Stop) -> Self {
        self.watch().stop = stop.clone();
        self
    }

    /// Makes every later call give up at this time.
    pub fn set_deadline(&mut self, deadline: Instant) {
        self.watch().deadline = Some(deadline);
    }

    /// Makes room for the variables up to this one at once.
    pub fn reserve(&mut self, variables: Literal) {
        self.0.reserve(variables);
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = Literal>) {
        self.0.add_clause(clause);
    }

    /// Whether there is a model. `None` if the conflicts ran out, the deadline passed or the flag was raised.
    pub fn solve(&mut self, conflicts: Option<u64>) -> Option<bool> {
        self.solve_assuming([], conflicts)
    }

    /// As [`solve`](Self::solve), with literals that hold for this call alone.
    pub fn solve_assuming(
        &mut self,
        assumptions: impl IntoIterator<Item = Literal>,
        conflicts: Option<u64>,
    ) -> Option<bool> {
        let limit = conflicts.map_or(-1, |conflicts| i32::try_from(conflicts).unwrap_or(i32::MAX));
        self.0.set_limit("conflicts", limit).expect("CaDiCaL has a limit on conflicts");
        self.0.solve_with(assumptions)
    }

    /// A literal's value in the model that was just found. A variable that no clause names is false.
    pub fn is_true(&self, literal: Literal) -> bool {
        self.0.value(literal.abs()).unwrap_or(false) == (literal > 0)
    }

    /// The conflicts since this was last asked.
    pub fn take_conflicts(&mut self) -> u64 {
        std::mem::take(&mut self.watch().conflicts)
    }

    fn watch(&mut self) -> &mut SolverWatch {
        self.0.get_callbacks().expect("`new` sets the callbacks")
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    /// Each pigeon has a hole, and no two share one.
    fn pigeons(pigeons: i32, holes: i32) -> Cadical {
        let mut solver = Cadical::new(Tuning::Balanced);
        let sits = |pigeon, hole| pigeon * holes + hole + 1;
        (0..pigeons).for_each(|pigeon| solver.add((0..holes).map(|hole| sits(pigeon, hole))));
        for (hole, pair) in (0..holes).cartesian_product((0..pigeons).combinations(2)) {
            solver.add([-sits(pair[0], hole), -sits(pair[1], hole)]);
        }
        solver
    }

    #[test]
    fn assumptions_hold_for_one_call() {
        let mut solver = pigeons(2, 2);
        assert_eq!(solver.solve_assuming([1, 3], None), Some(false));
        assert_eq!(solver.solve_assuming([1], None), Some(true));
        assert!(solver.is_true(4) && solver.is_true(-3));
        assert!(Cadical::signature().starts_with("cadical"));
    }

    #[test]
    fn it_gives_up_at_each_limit_and_can_go_on() {
        let mut solver = pigeons(7, 6);
        assert_eq!(solver.solve(Some(10)), None);
        assert!(solver.take_conflicts() >= 10);
        assert_eq!(solver.solve(None), Some(false));

        let stop = Stop::default();
        stop.raise();
        assert_eq!(pigeons(13, 12).stopped_by(&stop).solve(None), None);

        let mut late = pigeons(13, 12);
        late.set_deadline(Instant::now());
        assert_eq!(late.solve(None), None);
    }
}
