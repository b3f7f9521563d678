//! The automatic method: threads that take turns from one [`Schedule`] until the problem is settled.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::thread;
use std::time::Duration;

use rand::SeedableRng;

use super::attempt::Attempt;
use super::candidate::{MOST_CLAUSES, WorkKind, sat_effort};
use super::descending;
use super::progress::{Notice, Reporter, SearchEnd, Settled};
use super::schedule::{Schedule, Turn};
use super::settings::Search;
use crate::random::Random;
use crate::stop::Stop;
use crate::synth::encode::{BoxFormula, Writing};
use crate::synth::local::anneal;
use crate::synth::problem::{Problem, Solution};
use crate::synth::space::Advance;
use crate::{Error, Result};

/// How long a thread without a turn waits before it asks again.
const IDLE: Duration = Duration::from_millis(50);

/// A smaller box formula gains more from a new seed than from going on, and a larger takes too much room.
const KEPT_CLAUSES: Range<f64> = 2e5..1.5e6;

struct Worker {
    problem: Problem,
    options: Search,
    schedule: Arc<Mutex<Schedule>>,
    random: Random,
    reporter: Reporter,
    stop: Stop,
}

pub fn solve(
    problem: &Problem,
    options: &Search,
    random: &mut Random,
    reporter: &Reporter,
) -> Result<Settled> {
    let schedule = Schedule::new(problem, options);
    if schedule.is_too_large() {
        let cause =
            format!("{problem} is past the limits: under every symmetry, its formula is too large");
        return Err(
            Error::input(cause).with_help("ask for fewer faults or states, or a smaller `.time()`")
        );
    }
    let schedule = Arc::new(Mutex::new(schedule));
    let stop = reporter.stop.child();
    let (verdicts, first) = mpsc::channel();
    for _ in 0..options.jobs {
        let mut worker = Worker {
            problem: *problem,
            options: options.clone(),
            schedule: schedule.clone(),
            random: Random::from_rng(random),
            reporter: reporter.clone(),
            stop: stop.clone(),
        };
        let verdicts = verdicts.clone();
        let work = move || {
            // The others would wait for ever for the turn that a dead worker holds.
            let verdict = catch_unwind(AssertUnwindSafe(|| worker.run()))
                .unwrap_or_else(|_| Err(Error::bug("a thread of the search has died")));
            verdict.transpose().map(|verdict| verdicts.send(verdict).is_ok())
        };
        if let Err(cause) = thread::Builder::new().spawn(work) {
            stop.raise();
            return Err(Error::input(format!("cannot start so many threads: {cause}"))
                .caused_by(cause)
                .at("`.jobs()`"));
        }
    }
    drop(verdicts);
    let verdict = first.recv().unwrap_or(Ok(Settled::Ended(SearchEnd::Interrupted)));
    stop.raise();
    verdict
}

impl Worker {
    /// Works until it has a verdict, or is stopped.
    fn run(&mut self) -> Result<Option<Settled>> {
        while !self.stop.is_raised() {
            let mut schedule = self.schedule();
            if schedule.whole_class_is_empty() {
                return Ok(Some(Settled::Ended(self.options.refutation())));
            }
            let open = schedule.open_subclasses();
            if schedule.is_exhausted() {
                return Ok(Some(Settled::Ended(SearchEnd::SymmetriesExhausted)));
            }
            let turn = schedule.next();
            drop(schedule);
            let Some(mut turn) = turn else {
                thread::sleep(IDLE);
                continue;
            };
            let activity = match (turn.kind, &turn.descent) {
                (WorkKind::Sat, _) => format!("SAT under {}", turn.subclass),
                (WorkKind::Anneal, _) => format!("local search under {}", turn.subclass),
                (WorkKind::Whole, _) => "SAT on the whole class".into(),
                (WorkKind::Descent, descent) => {
                    descent.as_ref().map_or("descent".into(), |it| it.standing())
                }
            };
            self.reporter.working(format!("{}: {open} symmetries open, {activity}", self.problem));
            let (step, effort) = self.take(&mut turn, activity)?;
            if let Advance::Found(solution) = step {
                return Ok(Some(Settled::Found(solution)));
            }
            let mut schedule = self.schedule();
            schedule.finish(turn, effort, matches!(step, Advance::Empty));
            let (refuted, listed) = schedule.symmetries_refuted();
            self.reporter.send(Notice::Symmetries(refuted, listed));
        }
        Ok(None)
    }

    /// What a turn comes to, and the effort that it takes.
    fn take(&mut self, turn: &mut Turn, activity: String) -> Result<(Advance<Solution>, f64)> {
        let Self { problem, options, random, stop, .. } = self;
        let (advance, effort) = match (turn.kind, turn.boxes) {
            (WorkKind::Descent, _) => {
                let descent =
                    turn.descent.get_or_insert_with(|| descending::begin(problem, options).into());
                let (solution, effort) = descending::advance(descent, problem, random, stop)?;
                return Ok((solution.map_or(Advance::Open, Advance::Found), effort));
            }
            (WorkKind::Anneal, _) => {
                let open_table = anneal::open_table(&turn.subclass, &turn.problem);
                let annealed = anneal::search(&open_table, turn.budget as f64, random, stop)?;
                turn.closest = annealed.closest;
                (annealed.advance, turn.budget as f64)
            }
            (WorkKind::Sat, Some(writing)) => {
                let had = turn.formula.as_ref().map_or(0, |formula| formula.written);
                let fresh =
                    || BoxFormula::new(&turn.subclass, &turn.problem, writing, random, stop).into();
                let mut formula = turn.formula.take().unwrap_or_else(fresh);
                let (advance, conflicts) =
                    formula.advance(turn.budget, MOST_CLAUSES as usize, stop)?;
                let clauses = formula.written as f64;
                turn.formula = (writing == Writing::InFull && KEPT_CLAUSES.contains(&clauses))
                    .then_some(formula);
                (advance, clauses - had as f64 + sat_effort(clauses, conflicts as f64))
            }
            (WorkKind::Sat, None) => {
                let mut attempt = Attempt::within(&turn.subclass, &turn.problem, random, stop);
                solve_on(&mut attempt, turn.budget, true)?
            }
            (WorkKind::Whole, _) => {
                let (is_fresh, shards) = (turn.solver.is_none(), [options.shard, turn.part]);
                let whole = || Attempt::whole(problem, &shards, random, stop).into();
                solve_on(turn.solver.get_or_insert_with(whole), turn.budget, is_fresh)?
            }
        };
        Ok((advance.try_map(|table| turn.subclass.solution(&table, problem, activity))?, effort))
    }

    fn schedule(&self) -> MutexGuard<'_, Schedule> {
        self.schedule.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// An instalment and its effort, to which a fresh attempt adds that of writing its formula.
fn solve_on(attempt: &mut Attempt, conflicts: u64, is_fresh: bool) -> Result<(Advance, f64)> {
    let (advance, conflicts) = attempt.advance(Some(conflicts))?;
    let clauses = attempt.clauses as f64;
    Ok((advance, sat_effort(clauses, conflicts as f64) + if is_fresh { clauses } else { 0.0 }))
}
