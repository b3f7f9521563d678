//! What happens to each run of a swarm between sweeps: its penalties, and starting it over.

use std::array::from_fn;
use std::ops::Range;

use itertools::Itertools;
use rand::Rng;
use rand::seq::SliceRandom;

use super::layout::SwarmLayout;
use super::sums::{RUNS, RunBits, planes};
use super::sweep::sweep;
use super::tables::{PENALTY_PLANES, Swarm};
use crate::random::Random;
use crate::stop::Stop;
use crate::synth::local::likeness::Likeness;
use crate::synth::local::moves::{moves, random_values, slacks};
use crate::synth::space::OpenTable;
use crate::vectors::Vectors;

/// The pairs of configurations that a swarm goes through in one unit of the schedule's effort.
const PAIRS_PER_EFFORT: f64 = 4000.0;

/// What a step takes besides.
const EFFORT_OF_STEP: f64 = 2.0;

/// With fewer sweeps than this, few runs come to their end.
const FEWEST_SWEEPS: f64 = 60.0;

/// The draws of slack that are laid out.
const SLACKS: usize = 256;

/// Each run draws its settings from these. They mean what they do for a single run.
const COSTS_AT_DEADLINE: Range<f32> = 0.35..0.9;
const TEMPERATURES: Range<f32> = 0.3..0.95;
const MONOTONE_LEANINGS: Range<f32> = 0.2..0.8;
const SPARE_LEANINGS: Range<f32> = 0.3..0.7;

/// The sweeps that a run may go without coming closer.
const PATIENCES: Range<usize> = 20..80;

const PENALTY: f32 = 4.5;
const FADING: f32 = 0.012;

fn effort_of_sweep(open_table: &OpenTable, layout: &SwarmLayout) -> f64 {
    moves(open_table).len() as f64 * (EFFORT_OF_STEP + layout.pairs() as f64 / PAIRS_PER_EFFORT)
}

/// The effort from which a swarm is worth it.
pub fn least_effort(open_table: &OpenTable, layout: &SwarmLayout) -> f64 {
    FEWEST_SWEEPS * effort_of_sweep(open_table, layout)
}

/// Searches for about so much effort. Gives the fewest configurations that a run had late, and if
/// that is none, its slots' states. All kinds of vector give the same.
pub fn search(
    open_table: &OpenTable,
    layout: SwarmLayout,
    effort: f64,
    vectors: Vectors,
    random: &mut Random,
    stop: &Stop,
) -> (Vec<u8>, usize) {
    let sweeps = (effort / effort_of_sweep(open_table, &layout)) as usize;
    let mut herd = Herd::new(open_table, layout, random);
    let mut steps = moves(open_table).iter().map(|&change| (change, 0)).collect_vec();
    let mut closest = usize::MAX;
    for _ in (0..sweeps).take_while(|_| !stop.is_raised()) {
        herd.restart_idle_runs(open_table, random);
        steps.shuffle(random);
        steps.iter_mut().for_each(|(_, slack)| *slack = random.random_range(0..SLACKS));
        sweep(&mut herd.swarm, &steps, vectors);
        let late = herd.penalise();
        if let Some(run) = late.iter().position(|&late| late == 0) {
            return (herd.swarm.values(run), 0);
        }
        closest = late.into_iter().fold(closest, usize::min);
    }
    (Vec::new(), closest)
}

/// A swarm, and what is kept of each run as a plain number.
struct Herd {
    swarm: Swarm,
    /// The deadline, in rounds.
    rounds: f32,
    /// What a late configuration costs at first.
    late_cost: [f32; RUNS],
    /// For each row, what has been added to that, as a multiple of it.
    added: Vec<[f32; RUNS]>,
    patience: [usize; RUNS],
    /// The fewest late configurations since the run began, and the sweeps that it has left to beat that.
    fewest: [usize; RUNS],
    sweeps_left: [usize; RUNS],
}

impl Herd {
    fn new(open_table: &OpenTable, layout: SwarmLayout, random: &mut Random) -> Self {
        let (rounds, rows) = (layout.graphs[0].deadline as f32, layout.rows);
        let late_cost = from_fn(|_| rounds / random.random_range(COSTS_AT_DEADLINE));
        let heat = late_cost.map(|cost| cost * random.random_range(TEMPERATURES));
        let mut scaled = |draw: &dyn Fn(&mut Random) -> f32| heat.map(|heat| heat * draw(random));
        let (mut swarm, slacks) = (Swarm::new(layout), slacks());
        let slack = |random: &mut Random| slacks[random.random_range(0..slacks.len())];
        swarm.slacks = (0..SLACKS).map(|_| planes(&scaled(&slack))).collect();
        let slots = &open_table.slots;
        let monotone = [(Likeness::monotone(slots), MONOTONE_LEANINGS)];
        let alike = (slots.states() > 2).then(|| (Likeness::spare_as_zero(slots), SPARE_LEANINGS));
        for (likeness, costs) in monotone.into_iter().chain(alike) {
            let weights = scaled(&|random| random.random_range(costs.clone()));
            swarm.leanings.push((likeness, planes(&weights)));
        }
        Self {
            swarm,
            rounds,
            late_cost,
            added: vec![[0.0; RUNS]; rows],
            patience: from_fn(|_| random.random_range(PATIENCES)),
            fewest: [usize::MAX; RUNS],
            sweeps_left: [0; RUNS],
        }
    }

    /// Also lays the penalties out for the next sweep.
    fn restart_idle_runs(&mut self, open_table: &OpenTable, random: &mut Random) {
        for run in 0..RUNS {
            if self.sweeps_left[run] == 0 {
                self.fewest[run] = usize::MAX;
                self.added.iter_mut().for_each(|added| added[run] = 0.0);
                self.swarm.set_values(run, &random_values(open_table, random));
            }
        }
        for (row, added) in self.added.iter().enumerate() {
            // A late configuration already pays for all rounds but one.
            let penalty = |run| (1.0 + added[run]) * self.late_cost[run] - (self.rounds - 1.0);
            for (plane, bits) in planes::<PENALTY_PLANES>(&from_fn(penalty)).into_iter().enumerate()
            {
                self.swarm.penalties[plane * self.added.len() + row] = bits;
            }
        }
    }

    /// Shares out more penalty among each run's late configurations, and gives their number.
    fn penalise(&mut self) -> [usize; RUNS] {
        let mut late = [0; RUNS];
        self.swarm.late.iter().flat_map(RunBits::runs).for_each(|run| late[run] += 1);
        for (added, is_late) in self.added.iter_mut().zip(&self.swarm.late) {
            added.iter_mut().for_each(|added| *added *= 1.0 - FADING);
            is_late.runs().for_each(|run| added[run] += PENALTY / late[run] as f32);
        }
        for (run, &late) in late.iter().enumerate() {
            let has_improved = late < self.fewest[run];
            self.fewest[run] = self.fewest[run].min(late);
            self.sweeps_left[run] =
                if has_improved { self.patience[run] } else { self.sweeps_left[run] - 1 };
        }
        late
    }
}
