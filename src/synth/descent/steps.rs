//! The walk from stone to stone (large neighbourhood search).
//!
//! Tables for several faults have wide regions of one state, and a table with a node or a round
//! less differs from them only near the borders. So each step keeps all other entries, and hands the
//! rest to the solver. That is quick even where the subclass is far too large to search as a whole.
//!
//! A *sweep* tries for one gain, reaching further from the borders each time that there is none to
//! be had, until the solver runs out of conflicts. The next sweep has more of those. Between
//! sweeps the table takes up nodes or states that it has left unused, or else drifts sideways, to
//! another that is no worse.

use itertools::Itertools;
use rand::Rng;
use rand::seq::SliceRandom;

use super::stone::{MOST_VIEWS, Stone, of_blocks};
use crate::random::Random;
use crate::stop::Stop;
use crate::synth::encode::{BoxClauses, BoxFormula, SlotStart, Writing};
use crate::synth::problem::Problem;
use crate::synth::space::{Advance, Subclass, box_graphs};

/// The conflicts of a step in the first sweep, and their growth with each one that fails.
const FIRST_CONFLICTS: f64 = 6000.0;
const GROWTH: f64 = 1.6;

/// Few entries of any table are further than this from a border.
const MOST_REACH: usize = 8;

/// The rounds that a table may lose along with a node, in the first sweep.
const SLOWING: usize = 3;

/// The sweeps that a ring fails before it is given up for more nodes or states.
const SWEEPS_AS_RING: usize = 3;

pub struct Descent {
    problem: Problem,
    stone: Stone,
    /// The rounds that the stone takes in each box graph, unless it is wrong.
    times: Option<Vec<usize>>,
    /// The sweeps that have failed since the last gain.
    sweeps: usize,
    /// How many nodes away from a border the next step may change an entry.
    reach: usize,
    drifts_next: bool,
}

/// What a step has cost.
pub struct StepCost {
    pub views: f64,
    pub clauses: usize,
    pub conflicts: u64,
}

impl Descent {
    pub fn new(stone: Stone, problem: &Problem) -> Self {
        let times = stone.times(problem);
        Self { problem: *problem, stone, times, sweeps: 0, reach: 1, drifts_next: false }
    }

    /// The stone, if it solves the problem.
    pub fn arrived(&self) -> Option<&Stone> {
        let meets = |times: &Vec<usize>| self.latest(times).is_empty();
        (self.excess_nodes() == 0 && self.times.as_ref().is_some_and(meets)).then_some(&self.stone)
    }

    /// How far it has come, in words.
    pub fn standing(&self) -> String {
        let worst = self.times.iter().flatten().max();
        let time = worst.map_or(String::new(), |time| format!(" and t={time}"));
        format!("descent, at {}{time}", self.stone.subclass)
    }

    pub fn step(&mut self, most_clauses: usize, random: &mut Random, stop: &Stop) -> StepCost {
        let drifts = std::mem::take(&mut self.drifts_next);
        let (guide, deadlines) = match &self.times {
            Some(times) if drifts => (self.stone.clone(), self.no_later(times)),
            Some(times) if self.excess_nodes() == 0 => {
                (self.stone.clone(), self.sooner(times, random))
            }
            _ => (self.shrunk(random), Vec::new()),
        };
        let clauses = self.clauses_near(&guide, &deadlines, drifts, random);
        let mut formula = BoxFormula::of(clauses, Writing::Lazily, random, stop);
        let budget = (0..self.sweeps).fold(FIRST_CONFLICTS, |budget, _| budget * GROWTH);
        let (advance, conflicts) = formula.advance_slots(budget as u64, most_clauses, stop);
        let cost = StepCost { views: guide.subclass.views(), clauses: formula.written, conflicts };
        match advance {
            Advance::Found(values) if drifts => {
                self.stone.values = values;
                self.times = self.stone.times(&self.problem);
            }
            Advance::Found(values) => *self = Self::new(Stone { values, ..guide }, &self.problem),
            _ if drifts => {}
            failure => {
                let goes_on = matches!(failure, Advance::Empty) && self.reach < MOST_REACH;
                (self.sweeps, self.reach) =
                    if goes_on { (self.sweeps, self.reach + 1) } else { (self.sweeps + 1, 1) };
                self.drifts_next = self.times.is_some() && self.reach == 1;
                if let Some(stone) = self.drifts_next.then(|| self.roomier(random)).flatten() {
                    *self = Self::new(stone, &self.problem);
                }
            }
        }
        cost
    }

    /// The stone with nodes or a state that the problem allows and it does not use yet. Whatever
    /// breaks a ring comes last, since it multiplies the slots and the graphs.
    fn roomier(&self, random: &mut Random) -> Option<Stone> {
        let Subclass { symmetry, states, .. } = &self.stone.subclass;
        let spare_nodes = self.problem.nodes.saturating_sub(symmetry.nodes());
        let may_break = symmetry.period() == 1 || self.sweeps >= SWEEPS_AS_RING;
        let gain = match spare_nodes / symmetry.period() {
            0 if may_break && !self.stone.is_large() => spare_nodes,
            each => each * symmetry.period(),
        };
        if gain > 0 {
            let blocks = symmetry.blocks().len();
            let grown = self.stone.grown_to(symmetry.nodes() + gain.min(blocks), random);
            return (grown.subclass.views() <= MOST_VIEWS).then_some(grown);
        }
        (may_break && *states < self.problem.states)
            .then(|| self.stone.with_another_state(random))?
    }

