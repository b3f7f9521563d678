//! One search from start to end: its method, the tightening of t, and the time limit.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use rand::SeedableRng;

use super::arena::Arena;
use super::attempt::{Attempt, Step};
use super::cegar::{self, Refinement, Refiner};
use super::family::Family;
use super::sight::Sight;
use super::{Class, Problem, Random, Shard, Solution, Stop, Symmetry, anneal, auto, small};
use crate::table::Table;
use crate::{Error, Result, limits};

/// How often the caller's thread looks at the clock and the stop flag.
const POLL: Duration = Duration::from_millis(20);

/// How long a stopped search may take to hand in a table that it had just found.
const GRACE: Duration = Duration::from_millis(300);

/// Conflicts between two reports of progress from the direct encoding.
const INSTALMENT: u64 = 50_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Method {
    /// Many symmetries, SAT and local search, with growing budgets on all cores
    Auto,
    /// One formula for the whole class, on one core
    Direct,
    /// Guess a table, verify it, forbid its counterexamples, on one core
    Cegar,
    /// Local search alone, on one core. It never ends in a no
    Local,
}

#[derive(Clone, Debug)]
pub struct Options {
    pub method: Method,
    pub refinement: Refinement,
    /// Search only among the tables with this symmetry.
    pub symmetry: Option<Symmetry>,
    /// Under that symmetry, let a node read each block's count only as one of so many bands.
    pub bands: Option<usize>,
    pub shard: Shard,
    pub seed: u64,
    pub jobs: usize,
    pub timeout: Option<Duration>,
    /// After each table, look for a faster one.
    pub minimise: bool,
    /// Find so many tables, make each cheaper in hardware, and keep the cheapest.
    pub small: Option<u32>,
}

/// What a search tells its caller on the way.
pub enum Event<'a> {
    /// What the search is busy with. These can come very often.
    Working(&'a str),
    /// A table that is better than all before it.
    Improved(&'a Solution),
}

/// Why a search ended. After a table, this is about the search for a faster one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum End {
    /// There is a table, and no better one was asked for.
    Solved,
    /// The whole class has no table, for this reason.
    Impossible(String),
    /// This shard of the class has no table.
    ShardEmpty,
    /// No family is left to try, which says nothing about the class.
    FamiliesEmpty,
    /// An outside solver gave no model, and we have only its word for that.
    Unchecked,
    TimedOut,
    Interrupted,
    /// There is a table, but the search for a better one met this error.
    Failed(String),
}

#[derive(Debug)]
pub struct Outcome {
    pub best: Option<Solution>,
    pub end: End,
}

/// How the search for one deadline ended.
pub enum Verdict {
    Found(Solution),
    Ended(End),
}

enum Message {
    Working(String),
    Improved(Solution),
    Done(Result<End>),
}

/// A searching thread's line to the caller.
#[derive(Clone)]
pub struct Link {
    messages: Sender<Message>,
    pub stop: Stop,
}

impl Link {
    pub fn working(&self, activity: String) {
        self.send(Message::Working(activity));
    }

    /// Nobody listens once the caller has stopped waiting, and that is fine.
    fn send(&self, message: Message) {
        let _ = self.messages.send(message);
    }
}

impl Options {
    /// The one family that every method but `auto` searches.
    pub fn family(&self, problem: &Problem) -> Family {
        match &self.symmetry {
            Some(symmetry) => {
                let sight = self.bands.map_or(Sight::Full, Sight::Bands);
                Family { symmetry: symmetry.clone(), states: problem.states, sight }
            }
            None => Family::whole(problem),
        }
    }

    /// What it means that this family has no table in this shard.
    pub fn refutation(&self) -> End {
        match (&self.symmetry, self.shard.count) {
            (Some(_), _) => End::FamiliesEmpty,
            (None, 1) => End::Impossible("an exhaustive search of the class".into()),
            (None, _) => End::ShardEmpty,
        }
    }

