//! `--method auto`: threads that take turns from one [`Schedule`] until the problem is settled.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::thread;
use std::time::Duration;

use rand::SeedableRng;

use super::arena::Arena;
use super::attempt::{Attempt, Step};
use super::schedule::{Lane, Schedule, Turn, sat_effort};
use super::search::{Link, Verdict};
use super::{End, Options, Problem, Random, Stop, anneal};
use crate::{Error, Result};

/// How long a thread without a turn waits before it asks again.
const IDLE: Duration = Duration::from_millis(50);

struct Worker {
    problem: Problem,
    options: Options,
    schedule: Arc<Mutex<Schedule>>,
    random: Random,
    link: Link,
    stop: Stop,
}

pub fn solve(
    problem: &Problem,
    options: &Options,
    random: &mut Random,
    link: &Link,
) -> Result<Verdict> {
    let schedule = Schedule::new(problem, options);
    if schedule.is_too_large() {
        let cause =
            format!("{problem} is past the limits: under every symmetry, its formula is too large");
        return Err(
            Error::input(cause).with_help("ask for fewer faults or states, or a smaller --time")
        );
    }
    let schedule = Arc::new(Mutex::new(schedule));
    let stop = link.stop.child();
    let (verdicts, first) = mpsc::channel();
    for _ in 0..options.jobs {
        let mut worker = Worker {
            problem: *problem,
            options: options.clone(),
            schedule: schedule.clone(),
            random: Random::from_rng(random),
            link: link.clone(),
            stop: stop.clone(),
        };
        let verdicts = verdicts.clone();
        let work = move || worker.run().transpose().map(|verdict| verdicts.send(verdict).is_ok());
        if let Err(cause) = thread::Builder::new().spawn(work) {
            stop.raise();
            return Err(Error::input(format!("cannot start so many threads: {cause}")).at("--jobs"));
        }
    }
    drop(verdicts);
    let verdict = first.recv().unwrap_or(Ok(Verdict::Ended(End::Interrupted)));
    stop.raise();
    verdict
}

impl Worker {
    /// Works until it has a verdict, or is stopped.
    fn run(&mut self) -> Result<Option<Verdict>> {
        while !self.stop.is_raised() {
            let mut schedule = self.schedule();
            if schedule.whole_class_is_empty() {
                return Ok(Some(Verdict::Ended(self.options.refutation())));
            }
            let open = schedule.open_families();
            if open == 0 && !schedule.covers_whole_class() {
                return Ok(Some(Verdict::Ended(End::FamiliesEmpty)));
            }
            let turn = schedule.next();
            drop(schedule);
            let Some(mut turn) = turn else {
                thread::sleep(IDLE);
                continue;
            };
            let activity = match turn.lane {
                Lane::Sat => format!("SAT under {}", turn.family),
                Lane::Anneal => format!("local search under {}", turn.family),
                Lane::Whole => "SAT on the whole class".into(),
            };
            self.link.working(format!("{}: {open} families open, {activity}", self.problem));
            let (step, effort) = self.take(&mut turn)?;
            if let Step::Found(table) = step {
                let solution = turn.family.solution(&table, &self.problem, activity)?;
                return Ok(Some(Verdict::Found(solution)));
            }
            self.schedule().finish(turn, effort, matches!(step, Step::Empty));
        }
        Ok(None)
    }

    fn take(&mut self, turn: &mut Turn) -> Result<(Step, f64)> {
        let (random, stop) = (&mut self.random, &self.stop);
        let is_fresh = turn.solver.is_none();
        let attempt = match turn.lane {
            Lane::Anneal => {
                let arena = Arena::new(&turn.family, &turn.problem);
                return anneal::search(&arena, turn.budget as f64, random, stop);
            }
            Lane::Sat => {
                turn.solver.insert(Attempt::within(&turn.family, &turn.problem, random, stop))
            }
            Lane::Whole => turn.solver.get_or_insert_with(|| {
                Attempt::whole(&turn.problem, &[self.options.shard, turn.part], random, stop)
            }),
        };
        let (step, conflicts) = attempt.advance(Some(turn.budget))?;
        let clauses = attempt.clauses as f64;
        if turn.lane == Lane::Sat {
            turn.solver = None;
        }
        Ok((step, sat_effort(clauses, conflicts as f64) + if is_fresh { clauses } else { 0.0 }))
    }

    fn schedule(&self) -> MutexGuard<'_, Schedule> {
        self.schedule.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
