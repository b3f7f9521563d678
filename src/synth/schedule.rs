//! Which family gets the next turn, by which method, and for how long.
//!
//! Large groups mostly fail at once and small ones run long, and no one knows beforehand which will
//! succeed. So every family gets turns that double in length, and the smaller it is, the sooner
//! (Levin's universal search). Each turn starts afresh, because solving times vary widely with the
//! seed. Effort is counted in conflicts and steps, never read off a clock, so that one job does the
//! same on every machine. Its unit is about a microsecond.

use super::attempt::Attempt;
use super::families::{families, handicap};
use super::family::Family;
use super::{Options, Problem, Shard, anneal};

/// Several solvers run at once, and two of this size fit into 2 GB with room to spare.
const MOST_CLAUSES: f64 = 3e6;

/// A family's first SAT turn has this many conflicts, or more if its formula takes long to build.
const FIRST_CONFLICTS: f64 = 1000.0;
const CLAUSES_PER_CONFLICT: f64 = 40.0;

/// The kinds of work, which share the effort while each has something to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lane {
    /// A fresh solver on one family.
    Sat,
    /// Local search in one family.
    Anneal,
    /// One lasting solver on the whole class, which alone can refute it.
    Whole,
}

const LANES: [Lane; 3] = [Lane::Sat, Lane::Anneal, Lane::Whole];

impl Lane {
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
    pub lane: Lane,
    /// Which family, or for [`Lane::Whole`] which part of the class.
    pub index: usize,
    pub family: Family,
    /// The problem, perhaps with a tighter deadline: its formula is smaller.
    pub problem: Problem,
    /// Conflicts, or for [`Lane::Anneal`] effort.
    pub budget: u64,
    /// What the schedule has booked for this turn in advance.
    booked: f64,
    /// For [`Lane::Whole`]: which part this is, and its solver unless this is its first turn.
    pub part: Shard,
    pub solver: Option<Attempt>,
}

struct Candidate {
    family: Family,
    /// How much more slowly than others it gets turns.
    handicap: f64,
    /// The family has no table this fast.
    too_fast: usize,
    /// The deadline of its next SAT turn, and that formula's size.
    aim: Option<usize>,
    clauses: f64,
    /// The effort of its first turn of local search.
    first_effort: f64,
    /// The turns so far in each of the first two lanes, or `None` where it gets no more.
    turns: [Option<i32>; 2],
    /// Whether a SAT turn has left it open. Most families are empty, and only SAT can tell.
    resists: bool,
}

enum Part {
    Waiting(Option<Box<Attempt>>),
    Busy,
    Empty,
}

pub struct Schedule {
    problem: Problem,
    candidates: Vec<Candidate>,
    parts: Vec<Part>,
    whole_clauses: f64,
    spent: [f64; 3],
}

/// The effort of so many conflicts on a formula. Building it takes one unit for each clause.
pub fn sat_effort(clauses: f64, conflicts: f64) -> f64 {
    conflicts * (30.0 + clauses / 500.0)
}

impl Schedule {
    pub fn new(problem: &Problem, options: &Options) -> Self {
        let families = families(problem, options).into_iter();
        let mut candidates: Vec<_> =
            families.map(|family| Candidate::new(family, problem)).collect();
        candidates.retain(|candidate| candidate.turns != [None, None]);
        // Each shard tries its own families first. The others it tries later, with its own seeds.
        for (number, candidate) in candidates.iter_mut().enumerate() {
            if !options.shard.owns(number) {
                candidate.handicap *= options.shard.count as f64;
            }
        }
        let whole = Family::whole(problem);
        let whole_clauses = whole.clauses(problem);
        let fits = options.symmetry.is_none() && whole_clauses <= MOST_CLAUSES;
        let parts = if fits { (options.jobs / 2).max(1) } else { 0 };
        // The lasting solver makes fresh ones on the same formula pointless.
        let is_whole = |it: &&mut Candidate| fits && it.family == whole && it.aim == problem.time;
        candidates.iter_mut().filter(is_whole).for_each(|it| it.turns[Lane::Sat as usize] = None);
        let parts = (0..parts).map(|_| Part::Waiting(None)).collect();
        Self { problem: *problem, candidates, parts, whole_clauses, spent: [0.0; 3] }
    }

