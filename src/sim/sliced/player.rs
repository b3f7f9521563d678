//! Taking batches through the episodes of a scenario.

use super::batch::Batch;
use super::compiled::CompiledRound;
use crate::counters::States;
use crate::logic::Lit;
use crate::sim::episode::Episode;
use crate::sim::meter::Meter;
use crate::sim::scenario::Scenario;
use crate::sim::totals::RunTotals;

/// What one thread keeps from batch to batch.
pub struct BatchPlayer<'s, 'd> {
    scenario: &'s Scenario<'d>,
    meter: &'s Meter,
    start: Option<States>,
    words: Vec<u64>,
    /// The first and the last round of each episode.
    spans: Vec<(u64, u64)>,
    /// Those of each run, one run after the other.
    episodes: Vec<Episode>,
}

impl<'s, 'd> BatchPlayer<'s, 'd> {
    pub fn new(scenario: &'s Scenario<'d>, meter: &'s Meter) -> Self {
        let (start, spans) = (scenario.given_start(), scenario.episodes());
        Self { scenario, meter, start, words: Vec::new(), spans, episodes: Vec::new() }
    }

    /// Adds these runs to the totals. `None` if the meter says to stop.
    pub fn play(
        &mut self,
        round: &CompiledRound,
        runs: &[u64],
        totals: &mut RunTotals,
    ) -> Option<()> {
        let Self { scenario, meter, start, words, spans, episodes } = self;
        let mut batch = Batch::new(round, runs, words);
        batch.begin(scenario, start.as_ref());
        episodes.resize(runs.len() * spans.len(), Episode { from: 0, length: 0, recovery: None });
        for (position, &(from, end)) in spans.iter().enumerate() {
            for upset in scenario.upsets_at(from) {
                let is_hit = |node| upset.nodes.as_ref().is_none_or(|nodes| nodes.contains(&node));
                batch.scramble(
                    |node| if is_hit(node) { !round.wires.faulty[node] } else { Lit::FALSE },
                );
            }
            batch.step(end - from, meter)?;
            batch.check_without_step(position + 1 < spans.len());
            batch.for_each_recovery(|lane, recovery| {
                episodes[lane * spans.len() + position] =
                    Episode { from, length: end - from, recovery };
            });
        }
        let bound = scenario.design.bound();
        for (&run, of_one_run) in runs.iter().zip(episodes.chunks(spans.len())) {
            totals.add_run(run, of_one_run, bound);
        }
        Some(())
    }
}
