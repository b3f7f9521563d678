//! Which subclass gets the next turn, by which method, and for how long.
//!
//! Large groups mostly fail at once and small ones run long, and no one knows beforehand which will
//! succeed. So every subclass gets turns that double in length, and the smaller it is, the sooner
//! (Levin's universal search). Each turn starts afresh, because solving times vary widely with the
//! seed. Effort is counted in conflicts and steps, never read off a clock, so that one job does the
//! same on every machine. Its unit is about a microsecond.

use super::attempt::Attempt;
use super::settings::Search;
use crate::synth::local::anneal;
use crate::synth::problem::Problem;
use crate::synth::space::{Shard, Subclass, handicap, subclasses};

/// Several solvers run at once, and two of this size fit into 2 GB with room to spare.
const MOST_CLAUSES: f64 = 3e6;

/// A subclass's first SAT turn has this many conflicts, or more if its formula takes long to build.
const FIRST_CONFLICTS: f64 = 1000.0;
const CLAUSES_PER_CONFLICT: f64 = 40.0;

/// The kinds of work, which share the effort while each has something to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WorkKind {
    /// A fresh solver on one subclass.
    Sat,
    /// Local search in one subclass.
    Anneal,
    /// One lasting solver on the whole class, which alone can refute it.
    Whole,
}

const KINDS: [WorkKind; 3] = [WorkKind::Sat, WorkKind::Anneal, WorkKind::Whole];

impl WorkKind {
    /// Its share once it has had so much effort. A small class is refuted within a second or two.
    /// What SAT has not settled by then is ever more likely to fall to local search. No share fades
    /// away, since each method is the only one that settles some instances.
    fn share(self, effort: f64) -> f64 {
        let seconds = effort / 1e6;
        match self {
            Self::Sat => 4.0,
            Self::Anneal => 4.0 + 4.0 * seconds / (5.0 + seconds),
            Self::Whole => 1.0 + 2.0 / (1.0 + seconds),
        }
    }
}

/// One piece of work for a thread.
pub struct Turn {
    pub kind: WorkKind,
    /// Which subclass, or for [`WorkKind::Whole`] which part of the class.
    pub index: usize,
    pub subclass: Subclass,
    /// The problem, perhaps with a tighter deadline: its formula is smaller.
    pub problem: Problem,
    /// Conflicts, or for [`WorkKind::Anneal`] effort.
    pub budget: u64,
    /// What the schedule has booked for this turn in advance.
    booked: f64,
    /// For [`WorkKind::Whole`]: which part this is, and its solver unless this is its first turn.
    pub part: Shard,
    pub solver: Option<Attempt>,
}

struct Candidate {
    subclass: Subclass,
    /// How much more slowly than others it gets turns.
    handicap: f64,
    /// The subclass has no table this fast.
    too_fast: usize,
    /// The deadline of its next SAT turn, and that formula's size.
    aim: Option<usize>,
    clauses: f64,
    /// The effort of its first turn of local search.
    first_effort: f64,
    /// The turns so far in each of the first two kinds, or `None` where it gets no more.
    turns: [Option<i32>; 2],
    /// Whether a SAT turn has left it open. Most subclasses are empty, and only SAT can tell.
    resists: bool,
}

enum WholePart {
    Waiting(Option<Box<Attempt>>),
    Busy,
    Empty,
}

pub struct Schedule {
    problem: Problem,
    candidates: Vec<Candidate>,
    parts: Vec<WholePart>,
    whole_clauses: f64,
    spent: [f64; 3],
}

/// The effort of so many conflicts on a formula. Building it takes one unit for each clause.
pub fn sat_effort(clauses: f64, conflicts: f64) -> f64 {
    conflicts * (30.0 + clauses / 500.0)
}

impl Schedule {
    pub fn new(problem: &Problem, options: &Search) -> Self {
        let subclasses = subclasses(problem, options.symmetry.as_ref(), options.bands).into_iter();
        let mut candidates: Vec<_> =
            subclasses.map(|subclass| Candidate::new(subclass, problem)).collect();
        candidates.retain(|candidate| candidate.turns != [None, None]);
        // Each shard tries its own subclasses first. The others it tries later, with its own seeds.
        for (number, candidate) in candidates.iter_mut().enumerate() {
            if !options.shard.owns(number) {
                candidate.handicap *= options.shard.count as f64;
            }
        }
        let whole = Subclass::whole(problem);
        let whole_clauses = whole.clauses(problem);
        let fits = options.symmetry.is_none() && whole_clauses <= MOST_CLAUSES;
        let parts = if fits { (options.jobs / 2).max(1) } else { 0 };
        // The lasting solver makes fresh ones on the same formula pointless.
        let is_whole = |it: &&mut Candidate| fits && it.subclass == whole && it.aim == problem.time;
        candidates
            .iter_mut()
            .filter(is_whole)
            .for_each(|it| it.turns[WorkKind::Sat as usize] = None);
        let parts = (0..parts).map(|_| WholePart::Waiting(None)).collect();
        Self { problem: *problem, candidates, parts, whole_clauses, spent: [0.0; 3] }
    }

    /// Subclasses that are not yet known to be empty.
    pub fn open_subclasses(&self) -> usize {
        self.candidates.iter().filter(|candidate| candidate.turns != [None, None]).count()
    }

    /// Whether nothing at all is small enough to try.
    pub fn is_too_large(&self) -> bool {
        self.candidates.is_empty() && self.parts.is_empty()
    }

