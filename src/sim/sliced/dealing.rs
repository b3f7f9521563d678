//! Dealing a scenario's runs into batches.
//!
//! Where each lane has other faulty nodes, every wire needs a switch between truth and lie, and the
//! faulty nodes are computed too. That is about half of all gates. So a long campaign sorts its runs
//! by their faulty nodes, and has a circuit for each set.

use std::sync::OnceLock;

use itertools::Itertools;

use super::compiled::CompiledRound;
use super::noise::RunGenerator;
use super::player::BatchPlayer;
use super::round::BlindAttack;
use super::runner::GateTarget;
use crate::sim::adversaries::as_set;
use crate::sim::meter::Meter;
use crate::sim::scenario::{FaultyNodes, Scenario};
use crate::sim::totals::RunTotals;

/// A circuit of its own saves a set the time of making it within so many rounds of a batch.
const ROUNDS_THAT_PAY: u64 = 4000;

/// Of all sets' circuits together. That keeps them within some ten megabytes.
const MOST_VARIABLES: usize = 1 << 20;

/// A scenario, which has passed its check, as programs that threads can share.
pub struct SlicedScenario<'s, 'd> {
    scenario: &'s Scenario<'d>,
    attack: BlindAttack,
    target: GateTarget,
    /// Serves any runs.
    mixed: CompiledRound,
    /// Every set of faulty nodes, rising, or none if runs are not sorted.
    sorted: Vec<(u64, OnceLock<CompiledRound>)>,
}

impl<'s, 'd> SlicedScenario<'s, 'd> {
    pub fn new(scenario: &'s Scenario<'d>, attack: BlindAttack, target: GateTarget) -> Self {
        let mixed = CompiledRound::new(scenario, attack, scenario.fixed_faulty(), target);
        Self { scenario, attack, target, mixed, sorted: Vec::new() }
    }

    /// Sorts the runs, if there are enough for each of so many threads to gain by it.
    pub fn sorting_if_it_pays(self, jobs: u64) -> Self {
        let batches = self.scenario.runs / self.target.vectors.lanes() as u64;
        // Each thread leaves some runs of each set over.
        let batches_of_a_set = jobs / 2 + ROUNDS_THAT_PAY.div_ceil(self.scenario.length().max(1));
        self.sorting(usize::try_from(batches / batches_of_a_set).unwrap_or(usize::MAX))
    }

    /// Sorts the runs, unless they have more than so many sets of faulty nodes, or all the same.
    pub fn sorting(self, most_sets: usize) -> Self {
        let FaultyNodes::Any(liars @ 1..) = self.scenario.faulty else { return self };
        let most_sets = most_sets.min(MOST_VARIABLES / self.mixed.variables);
        let sets = (0..self.scenario.design.nodes()).combinations(liars).map(as_set);
        let sets = sets.take(most_sets + 1).sorted();
        if sets.len() > most_sets {
            return self;
        }
        Self { sorted: sets.map(|set| (set, OnceLock::new())).collect(), ..self }
    }

    /// Plays the runs of these batches, until the meter says to stop.
    pub fn run(&self, batches: impl Iterator<Item = u64>, meter: &Meter) -> RunTotals {
        let (lanes, mut totals) = (self.target.vectors.lanes() as u64, RunTotals::default());
        let runs_of = |first: u64| first..first + lanes.min(self.scenario.runs - first);
        let mut player = BatchPlayer::new(self.scenario, meter);
        self.deal(batches.flat_map(|batch| runs_of(batch * lanes)), |round, runs| {
            player.play(round, runs, &mut totals)
        });
        totals
    }

    /// Ends once `play` gives `None`.
    fn deal(
        &self,
        runs: impl Iterator<Item = u64>,
        mut play: impl FnMut(&CompiledRound, &[u64]) -> Option<()>,
    ) -> Option<()> {
        let Self { scenario, attack, target, .. } = *self;
        let lanes = target.vectors.lanes();
        let mut piles = vec![Vec::with_capacity(lanes); self.sorted.len().max(1)];
        for run in runs {
            let pile = self.pile_of(run);
            piles[pile].push(run);
            if piles[pile].len() == lanes {
                let round = self.sorted.get(pile).map_or(&self.mixed, |(set, round)| {
                    round.get_or_init(|| CompiledRound::new(scenario, attack, Some(*set), target))
                });
                play(round, &piles[pile])?;
                piles[pile].clear();
            }
        }
        piles.concat().chunks(lanes).try_for_each(|left_over| play(&self.mixed, left_over))
    }

    #[inline]
    fn pile_of(&self, run: u64) -> usize {
        if self.sorted.is_empty() {
            return 0;
        }
        let mut generator = RunGenerator::new(self.scenario.seed.wrapping_add(run));
        let faulty = self.scenario.pick_blindly(&mut generator);
        self.sorted.partition_point(|&(set, _)| set < faulty)
    }

    #[cfg(test)]
    pub fn sets_with_a_circuit(&self) -> usize {
        self.sorted.iter().filter(|(_, round)| round.get().is_some()).count()
    }
}
