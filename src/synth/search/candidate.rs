//! One subclass in the schedule: what is known of it, and what its next turn would cost.

use crate::synth::encode::Writing;
use crate::synth::local::anneal;
use crate::synth::problem::Problem;
use crate::synth::space::{Ring, Subclass, Symmetry, handicap};

/// Several solvers run at once, and two of this size fit into 2 GB with room to spare.
pub const MOST_CLAUSES: f64 = 3e6;

/// A subclass's first SAT turn has this many conflicts, or more if its formula takes long to build.
const FIRST_CONFLICTS: f64 = 1000.0;
const CLAUSES_PER_CONFLICT: f64 = 40.0;

/// Box graphs have about this share of the clauses, and so long a turn pays less than a new seed.
const BOX_SHARE: f64 = 0.5;
const BOX_CLAUSES_PER_CONFLICT: f64 = 300.0;

/// A box formula of more clauses is first written lazily, in a turn of so many conflicts.
const LAZY_FROM: f64 = 1e5;
const LAZY_CONFLICTS: f64 = 500.0;

/// Such a turn needs about one in so many of the clauses.
const LAZY_SAVING: f64 = 10.0;

/// The turns of a box formula before its aim is doubted.
const TURNS_AT_FIRST_AIM: i32 = 5;

/// The kinds of work, which share the effort while each has something to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WorkKind {
    /// A fresh solver on one subclass.
    Sat,
    /// Local search in one subclass.
    Anneal,
    /// One lasting solver on the whole class, which alone can refute it.
    Whole,
    /// One lasting descent from a larger or slower table.
    Descent,
}

pub struct Candidate {
    pub subclass: Subclass,
    /// How much more slowly than others it gets turns.
    pub handicap: f64,
    /// The subclass has no table this fast, or none that is easy to find.
    too_fast: usize,
    /// The deadline of its next SAT turn, and that formula's size.
    pub aim: Option<usize>,
    clauses: f64,
    /// The effort of its first turn of local search.
    first_effort: f64,
    /// The turns so far of each of the first two kinds, or `None` where it gets no more.
    pub turns: [Option<i32>; 2],
    /// Whether local search waits for a SAT turn to leave it open. Most subclasses are empty, and
    /// only SAT can tell.
    awaits_sat: bool,
    pub is_empty: bool,
    suits_boxes: bool,
}

/// The effort of so many conflicts on a formula. Building it takes one unit for each clause.
pub fn sat_effort(clauses: f64, conflicts: f64) -> f64 {
    conflicts * (30.0 + clauses / 500.0)
}

/// A ring of single nodes is slow to settle by SAT, and quick to search locally. But it needs time
/// to pass doubt all the way round, and with two states blocks have a table sooner, if they are allowed.
fn suits_local_search_first(subclass: &Subclass, problem: &Problem) -> bool {
    let Symmetry { rings, multipliers } = &subclass.symmetry;
    matches!(rings[..], [Ring { size: 1, .. }])
        && multipliers.is_empty()
        && problem.time.is_none_or(|time| time > problem.nodes)
        && (subclass.states > 2 || *subclass == Subclass::whole(problem))
}

impl Candidate {
    pub fn new(subclass: Subclass, problem: &Problem) -> Self {
        let handicap = handicap(&subclass, problem);
        let anneals = anneal::suits(&subclass, problem);
        let first_effort = anneal::first_effort(&subclass, problem);
        let suits_boxes = subclass.suits_boxes(problem);
        let awaits_sat = !suits_local_search_first(&subclass, problem);
        let turns = [Some(0), anneals.then_some(0)];
        let mut candidate = Self {
            subclass,
            handicap,
            too_fast: problem.faults,
            aim: None,
            clauses: 0.0,
            first_effort,
            awaits_sat,
            is_empty: false,
            suits_boxes,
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
        if self.suits_boxes {
            self.clauses *= BOX_SHARE;
            self.turns[WorkKind::Sat as usize] = self.turns[WorkKind::Sat as usize].map(|_| 0);
        }
        if self.clauses > MOST_CLAUSES * if self.suits_boxes { LAZY_SAVING } else { 1.0 } {
            self.turns[WorkKind::Sat as usize] = None;
        }
    }

    /// Takes note of a turn that has left it open. An aim that no turn settles may be just too
    /// tight, so it is loosened once.
    pub fn leave_open(&mut self, problem: &Problem) {
        self.awaits_sat = false;
        let is_stuck = self.turns[WorkKind::Sat as usize] >= Some(TURNS_AT_FIRST_AIM);
        if is_stuck
            && self.suits_boxes
            && self.too_fast == problem.faults
            && self.aim != problem.time
        {
            self.rule_out(self.aim, problem);
        }
    }

    pub fn rule_out(&mut self, time: Option<usize>, problem: &Problem) {
        match time {
            Some(tighter) if time != problem.time => {
                self.too_fast = self.too_fast.max(tighter);
                self.take_aim(problem);
            }
            _ => (self.turns, self.is_empty) = ([None, None], true),
        }
    }

    /// How its next SAT turn writes the formula of the box graphs, if it takes that one.
    pub fn writing(&self) -> Option<Writing> {
        let is_first = self.turns[WorkKind::Sat as usize] == Some(0);
        let is_lazy = self.clauses > if is_first { LAZY_FROM } else { MOST_CLAUSES };
        self.suits_boxes.then_some(if is_lazy { Writing::Lazily } else { Writing::InFull })
    }

    /// The lower, the sooner its next turn of this effort comes. A lazy turn counts as the full one
    /// that it stands for, or such turns on unlikely subclasses would crowd out all others.
    pub fn rank(&self, kind: WorkKind, effort: f64) -> f64 {
        // SAT is quick to settle a subclass with multipliers, so one that resists is a long shot.
        if kind == WorkKind::Anneal && !self.subclass.symmetry.multipliers.is_empty() {
            return 16.0 * effort * self.handicap;
        }
        if kind != WorkKind::Sat || self.writing() != Some(Writing::Lazily) {
            return effort * self.handicap;
        }
        let conflicts = FIRST_CONFLICTS.max(self.clauses / BOX_CLAUSES_PER_CONFLICT);
        let growth = 2f64.powi(self.turns[kind as usize].unwrap_or(0));
        (self.clauses + sat_effort(self.clauses, growth * conflicts)) * self.handicap
    }

    /// The budget of the next turn of a kind, and its effort.
    pub fn next_turn(&self, kind: WorkKind) -> Option<(f64, f64)> {
        let growth = 2f64.powi(self.turns[kind as usize]?);
        Some(match kind {
            WorkKind::Anneal if self.awaits_sat && self.turns[WorkKind::Sat as usize].is_some() => {
                return None;
            }
            WorkKind::Anneal => {
                let effort = growth * self.first_effort;
                (effort, effort)
            }
            _ => {
                let in_full = |per_conflict: f64| FIRST_CONFLICTS.max(self.clauses / per_conflict);
                let (clauses, conflicts) = match self.writing() {
                    None => (self.clauses, in_full(CLAUSES_PER_CONFLICT)),
                    Some(Writing::InFull) => (self.clauses, in_full(BOX_CLAUSES_PER_CONFLICT)),
                    Some(Writing::Lazily) => (self.clauses / LAZY_SAVING, LAZY_CONFLICTS),
                };
                (growth * conflicts, clauses + sat_effort(clauses, growth * conflicts))
            }
        })
    }
}