    pub fn covers_whole_class(&self) -> bool {
        !self.parts.is_empty()
    }

    pub fn whole_class_is_empty(&self) -> bool {
        self.covers_whole_class() && self.parts.iter().all(|part| matches!(part, WholePart::Empty))
    }

    /// The next turn, in the kind that is furthest behind its share.
    pub fn next(&mut self) -> Option<Turn> {
        let offers = KINDS.into_iter().filter_map(|kind| self.offer(kind));
        let due = |turn: &Turn| {
            let effort = self.spent[turn.kind as usize] + turn.booked;
            effort / turn.kind.share(effort)
        };
        let mut turn = offers.min_by(|a, b| due(a).total_cmp(&due(b)))?;
        self.spent[turn.kind as usize] += turn.booked;
        if turn.kind != WorkKind::Whole {
            let turns = &mut self.candidates[turn.index].turns[turn.kind as usize];
            *turns = turns.map(|turns| turns + 1);
        } else if let WholePart::Waiting(solver) =
            std::mem::replace(&mut self.parts[turn.index], WholePart::Busy)
        {
            turn.solver = solver.map(|solver| *solver);
        }
        Some(turn)
    }

    fn offer(&self, kind: WorkKind) -> Option<Turn> {
        let (mut problem, mut part) = (self.problem, Shard::ALL);
        let (index, subclass, budget, booked) = if kind == WorkKind::Whole {
            let index = self.parts.iter().position(|part| matches!(part, WholePart::Waiting(_)))?;
            part = Shard { index, count: self.parts.len() };
            let booked = (self.spent[kind as usize] / 4.0).clamp(2e5, 1e7) + self.whole_clauses;
            (index, Subclass::whole(&problem), booked / sat_effort(self.whole_clauses, 1.0), booked)
        } else {
            let costs = self.candidates.iter().enumerate().filter_map(|(index, candidate)| {
                Some((index, candidate, candidate.next_turn(kind)?))
            });
            let rank = |(_, candidate, (_, effort)): &(_, &Candidate, (f64, f64))| {
                effort * candidate.handicap
            };
            let (index, candidate, (budget, booked)) =
                costs.min_by(|a, b| rank(a).total_cmp(&rank(b)))?;
            if kind == WorkKind::Sat {
                problem.time = candidate.aim;
            }
            (index, candidate.subclass.clone(), budget, booked)
        };
        Some(Turn {
            kind,
            index,
            subclass,
            problem,
            budget: budget as u64,
            booked,
            part,
            solver: None,
        })
    }

    /// Takes back a turn that found no table, with the effort that it really took.
    pub fn finish(&mut self, turn: Turn, effort: f64, empty: bool) {
        self.spent[turn.kind as usize] += effort - turn.booked;
        if turn.kind == WorkKind::Whole {
            self.parts[turn.index] = if empty {
                WholePart::Empty
            } else {
                WholePart::Waiting(turn.solver.map(Box::new))
            };
        } else if empty {
            self.candidates[turn.index].rule_out(turn.problem.time, &self.problem);
        } else {
            self.candidates[turn.index].resists = true;
        }
    }
}

impl Candidate {
    fn new(subclass: Subclass, problem: &Problem) -> Self {
        let handicap = handicap(&subclass, problem);
        let anneals = anneal::suits(&subclass, problem);
        let first_effort = anneal::first_effort(&subclass, problem);
        let turns = [Some(0), anneals.then_some(0)];
        let mut candidate = Self {
            subclass,
            handicap,
            too_fast: problem.faults,
            aim: None,
            clauses: 0.0,
            first_effort,
            resists: false,
            turns,
        };
        candidate.take_aim(problem);
        candidate
    }

    /// A loose deadline makes a large formula that guides the solver badly. So the aim starts at a
    /// time that tables usually manage, and doubles whenever the subclass turns out to be slower.
    fn take_aim(&mut self, problem: &Problem) {
        let modest = (4 * problem.faults + 4).max(2 * self.too_fast);
        let longest = self.subclass.longest_path(problem.faults);
        let is_tighter = problem.time.is_none_or(|time| modest < time) && (modest as f64) < longest;
        self.aim = if is_tighter { Some(modest) } else { problem.time };
        self.clauses = self.subclass.clauses(&Problem { time: self.aim, ..*problem });
        if self.clauses > MOST_CLAUSES {
            self.turns[WorkKind::Sat as usize] = None;
        }
    }

    fn rule_out(&mut self, time: Option<usize>, problem: &Problem) {
        match time {
            Some(tighter) if time != problem.time => {
                self.too_fast = self.too_fast.max(tighter);
                self.take_aim(problem);
            }
            _ => self.turns = [None, None],
        }
    }

    /// The budget of the next turn in a kind, and its effort.
    fn next_turn(&self, kind: WorkKind) -> Option<(f64, f64)> {
        let growth = 2f64.powi(self.turns[kind as usize]?);
        Some(match kind {
            WorkKind::Anneal if !self.resists && self.turns[WorkKind::Sat as usize].is_some() => {
                return None;
            }
            WorkKind::Anneal => {
                let effort = growth * self.first_effort;
                (effort, effort)
            }
            _ => {
                let conflicts = growth * FIRST_CONFLICTS.max(self.clauses / CLAUSES_PER_CONFLICT);
                (conflicts, self.clauses + sat_effort(self.clauses, conflicts))
            }
        })
    }
}
