//! One search from start to end: its method, the tightening of t, and the time limit.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use rand::SeedableRng;

use super::attempt::Attempt;
use super::cegar::Refiner;
use super::progress::{Notice, Reporter, SearchEnd, SearchEvent, SearchOutcome, Settled};
use super::settings::{Method, Search};
use super::{auto, descending};
use crate::random::Random;
use crate::synth::local::{anneal, small};
use crate::synth::problem::{Problem, Solution};
use crate::synth::space::Advance;
use crate::{Error, Result};

/// How often the caller's thread looks at the clock and the stop flag.
const POLL: Duration = Duration::from_millis(20);

/// How long a stopped search may take to hand in a table that it had just found.
const GRACE: Duration = Duration::from_millis(300);

/// Conflicts between two reports of progress from the direct encoding.
const INSTALMENT: u64 = 50_000;

impl Search {
    /// Searches until there is an answer, the time is up, or the search is stopped.
    pub fn run(&self) -> Result<SearchOutcome> {
        self.run_with(|_| {})
    }

    /// As [`run`](Self::run), and tells `on_event` of the progress, on the caller's thread.
    ///
    /// It returns promptly when it is stopped. A thread that is building a large formula just then
    /// ends by itself, a little later.
    pub fn run_with(&self, on_event: impl FnMut(SearchEvent)) -> Result<SearchOutcome> {
        self.problem.check_limits()?;
        self.check_settings()?;
        if let Some(bound) = self.problem.known_bound() {
            return Ok(SearchOutcome {
                best: None,
                end: SearchEnd::Impossible(bound),
                symmetries: None,
            });
        }
        self.check()?;
        supervise(self, on_event)
    }
}

fn supervise(options: &Search, mut on_event: impl FnMut(SearchEvent)) -> Result<SearchOutcome> {
    let (problem, interrupt) = (&options.problem, &options.stop);
    let (messages, inbox) = mpsc::channel();
    let stop = interrupt.child();
    let (task, reporter) = ((*problem, options.clone()), Reporter { messages, stop: stop.clone() });
    // The thread is never joined: it may be deep in building a formula when the time is up.
    thread::spawn(move || {
        reporter.send(Notice::Done(Searcher::new(task.1, reporter.clone()).run(task.0)))
    });

    let started = Instant::now();
    let mut stopped_at = None;
    let (mut best, mut symmetries) = (None, None);
    let mut listen = || loop {
        if interrupt.is_raised() || options.timeout.is_some_and(|limit| started.elapsed() >= limit)
        {
            stop.raise();
            if stopped_at.get_or_insert_with(Instant::now).elapsed() > GRACE {
                return Ok(SearchEnd::Interrupted);
            }
        }
        match inbox.recv_timeout(POLL) {
            Ok(Notice::Working(activity)) => on_event(SearchEvent::Working(&activity)),
            Ok(Notice::Improved(solution)) => {
                on_event(SearchEvent::Improved(best.insert(solution)))
            }
            Ok(Notice::Symmetries(refuted, listed)) => symmetries = Some((refuted, listed)),
            Ok(Notice::Done(end)) => return end,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Error::bug("the search's thread has died"));
            }
        }
    };
    let end = listen();
    stop.raise();
    let end = match end {
        Ok(SearchEnd::Interrupted) if !interrupt.is_raised() => SearchEnd::TimedOut,
        Err(error) if best.is_some() => SearchEnd::Failed(error.message().into()),
        end => end?,
    };
    Ok(SearchOutcome { best, end, symmetries })
}

/// The thread that runs the chosen method, once or again and again.
struct Searcher {
    options: Search,
    reporter: Reporter,
    random: Random,
    refiner: Option<Refiner>,
}

impl Searcher {
    fn new(options: Search, reporter: Reporter) -> Self {
        let mut random = Random::seed_from_u64(options.seed);
        (0..options.shard.index).for_each(|_| random.jump());
        Self { options, reporter, random, refiner: None }
    }

    fn run(&mut self, mut problem: Problem) -> Result<SearchEnd> {
        loop {
            let solution = match self.solve(&problem)? {
                Settled::Found(solution) => solution,
                Settled::Ended(end) => return Ok(end),
            };
            let time = solution.times.worst();
            self.reporter.send(Notice::Improved(solution.clone()));
            if let Some(candidates) = self.options.small {
                return self.shrink(&problem, solution, candidates);
            }
            if !self.options.minimise {
                return Ok(SearchEnd::Solved);
            }
            problem.time = Some(time.saturating_sub(1));
            // A faster table often lies near this one.
            let descends = self.options.method == Method::Descent
                || problem.faults > 1 && self.options.symmetry.is_none();
            if descends && descending::check_start(&problem, Some(&solution.table)).is_ok() {
                self.options.from = Some(solution.table.into());
            }
            if let Some(bound) = problem.known_bound() {
                return Ok(SearchEnd::Impossible(bound));
            }
        }
    }