    /// Families that are not yet known to be empty.
    pub fn open_families(&self) -> usize {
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
        self.covers_whole_class() && self.parts.iter().all(|part| matches!(part, Part::Empty))
    }

    /// The next turn, in the lane that is furthest behind its share.
    pub fn next(&mut self) -> Option<Turn> {
        let offers = LANES.into_iter().filter_map(|lane| self.offer(lane));
        let due = |turn: &Turn| {
            let effort = self.spent[turn.lane as usize] + turn.booked;
            effort / turn.lane.share(effort)
        };
        let mut turn = offers.min_by(|a, b| due(a).total_cmp(&due(b)))?;
        self.spent[turn.lane as usize] += turn.booked;
        if turn.lane != Lane::Whole {
            let turns = &mut self.candidates[turn.index].turns[turn.lane as usize];
            *turns = turns.map(|turns| turns + 1);
        } else if let Part::Waiting(solver) =
            std::mem::replace(&mut self.parts[turn.index], Part::Busy)
        {
            turn.solver = solver.map(|solver| *solver);
        }
        Some(turn)
    }

    fn offer(&self, lane: Lane) -> Option<Turn> {
        let (mut problem, mut part) = (self.problem, Shard::ALL);
        let (index, family, budget, booked) = if lane == Lane::Whole {
            let index = self.parts.iter().position(|part| matches!(part, Part::Waiting(_)))?;
            part = Shard { index, count: self.parts.len() };
            let booked = (self.spent[lane as usize] / 4.0).clamp(2e5, 1e7) + self.whole_clauses;
            (index, Family::whole(&problem), booked / sat_effort(self.whole_clauses, 1.0), booked)
        } else {
            let costs = self.candidates.iter().enumerate().filter_map(|(index, candidate)| {
                Some((index, candidate, candidate.next_turn(lane)?))
            });
            let rank = |(_, candidate, (_, effort)): &(_, &Candidate, (f64, f64))| {
                effort * candidate.handicap
            };
            let (index, candidate, (budget, booked)) =
                costs.min_by(|a, b| rank(a).total_cmp(&rank(b)))?;
            if lane == Lane::Sat {
                problem.time = candidate.aim;
            }
            (index, candidate.family.clone(), budget, booked)
        };
        Some(Turn {
            lane,
            index,
            family,
            problem,
            budget: budget as u64,
            booked,
            part,
            solver: None,
        })
    }

    /// Takes back a turn that found no table, with the effort that it really took.
    pub fn finish(&mut self, turn: Turn, effort: f64, empty: bool) {
        self.spent[turn.lane as usize] += effort - turn.booked;
        if turn.lane == Lane::Whole {
            self.parts[turn.index] =
                if empty { Part::Empty } else { Part::Waiting(turn.solver.map(Box::new)) };
        } else if empty {
            self.candidates[turn.index].rule_out(turn.problem.time, &self.problem);
        } else {
            self.candidates[turn.index].resists = true;
        }
    }
}

impl Candidate {
    fn new(family: Family, problem: &Problem) -> Self {
        let handicap = handicap(&family, problem);
        let anneals = anneal::suits(&family, problem);
        let first_effort = anneal::first_effort(&family, problem);
        let turns = [Some(0), anneals.then_some(0)];
        let mut candidate = Self {
            family,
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
    /// time that tables usually manage, and doubles whenever the family turns out to be slower.
    fn take_aim(&mut self, problem: &Problem) {
        let modest = (4 * problem.faults + 4).max(2 * self.too_fast);
        let longest = self.family.longest_path(problem.faults);
        let is_tighter = problem.time.is_none_or(|time| modest < time) && (modest as f64) < longest;
        self.aim = if is_tighter { Some(modest) } else { problem.time };
        self.clauses = self.family.clauses(&Problem { time: self.aim, ..*problem });
        if self.clauses > MOST_CLAUSES {
            self.turns[Lane::Sat as usize] = None;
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

    /// The budget of the next turn in a lane, and its effort.
    fn next_turn(&self, lane: Lane) -> Option<(f64, f64)> {
        let growth = 2f64.powi(self.turns[lane as usize]?);
        Some(match lane {
            Lane::Anneal if !self.resists && self.turns[Lane::Sat as usize].is_some() => {
                return None;
            }
            Lane::Anneal => {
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