    pub fn check(&self, problem: &Problem) -> Result<()> {
        if let Some(symmetry) = &self.symmetry {
            check_symmetry(symmetry, problem).map_err(|error| error.at("--symmetry"))?;
        }
        if self.bands.is_some() && problem.states != 2 {
            return Err(Error::input("bands need --states 2").at("--bands"));
        }
        let family = self.family(problem);
        if self.method != Method::Auto || problem.class == Class::Cyclic {
            Table::check_shape(&family.widened_blocks(problem), problem.states)?;
        }
        match self.method {
            Method::Auto => Ok(()),
            Method::Direct => check_formula_size(family.clauses(problem)),
            Method::Cegar => cegar::check_size(&family, problem),
            Method::Local if anneal::suits(&family, problem) => Ok(()),
            Method::Local => {
                Err(Error::input(format!("{family} is past the limits of local search"))
                    .with_help("choose a larger --symmetry, or --method auto"))
            }
        }
    }
}

fn check_symmetry(symmetry: &Symmetry, problem: &Problem) -> Result<()> {
    let (nodes, fewest) = (symmetry.nodes(), (3 * problem.faults + 1).max(2));
    if !(fewest..=problem.nodes).contains(&nodes) {
        let most = problem.nodes;
        return Err(Error::input(format!(
            "{symmetry} has {nodes} nodes, but needs {fewest} to {most}"
        )));
    }
    if problem.class == Class::Cyclic && (symmetry.rings.len() > 1 || nodes < problem.nodes) {
        let all = problem.nodes;
        return Err(Error::input(format!(
            "a cyclic table needs one ring of all nodes, such as 1x{all}"
        )));
    }
    Ok(())
}

/// Refuses a formula by its estimated size.
pub fn check_formula_size(clauses: f64) -> Result<()> {
    let limit = limits::FORMULA_CLAUSES;
    if clauses <= limit as f64 {
        return Ok(());
    }
    let cause =
        format!("the formula would have about {clauses:.1e} clauses, past the limit of {limit}");
    Err(Error::input(cause)
        .with_help("ask for a smaller --time, or let --method auto search under symmetry"))
}

/// Searches until there is an answer, the time is up, or `interrupt` is raised. `on_event` runs on
/// the caller's thread. With one job, the tables depend on the problem and the options alone.
pub fn search(
    problem: &Problem,
    options: &Options,
    interrupt: &Stop,
    mut on_event: impl FnMut(Event),
) -> Result<Outcome> {
    problem.check()?;
    if let Some(bound) = problem.known_bound() {
        return Ok(Outcome { best: None, end: End::Impossible(bound) });
    }
    options.check(problem)?;
    let (messages, inbox) = mpsc::channel();
    let stop = interrupt.child();
    let (task, link) = ((*problem, options.clone()), Link { messages, stop: stop.clone() });
    // The thread is never joined: it may be deep in building a formula when the time is up.
    thread::spawn(move || {
        link.send(Message::Done(Searcher::new(task.1, link.clone()).run(task.0)))
    });

    let started = Instant::now();
    let mut stopped_at = None;
    let mut best = None;
    let mut listen = || loop {
        if interrupt.is_raised() || options.timeout.is_some_and(|limit| started.elapsed() >= limit)
        {
            stop.raise();
            if stopped_at.get_or_insert_with(Instant::now).elapsed() > GRACE {
                return Ok(End::Interrupted);
            }
        }
        match inbox.recv_timeout(POLL) {
            Ok(Message::Working(activity)) => on_event(Event::Working(&activity)),
            Ok(Message::Improved(solution)) => on_event(Event::Improved(best.insert(solution))),
            Ok(Message::Done(end)) => return end,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Error::tool("the search broke down"));
            }
        }
    };
    let end = listen();
    stop.raise();
    let end = match end {
        Ok(End::Interrupted) if !interrupt.is_raised() => End::TimedOut,
        Err(error) if best.is_some() => End::Failed(error.message().into()),
        end => end?,
    };
    Ok(Outcome { best, end })
}

/// The thread that runs the chosen method, once or again and again.
struct Searcher {
    options: Options,
    link: Link,
    random: Random,
    refiner: Option<Refiner>,
}

impl Searcher {
    fn new(options: Options, link: Link) -> Self {
        let mut random = Random::seed_from_u64(options.seed);
        (0..options.shard.index).for_each(|_| random.jump());
        Self { options, link, random, refiner: None }
    }