    fn solve(&mut self, problem: &Problem) -> Result<Settled> {
        let Self { options, reporter, random, refiner } = self;
        match options.method {
            Method::Auto => auto::solve(problem, options, random, reporter),
            Method::Direct => solve_directly(problem, options, random, reporter),
            Method::Local => solve_locally(problem, options, random, reporter),
            Method::Descent => descend(problem, options, random, reporter),
            Method::Cegar => refiner
                .get_or_insert_with(|| Refiner::new(problem, options, random, &reporter.stop))
                .solve(problem, options, reporter),
        }
    }

    /// Polishes this table and further ones. Being stopped only cuts the choice short.
    fn shrink(
        &mut self,
        problem: &Problem,
        mut solution: Solution,
        candidates: u32,
    ) -> Result<SearchEnd> {
        let mut smallest = usize::MAX;
        for candidate in 1..=candidates {
            if candidate > 1 {
                self.refiner = None;
                let Settled::Found(another) = self.solve(problem)? else { break };
                solution = another;
            }
            self.reporter
                .working(format!("{problem}: shrinking table {candidate} of {candidates}"));
            // Where any time will do, area is still no reason to grow slower.
            let time = problem.time.or(Some(solution.times.worst()));
            let kept = Problem { time, states: solution.table.states(), ..*problem };
            let (table, size) =
                small::polish(&solution.table, &kept, &mut self.random, &self.reporter.stop)?;
            if size < smallest {
                smallest = size;
                let origin = format!("{}, shrunk to {size} branches", solution.origin);
                self.reporter.send(Notice::Improved(problem.accept_own(table, origin)?));
            }
        }
        Ok(SearchEnd::Solved)
    }
}

fn solve_locally(
    problem: &Problem,
    options: &Search,
    random: &mut Random,
    reporter: &Reporter,
) -> Result<Settled> {
    let subclass = options.subclass(problem);
    let open_table = anneal::open_table(&subclass, problem);
    let mut effort = anneal::first_effort(&subclass, problem);
    while !reporter.stop.is_raised() {
        reporter.working(format!("{problem}: local search under {subclass}"));
        match anneal::search(&open_table, effort, random, &reporter.stop)?.advance {
            Advance::Found(table) => {
                return Ok(Settled::Found(subclass.solution(
                    &table,
                    problem,
                    "local search".into(),
                )?));
            }
            Advance::Empty => return Ok(Settled::Ended(SearchEnd::SymmetriesExhausted)),
            Advance::Open => effort *= 1.5,
        }
    }
    Ok(Settled::Ended(SearchEnd::Interrupted))
}

fn descend(
    problem: &Problem,
    options: &Search,
    random: &mut Random,
    reporter: &Reporter,
) -> Result<Settled> {
    let mut descent = descending::begin(problem, options);
    while !reporter.stop.is_raised() {
        reporter.working(format!("{problem}: {}", descent.standing()));
        if let (Some(solution), _) =
            descending::advance(&mut descent, problem, random, &reporter.stop)?
        {
            return Ok(Settled::Found(solution));
        }
    }
    Ok(Settled::Ended(SearchEnd::Interrupted))
}

fn solve_directly(
    problem: &Problem,
    options: &Search,
    random: &mut Random,
    reporter: &Reporter,
) -> Result<Settled> {
    let subclass = options.subclass(problem);
    let mut attempt = match options.symmetry {
        Some(_) => Attempt::within(&subclass, problem, random, &reporter.stop),
        None => Attempt::whole(problem, &[options.shard], random, &reporter.stop),
    };
    let mut conflicts = 0;
    while !reporter.stop.is_raised() {
        reporter.working(format!("{problem}: {} clauses, {conflicts} conflicts", attempt.clauses));
        let (step, spent) = attempt.advance(Some(INSTALMENT))?;
        conflicts += spent;
        match step {
            Advance::Found(table) => {
                let origin = "the direct encoding".into();
                return Ok(Settled::Found(subclass.solution(&table, problem, origin)?));
            }
            Advance::Empty => return Ok(Settled::Ended(options.refutation())),
            Advance::Open => {}
        }
    }
    Ok(Settled::Ended(SearchEnd::Interrupted))
}
