//! Which subclass gets the next turn, by which method, and for how long.
//!
//! Large groups mostly fail at once and small ones run long, and no one knows beforehand which will
//! succeed. So every subclass gets turns that double in length, and the smaller it is, the sooner
//! (Levin's universal search). Most turns start afresh, because solving times vary widely with the
//! seed. Large box formulas in full vary less, so the likeliest few go on where they were.
//!
//! Effort is counted in conflicts and steps, never read off a clock, so that one job does the
//! same on every machine. Its unit is about a microsecond.

use itertools::Itertools;

use super::attempt::Attempt;
use super::candidate::{Candidate, MOST_CLAUSES, WorkKind, sat_effort};
use super::descending;
use super::lasting::{KeptFormulas, Lasting};
use super::settings::Search;
use crate::synth::descent::Descent;
use crate::synth::encode::{BoxFormula, Writing};
use crate::synth::problem::Problem;
use crate::synth::space::{Shard, Subclass, subclasses};

const KINDS: [WorkKind; 4] = [WorkKind::Sat, WorkKind::Anneal, WorkKind::Whole, WorkKind::Descent];

/// What is booked for a step of the descent. The easiest searches are over before its first.
const DESCENT_EFFORT: f64 = 1e5;

/// The effort within which the easiest tables are found.
const QUICK_TABLE: f64 = 5e4;

/// So few subclasses are no more work than one thread can do.
const FEW_UNSETTLED: usize = 4;

/// The effort within which small classes are refuted.
const QUICK_REFUTATION: f64 = 4e6;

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
    /// For [`WorkKind::Sat`]: how to write the formula, if it is that of the box graphs.
    pub boxes: Option<Writing>,
    /// That formula, if it was kept or is to be.
    pub formula: Option<Box<BoxFormula>>,
    /// What the schedule has booked for this turn in advance.
    booked: f64,
    /// For [`WorkKind::Whole`]: which part this is, and its solver unless this is its first turn.
    pub part: Shard,
    pub solver: Option<Box<Attempt>>,
    /// For [`WorkKind::Descent`], unless this is its first turn.
    pub descent: Option<Box<Descent>>,
    /// After local search: the fewest vertices that it had late.
    pub closest: usize,
}

pub struct Schedule {
    problem: Problem,
    jobs: usize,
    candidates: Vec<Candidate>,
    parts: Vec<Lasting<Attempt>>,
    descent: Lasting<Descent>,
    kept: KeptFormulas,
    whole_clauses: f64,
    spent: [f64; KINDS.len()],
    /// The effort of the turns that are over. What is spent also has the bookings of the others.
    finished: f64,
    /// Whether local search has come within one vertex of a table.
    has_come_close: bool,
}

impl Schedule {
    pub fn new(problem: &Problem, options: &Search) -> Self {
        let subclasses = subclasses(problem, options.symmetry.as_ref(), options.bands).into_iter();
        let mut candidates: Vec<_> =
            subclasses.map(|subclass| Candidate::new(subclass, problem)).collect();
        candidates.retain(|candidate| candidate.turns != [None, None]);
        for candidate in candidates.iter_mut().filter(|it| it.subclass.has_too_few_blocks(problem))
        {
            candidate.rule_out(problem.time, problem);
        }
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
        let parts = (0..parts).map(|_| Lasting::Waiting(None)).collect();
        let descends = descending::is_promising(problem, options);
        Self {
            problem: *problem,
            jobs: options.jobs,
            candidates,
            parts,
            descent: if descends { Lasting::Waiting(None) } else { Lasting::Over },
            kept: KeptFormulas::default(),
            whole_clauses,
            spent: [0.0; KINDS.len()],
            finished: 0.0,
            has_come_close: false,
        }
    }

    /// Subclasses that are not yet known to be empty.
    pub fn open_subclasses(&self) -> usize {
        self.candidates.iter().filter(|candidate| candidate.turns != [None, None]).count()
    }

    /// How many subclasses are known to be empty, and how many there are, the whole class apart.
    pub fn symmetries_refuted(&self) -> (usize, usize) {
        let whole = Subclass::whole(&self.problem);
        let listed = self.candidates.iter().filter(|candidate| candidate.subclass != whole);
        (listed.clone().filter(|candidate| candidate.is_empty).count(), listed.count())
    }

    /// Whether nothing at all is small enough to try.
    pub fn is_too_large(&self) -> bool {
        self.candidates.is_empty() && self.is_exhausted()
    }

    /// Whether no kind of work has anything left to do, although the class is not refuted.
    pub fn is_exhausted(&self) -> bool {
        self.open_subclasses() == 0 && self.parts.is_empty() && self.descent.is_over()
    }

    pub fn whole_class_is_empty(&self) -> bool {
        !self.parts.is_empty() && self.parts.iter().all(Lasting::is_over)
    }

