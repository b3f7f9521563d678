//! Many runs, summed up. Run i has seed `first_seed + i`, so any one of them can be replayed alone.

use std::collections::BTreeMap;
use std::thread;

use serde::Serialize;

use super::run::{Episode, Runner};
use super::{EngineKind, Scenario};
use crate::design::Design;

/// The outcome of every episode: the rounds from a start or an upset until the next one.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Campaign {
    pub adversary: String,
    pub engine: EngineKind,
    pub seed: u64,
    pub runs: u64,
    /// Of each run.
    pub rounds: u64,
    pub faulty_count: usize,
    pub bound: Option<u128>,
    /// For the randomised counter.
    pub mean_bound: Option<f64>,
    pub mean: Option<f64>,
    pub worst: Option<u64>,
    /// The first run that took `worst` rounds.
    pub worst_seed: Option<u64>,
    /// Episodes in which the nodes were out of step after the bound.
    pub failed: u64,
    pub first_failed_seed: Option<u64>,
    /// Episodes that ended out of step, but before the bound.
    pub unfinished: u64,
    /// Runs whose last episode is one of those.
    pub undecided_runs: u64,
    /// The other episodes, by the rounds that recovery took.
    pub histogram: Vec<Bar>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Bar {
    pub rounds: u64,
    pub count: u64,
}

/// Runs are given by their number, which unlike their seed cannot wrap round.
#[derive(Default)]
struct Totals {
    /// For each recovery time, how often it came up and the first run that had it.
    recoveries: BTreeMap<u64, (u64, u64)>,
    failed: u64,
    first_failed: Option<u64>,
    unfinished: u64,
    undecided_runs: u64,
}

impl Totals {
    fn add_run(&mut self, run: u64, episodes: &[Episode], bound: Option<u128>) {
        for (position, episode) in episodes.iter().enumerate() {
            if episode.breaks(bound) {
                self.failed += 1;
                self.first_failed.get_or_insert(run);
            } else if let Some(rounds) = episode.recovery {
                self.recoveries.entry(rounds).or_insert((0, run)).0 += 1;
            } else {
                self.unfinished += 1;
                self.undecided_runs += u64::from(position + 1 == episodes.len());
            }
        }
    }

    fn merge(mut self, other: Self) -> Self {
        for (rounds, (count, first)) in other.recoveries {
            let entry = self.recoveries.entry(rounds).or_insert((0, first));
            *entry = (entry.0 + count, entry.1.min(first));
        }
        self.failed += other.failed;
        self.first_failed = self.first_failed.into_iter().chain(other.first_failed).min();
        self.unfinished += other.unfinished;
        self.undecided_runs += other.undecided_runs;
        self
    }
}

impl Campaign {
    /// Needs a scenario that has passed [`Scenario::check`]. The result does not depend on `jobs`.
    pub fn run(
        design: &Design,
        scenario: &Scenario,
        first_seed: u64,
        runs: u64,
        jobs: usize,
    ) -> Self {
        let bound = design.bound();
        let jobs = runs.clamp(1, jobs.max(1) as u64);
        let share = |job: u64| {
            let (mut runner, mut totals) = (Runner::new(design, scenario), Totals::default());
            for run in (job..runs).step_by(jobs as usize) {
                totals.add_run(run, &runner.run(first_seed.wrapping_add(run), None), bound);
            }
            totals
        };
        let totals = thread::scope(|scope| {
            let workers: Vec<_> = (1..jobs).map(|job| scope.spawn(move || share(job))).collect();
            let joined =
                workers.into_iter().map(|worker| worker.join().expect("a run cannot fail"));
            joined.fold(share(0), Totals::merge)
        });

        let histogram: Vec<_> =
            totals.recoveries.iter().map(|(&rounds, &(count, _))| Bar { rounds, count }).collect();
        let recovered: u64 = histogram.iter().map(|bar| bar.count).sum();
        let all_rounds: f64 =
            histogram.iter().map(|bar| bar.rounds as f64 * bar.count as f64).sum();
        let worst = totals.recoveries.last_key_value();
        Self {
            adversary: scenario.adversary.clone(),
            engine: scenario.engine,
            seed: first_seed,
            runs,
            rounds: scenario.rounds,
            faulty_count: scenario.faulty_count(),
            bound,
            mean_bound: design.mean_bound(),
            mean: (recovered > 0).then(|| all_rounds / recovered as f64),
            worst: worst.map(|(&rounds, _)| rounds),
            worst_seed: worst.map(|(_, &(_, run))| first_seed.wrapping_add(run)),
            failed: totals.failed,
            first_failed_seed: totals.first_failed.map(|run| first_seed.wrapping_add(run)),
            unfinished: totals.unfinished,
            undecided_runs: totals.undecided_runs,
            histogram,
        }
    }

    /// The seed of the run most worth a look: the first that failed, or else the slowest.
    pub fn telling_seed(&self) -> u64 {
        self.first_failed_seed.or(self.worst_seed).unwrap_or(self.seed)
    }

    /// The histogram in at most `most` bins of equal width that cover `0..=last`: the width, and
    /// the count of each.
    pub fn bins(&self, last: u64, most: u64) -> (u64, Vec<u64>) {
        let width = last / most + 1;
        let mut counts = vec![0; (last / width + 1) as usize];
        self.histogram
            .iter()
            .for_each(|bar| counts[(bar.rounds.min(last) / width) as usize] += bar.count);
        (width, counts)
    }
}
