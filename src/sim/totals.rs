//! The episodes of many runs, summed up in a space that does not grow with their number.

use std::collections::BTreeMap;

use super::episode::Episode;

/// Runs are given by their number, which unlike their seed cannot wrap round.
#[derive(Default)]
pub struct RunTotals {
    pub runs: u64,
    /// For each recovery time, how often it came up and the first run that had it.
    pub recoveries: BTreeMap<u64, (u64, u64)>,
    pub failed: u64,
    pub first_failed: Option<u64>,
    pub unfinished: u64,
    pub undecided_runs: u64,
}

impl RunTotals {
    #[inline]
    pub fn add_run(&mut self, run: u64, episodes: &[Episode], bound: Option<u128>) {
        self.runs += 1;
        for (position, episode) in episodes.iter().enumerate() {
            if episode.breaks(bound) {
                self.failed += 1;
                self.first_failed = Some(self.first_failed.map_or(run, |first| first.min(run)));
            } else if let Some(rounds) = episode.recovery {
                let (count, first) = self.recoveries.entry(rounds).or_insert((0, run));
                (*count, *first) = (*count + 1, run.min(*first));
            } else {
                self.unfinished += 1;
                self.undecided_runs += u64::from(position + 1 == episodes.len());
            }
        }
    }

    pub fn merge(mut self, other: Self) -> Self {
        for (rounds, (count, first)) in other.recoveries {
            let entry = self.recoveries.entry(rounds).or_insert((0, first));
            *entry = (entry.0 + count, entry.1.min(first));
        }
        self.runs += other.runs;
        self.failed += other.failed;
        self.first_failed = self.first_failed.into_iter().chain(other.first_failed).min();
        self.unfinished += other.unfinished;
        self.undecided_runs += other.undecided_runs;
        self
    }
}
