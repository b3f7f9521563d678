//! Many runs, summed up. Run i has the first seed plus i, so any one can be replayed alone.

use serde::Serialize;

use super::engine::Engine;
use super::scenario::Scenario;
use super::totals::RunTotals;

/// The outcome of every [`Episode`](super::Episode) of many runs. It displays as a histogram and a
/// verdict, and serialises as `byzcount sim --json` prints it.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Campaign {
    pub(crate) adversary: String,
    pub(crate) engine: Engine,
    pub(crate) seed: u64,
    pub(crate) runs: u64,
    /// Of each run.
    pub(crate) rounds: u64,
    pub(crate) faulty_count: usize,
    pub(crate) bound: Option<u128>,
    /// For the randomised counter.
    pub(crate) mean_bound: Option<f64>,
    pub(crate) mean: Option<f64>,
    pub(crate) worst: Option<u64>,
    /// The first run that took `worst` rounds.
    pub(crate) worst_seed: Option<u64>,
    pub(crate) failed: u64,
    pub(crate) first_failed_seed: Option<u64>,
    /// Episodes that ended out of step, but before the bound.
    pub(crate) unfinished: u64,
    pub(crate) undecided_runs: u64,
    pub(crate) histogram: Vec<RecoveryBar>,
    pub(crate) stopped: bool,
    /// The design's f.
    #[serde(skip)]
    pub(crate) tolerated: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct RecoveryBar {
    pub rounds: u64,
    pub count: u64,
}

impl Campaign {
    pub(super) fn new(scenario: &Scenario, engine: Engine, totals: &RunTotals) -> Self {
        let bar = |(&rounds, &(count, _)): (&u64, &(u64, u64))| RecoveryBar { rounds, count };
        let histogram: Vec<_> = totals.recoveries.iter().map(bar).collect();
        let recovered: u64 = histogram.iter().map(|bar| bar.count).sum();
        let all_rounds: f64 =
            histogram.iter().map(|bar| bar.rounds as f64 * bar.count as f64).sum();
        let worst = totals.recoveries.last_key_value();
        Self {
            adversary: scenario.adversary.clone(),
            engine,
            seed: scenario.seed,
            runs: totals.runs,
            rounds: scenario.length(),
            faulty_count: scenario.liars(),
            bound: scenario.design.bound(),
            mean_bound: scenario.design.mean_bound(),
            mean: (recovered > 0).then(|| all_rounds / recovered as f64),
            worst: worst.map(|(&rounds, _)| rounds),
            worst_seed: worst.map(|(_, &(_, run))| scenario.seed.wrapping_add(run)),
            failed: totals.failed,
            first_failed_seed: totals.first_failed.map(|run| scenario.seed.wrapping_add(run)),
            unfinished: totals.unfinished,
            undecided_runs: totals.undecided_runs,
            histogram,
            stopped: totals.runs < scenario.runs,
            tolerated: scenario.design.faults(),
        }
    }

    /// The engine that ran it.
    pub fn engine(&self) -> Engine {
        self.engine
    }

    /// The runs that were finished: all that were asked for, unless it was stopped.
    pub fn runs(&self) -> u64 {
        self.runs
    }

    /// The length of each run.
    pub fn rounds(&self) -> u64 {
        self.rounds
    }

    /// Whether it was stopped before all runs were finished.
    pub fn was_stopped(&self) -> bool {
        self.stopped
    }

    /// The episodes in which the nodes were out of step after the design's bound.
    pub fn failed(&self) -> u64 {
        self.failed
    }

    /// The runs that ended out of step but before the bound, and so show nothing.
    pub fn undecided_runs(&self) -> u64 {
        self.undecided_runs
    }

    /// The rounds of the slowest recovery that kept the bound.
    pub fn worst(&self) -> Option<u64> {
        self.worst
    }

    /// The mean rounds of the recoveries that kept the bound.
    pub fn mean(&self) -> Option<f64> {
        self.mean
    }

    /// Those recoveries as pairs of rounds and how often they took so many, by rising rounds.
    pub fn histogram(&self) -> impl Iterator<Item = (u64, u64)> + '_ {
        self.histogram.iter().map(|bar| (bar.rounds, bar.count))
    }

    /// The seed of the run most worth a look: the first that failed, or else the slowest.
    pub fn telling_seed(&self) -> u64 {
        self.first_failed_seed.or(self.worst_seed).unwrap_or(self.seed)
    }

    /// The histogram in at most `most` bins of equal width that cover `0..=last`: the width, and
    /// the count of each.
    pub(crate) fn bins(&self, last: u64, most: u64) -> (u64, Vec<u64>) {
        let width = last / most + 1;
        let mut counts = vec![0; (last / width + 1) as usize];
        self.histogram()
            .for_each(|(rounds, count)| counts[(rounds.min(last) / width) as usize] += count);
        (width, counts)
    }
}