    /// The next turn, of the kind that is furthest behind its share.
    pub fn next(&mut self) -> Option<Turn> {
        let offers = KINDS.into_iter().filter_map(|kind| self.offer(kind)).collect_vec();
        let is_likely_empty = self.is_likely_empty();
        let due = |turn: &Turn| match turn.kind {
            WorkKind::Whole if is_likely_empty && self.jobs > 1 => 0.0,
            kind => {
                let effort = self.spent[kind as usize] + turn.booked;
                effort / self.share(kind, effort)
            }
        };
        let mut turn = offers.into_iter().min_by(|a, b| due(a).total_cmp(&due(b)))?;
        self.spent[turn.kind as usize] += turn.booked;
        match turn.kind {
            WorkKind::Whole => turn.solver = self.parts[turn.index].take(),
            WorkKind::Descent => turn.descent = self.descent.take(),
            WorkKind::Sat | WorkKind::Anneal => {
                let turns = &mut self.candidates[turn.index].turns[turn.kind as usize];
                *turns = turns.map(|turns| turns + 1);
                turn.formula =
                    turn.boxes.and_then(|_| self.kept.take((turn.index, turn.problem.time)));
            }
        }
        Some(turn)
    }

    /// Whether the refutation should not pause while other threads can do the rest. A no is likely
    /// once SAT has settled nearly every subclass. Near misses speak against it, after a while.
    fn is_likely_empty(&self) -> bool {
        let unsettled =
            self.candidates.iter().filter(|it| it.turns[WorkKind::Sat as usize].is_some());
        let few = if self.finished > QUICK_TABLE { FEW_UNSETTLED } else { 0 };
        unsettled.count() <= few
            && !(self.has_come_close && self.spent[WorkKind::Whole as usize] > QUICK_REFUTATION)
    }

    /// The share of a kind of work that has had so much effort. None fades away, since each is the
    /// only one that settles some instances.
    fn share(&self, kind: WorkKind, effort: f64) -> f64 {
        let seconds = effort / 1e6;
        // Near misses speak for a table. But without a deadline, local search would soon have it.
        let is_hopeful = self.has_come_close && self.problem.time.is_some();
        match kind {
            WorkKind::Sat => 6.0,
            WorkKind::Descent => 6.0,
            // With more faults the graphs are large and the tables small, which favours SAT.
            WorkKind::Anneal if self.problem.faults > 1 => 0.5,
            WorkKind::Anneal if is_hopeful => 4.0 + 12.0 * seconds / (1.0 + seconds),
            WorkKind::Anneal => 4.0,
            WorkKind::Whole if is_hopeful => 1.0 + 4.0 / (1.0 + seconds),
            WorkKind::Whole => 4.0 + 12.0 * seconds / (2.0 + seconds),
        }
    }

    fn offer(&self, kind: WorkKind) -> Option<Turn> {
        let (mut problem, mut part, mut boxes) = (self.problem, Shard::ALL, None);
        let (index, subclass, budget, booked) = if kind == WorkKind::Descent {
            self.descent
                .is_waiting()
                .then(|| (0, Subclass::whole(&problem), 0.0, DESCENT_EFFORT))?
        } else if kind == WorkKind::Whole {
            let index = self.parts.iter().position(Lasting::is_waiting)?;
            part = Shard { index, count: self.parts.len() };
            let booked = (self.spent[kind as usize] / 4.0).clamp(2e5, 1e7) + self.whole_clauses;
            (index, Subclass::whole(&problem), booked / sat_effort(self.whole_clauses, 1.0), booked)
        } else {
            let costs = self.candidates.iter().enumerate().filter_map(|(index, candidate)| {
                Some((index, candidate, candidate.next_turn(kind)?))
            });
            let rank = |(_, candidate, (_, effort)): &(_, &Candidate, (f64, f64))| {
                candidate.rank(kind, *effort)
            };
            let (index, candidate, (budget, booked)) =
                costs.min_by(|a, b| rank(a).total_cmp(&rank(b)))?;
            if kind == WorkKind::Sat {
                (problem.time, boxes) = (candidate.aim, candidate.writing());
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
            boxes,
            formula: None,
            part,
            solver: None,
            descent: None,
            closest: usize::MAX,
        })
    }

    /// Takes back a turn that found no table, with the effort that it really took.
    pub fn finish(&mut self, turn: Turn, effort: f64, empty: bool) {
        self.spent[turn.kind as usize] += effort - turn.booked;
        self.finished += effort;
        self.has_come_close |= turn.closest <= 1;
        match turn.kind {
            WorkKind::Whole if empty => self.parts[turn.index] = Lasting::Over,
            WorkKind::Whole => self.parts[turn.index] = Lasting::Waiting(turn.solver),
            WorkKind::Descent => self.descent = Lasting::Waiting(turn.descent),
            _ if empty => self.candidates[turn.index].rule_out(turn.problem.time, &self.problem),
            _ => self.candidates[turn.index].leave_open(&self.problem),
        }
        self.kept.update((turn.index, turn.problem.time), turn.formula, &self.candidates);
    }
}