    fn run(&mut self, mut problem: Problem) -> Result<End> {
        loop {
            let solution = match self.solve(&problem)? {
                Verdict::Found(solution) => solution,
                Verdict::Ended(end) => return Ok(end),
            };
            let time = solution.times.worst();
            self.link.send(Message::Improved(solution.clone()));
            if let Some(candidates) = self.options.small {
                return self.shrink(&problem, solution, candidates);
            }
            if !self.options.minimise {
                return Ok(End::Solved);
            }
            problem.time = Some(time.saturating_sub(1));
            if let Some(bound) = problem.known_bound() {
                return Ok(End::Impossible(bound));
            }
        }
    }

    fn solve(&mut self, problem: &Problem) -> Result<Verdict> {
        let Self { options, link, random, refiner } = self;
        match options.method {
            Method::Auto => auto::solve(problem, options, random, link),
            Method::Direct => solve_directly(problem, options, random, link),
            Method::Local => solve_locally(problem, options, random, link),
            Method::Cegar => refiner
                .get_or_insert_with(|| Refiner::new(problem, options, random, &link.stop))
                .solve(problem, options, link),
        }
    }

    /// Polishes this table and further ones. Being stopped only cuts the choice short.
    fn shrink(
        &mut self,
        problem: &Problem,
        mut solution: Solution,
        candidates: u32,
    ) -> Result<End> {
        let mut smallest = usize::MAX;
        for candidate in 1..=candidates {
            if candidate > 1 {
                self.refiner = None;
                let Verdict::Found(another) = self.solve(problem)? else { break };
                solution = another;
            }
            self.link.working(format!("{problem}: shrinking table {candidate} of {candidates}"));
            // Where any time will do, area is still no reason to grow slower.
            let time = problem.time.or(Some(solution.times.worst()));
            let kept = Problem { time, states: solution.table.states(), ..*problem };
            let (table, size) =
                small::polish(&solution.table, &kept, &mut self.random, &self.link.stop)?;
            if size < smallest {
                smallest = size;
                let origin = format!("{}, shrunk to {size} branches", solution.origin);
                self.link.send(Message::Improved(problem.accept(table, origin)?));
            }
        }
        Ok(End::Solved)
    }
}

fn solve_locally(
    problem: &Problem,
    options: &Options,
    random: &mut Random,
    link: &Link,
) -> Result<Verdict> {
    let family = options.family(problem);
    let arena = Arena::new(&family, problem);
    let mut effort = anneal::first_effort(&family, problem);
    while !link.stop.is_raised() {
        link.working(format!("{problem}: local search under {family}"));
        match anneal::search(&arena, effort, random, &link.stop)?.0 {
            Step::Found(table) => {
                return Ok(Verdict::Found(family.solution(
                    &table,
                    problem,
                    "local search".into(),
                )?));
            }
            Step::Empty => return Ok(Verdict::Ended(End::FamiliesEmpty)),
            Step::Open => effort *= 1.5,
        }
    }
    Ok(Verdict::Ended(End::Interrupted))
}

fn solve_directly(
    problem: &Problem,
    options: &Options,
    random: &mut Random,
    link: &Link,
) -> Result<Verdict> {
    let family = options.family(problem);
    let mut attempt = match options.symmetry {
        Some(_) => Attempt::within(&family, problem, random, &link.stop),
        None => Attempt::whole(problem, &[options.shard], random, &link.stop),
    };
    let mut conflicts = 0;
    while !link.stop.is_raised() {
        link.working(format!("{problem}: {} clauses, {conflicts} conflicts", attempt.clauses));
        let (step, spent) = attempt.advance(Some(INSTALMENT))?;
        conflicts += spent;
        match step {
            Step::Found(table) => {
                let origin = "the direct encoding".into();
                return Ok(Verdict::Found(family.solution(&table, problem, origin)?));
            }
            Step::Empty => return Ok(Verdict::Ended(options.refutation())),
            Step::Open => {}
        }
    }
    Ok(Verdict::Ended(End::Interrupted))
}
