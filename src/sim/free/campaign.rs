//! Many runs of free-running nodes, summed up.

use itertools::Itertools;
use serde::Serialize;

use super::trace::FreeRun;
use super::verdict::{FreeEpisode, cycles_in};
use crate::link::free::FreeLink;
use crate::link::free::rule::{Time, whole_cycles};
use crate::sim::engine::Engine;

/// The bars of a histogram that one period is cut into.
const BARS_A_PERIOD: u64 = 2;

/// What a campaign needs of a run.
pub struct RunOutcome {
    pub seed: u64,
    episodes: Vec<FreeEpisode>,
    rejoining: Option<FreeEpisode>,
}

impl RunOutcome {
    pub fn new(seed: u64, run: &FreeRun) -> Self {
        let rejoining = run.outage.as_ref().map(|(_, episode)| episode.clone());
        Self { seed, episodes: run.episodes.clone(), rejoining }
    }

    fn all(&self) -> impl Iterator<Item = &FreeEpisode> {
        self.episodes.iter().chain(&self.rejoining)
    }
}

/// What was simulated.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct FreeSettings {
    pub adversary: String,
    pub engine: Engine,
    pub seed: u64,
    /// The periods of each run, before any outage.
    pub rounds: u64,
    pub faulty_count: usize,
    pub drift_ppm: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct CycleBar {
    /// The least recovery time that it counts.
    pub cycles: u64,
    pub count: usize,
}

/// The outcome of an attack on free-running nodes. Times are in cycles of the fastest clock.
///
/// An episode lasts from a start, an upset or a switching on until the next upset or the end.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct FreeCampaign {
    #[serde(flatten)]
    pub(crate) settings: FreeSettings,
    pub(crate) runs: usize,
    stopped: bool,
    unit: &'static str,
    pub(crate) bound: Option<u128>,
    pub(crate) mean: Option<f64>,
    pub(crate) worst: Option<u64>,
    worst_seed: Option<u64>,
    pub(crate) failed: usize,
    pub(crate) first_failed_seed: Option<u64>,
    /// Episodes that ended out of step, but before the bound.
    pub(crate) unfinished: usize,
    pub(crate) undecided_runs: usize,
    /// Until the nodes ticked together, whatever their counts.
    pub(crate) worst_beat_cycles: Option<u64>,
    pub(crate) worst_skew_cycles: Option<f64>,
    /// The least and the greatest mean length of an episode's rounds.
    pub(crate) round_cycles: Option<(f64, f64)>,
    /// From switching a node on until all four were in step.
    pub(crate) worst_rejoin_cycles: Option<u64>,
    pub(crate) histogram: Vec<CycleBar>,
}

impl FreeCampaign {
    /// `runs` must be in the order of their seeds.
    pub(super) fn new(
        settings: FreeSettings,
        runs: &[RunOutcome],
        stopped: bool,
        link: &FreeLink,
    ) -> Self {
        let all = || runs.iter().flat_map(RunOutcome::all);
        let kept = |episode: &&FreeEpisode| !episode.breaks(link);
        let is_open = |episode: &&FreeEpisode| kept(episode) && episode.counting.is_none();
        let recoveries = |run: &RunOutcome| {
            let times = run.episodes.iter().filter(kept).filter_map(|episode| episode.counting);
            times.map(|took| (whole_cycles(took), run.seed)).collect_vec()
        };
        let recoveries = runs.iter().flat_map(recoveries).collect_vec();
        let worst = recoveries.iter().rev().max_by_key(|(cycles, _)| *cycles);
        let total: f64 = recoveries.iter().map(|(cycles, _)| *cycles as f64).sum();
        let width = link.period_cycles.div_ceil(BARS_A_PERIOD);
        let bars =
            recoveries.iter().map(|(cycles, _)| cycles / width * width).sorted().dedup_with_count();
        let rejoined = runs.iter().filter_map(|run| run.rejoining.as_ref()?.counting);
        let hundredths = |time: Time| (cycles_in(time) * 100.0).round() / 100.0;
        let rounds = all().filter_map(|episode| episode.round).minmax().into_option();
        let ticking = || all().filter(|episode| episode.ticking.is_some());
        Self {
            settings,
            runs: runs.len(),
            stopped,
            unit: "cycles",
            bound: link.bound_cycles,
            mean: worst.map(|_| total / recoveries.len() as f64),
            worst: worst.map(|(cycles, _)| *cycles),
            worst_seed: worst.map(|(_, seed)| *seed),
            failed: all().filter(|episode| !kept(episode)).count(),
            first_failed_seed: runs
                .iter()
                .find(|run| !run.all().all(|one| kept(&one)))
                .map(|run| run.seed),
            unfinished: all().filter(is_open).count(),
            undecided_runs: runs.iter().filter_map(|run| run.all().last()).filter(is_open).count(),
            worst_beat_cycles: ticking()
                .filter(kept)
                .filter_map(|one| one.ticking)
                .max()
                .map(whole_cycles),
            worst_skew_cycles: ticking().map(|episode| episode.skew).max().map(hundredths),
            round_cycles: rounds.map(|(least, most)| (hundredths(least), hundredths(most))),
            worst_rejoin_cycles: rejoined.max().map(whole_cycles),
            histogram: bars.map(|(count, cycles)| CycleBar { cycles, count }).collect(),
        }
    }

    /// The episodes in which the nodes broke the promise: after its bound they ticked further apart
    /// than the skew, too fast or too slowly, or gave a wrong count.
    pub fn failed(&self) -> usize {
        self.failed
    }

    /// The runs that ended out of step, but before the bound.
    pub fn undecided_runs(&self) -> usize {
        self.undecided_runs
    }

    /// Whether a [`Stop`](crate::Stop) ended it before all its runs were done.
    pub fn was_stopped(&self) -> bool {
        self.stopped
    }

    /// The longest that the nodes took to tick and count together, in an episode that did not fail.
    pub fn worst_cycles(&self) -> Option<u64> {
        self.worst
    }

    /// The widest spread of a round's ticks, once the nodes ticked together.
    pub fn worst_skew_cycles(&self) -> Option<f64> {
        self.worst_skew_cycles
    }

    /// The seed of the run most worth a look: the first that failed, or else the slowest.
    pub fn telling_seed(&self) -> u64 {
        self.first_failed_seed.or(self.worst_seed).unwrap_or(self.settings.seed)
    }
}