    fn excess_nodes(&self) -> usize {
        self.stone.subclass.symmetry.nodes().saturating_sub(self.problem.nodes)
    }

    /// The stone with a node less in as many blocks as it takes. The larger ones are the likelier.
    fn shrunk(&self, random: &mut Random) -> Stone {
        let subclass = &self.stone.subclass;
        let mut blocks = subclass.symmetry.blocks();
        let mut order = (0..blocks.len()).filter(|&block| blocks[block] > 1).collect_vec();
        order.shuffle(random);
        order.sort_by_cached_key(|&block| blocks[block] + random.random_range(0..2));
        let turns = subclass.symmetry.period() > 1;
        let losing =
            if turns && self.stone.is_large() { blocks.len() } else { self.excess_nodes() };
        order.iter().rev().take(losing).for_each(|&block| blocks[block] -= 1);
        self.stone
            .carried_to(of_blocks(&blocks, turns, subclass.states, subclass.perception), random)
    }

    /// The graphs that miss their deadline by the most.
    fn latest(&self, times: &[usize]) -> Vec<usize> {
        let mut deadlines = vec![self.problem.time; times.len()];
        if let Some(last) = deadlines.last_mut().filter(|_| self.problem.fault_free_time.is_some())
        {
            *last = self.problem.fault_free_time;
        }
        let delay =
            |&graph: &usize| deadlines[graph].map_or(0, |it| times[graph].saturating_sub(it));
        (0..times.len()).filter(|graph| delay(graph) > 0).max_set_by_key(delay)
    }

    /// Deadlines that give nothing up. Graphs that are ahead of the slowest may fall back.
    fn no_later(&self, times: &[usize]) -> Vec<usize> {
        let worst = times.iter().copied().max().unwrap_or(1);
        let mut deadlines = times.iter().map(|&time| time.max(worst - 1)).collect_vec();
        if let Some(asked) = self.problem.fault_free_time {
            deadlines[times.len() - 1] = times[times.len() - 1].max(asked);
        }
        deadlines
    }

    /// The same with a round less for the latest graphs: at first for all, and then for one.
    fn sooner(&self, times: &[usize], random: &mut Random) -> Vec<usize> {
        let (mut deadlines, mut latest) = (self.no_later(times), self.latest(times));
        latest.shuffle(random);
        latest.truncate(if (self.sweeps, self.reach) == (0, 1) { usize::MAX } else { 1 });
        latest.into_iter().for_each(|graph| deadlines[graph] = times[graph] - 1);
        deadlines
    }

    /// The formula of the tables that differ from the guide only near its borders. A graph without
    /// a deadline of its own gets a loose one.
    fn clauses_near(
        &self,
        guide: &Stone,
        deadlines: &[usize],
        drifts: bool,
        random: &mut Random,
    ) -> BoxClauses {
        let worst = self.times.iter().flatten().copied().max();
        let loose = worst.unwrap_or(4 * self.problem.faults + 4) + SLOWING + self.sweeps;
        let mut graphs = box_graphs(&guide.subclass, &self.problem, &guide.slots.views);
        for (index, graph) in graphs.iter_mut().enumerate() {
            graph.deadline = Some(deadlines.get(index).copied().unwrap_or(loose));
        }
        let adjacent = guide.adjacent_slots();
        let values = |&(a, b): &(u32, u32)| (guide.values[a as usize], guide.values[b as usize]);
        let is_monotone =
            guide.subclass.states == 2 && adjacent.iter().all(|pair| values(pair) != (0, 1));

        let mut leanings = guide.values.clone();
        if drifts {
            // The regions of one state try to grow.
            let grows = random.random_range(0..guide.subclass.states) as u8;
            for &(a, b) in
                adjacent.iter().filter(|pair| values(pair).0 == grows || values(pair).1 == grows)
            {
                (leanings[a as usize], leanings[b as usize]) = (grows, grows);
            }
        }
        let start = |(slot, is_near)| match is_near {
            true => SlotStart::Leaning(leanings[slot]),
            false => SlotStart::Kept(guide.values[slot]),
        };
        let starts = guide.near_borders(&adjacent, self.reach).into_iter().enumerate().map(start);
        let mut clauses = BoxClauses::new(guide.slots.clone(), graphs, starts.collect());
        // Monotone tables have simple borders, and are quick to find. But the best are seldom quite so.
        if is_monotone && (drifts || self.sweeps.is_multiple_of(2)) {
            for (fewer_ones, more_ones) in adjacent {
                let one = |slot: u32| clauses.holds[slot as usize][1];
                clauses.cnf.implies(&[one(more_ones)], &[one(fewer_ones)]);
            }
        }
        clauses
    }
}
