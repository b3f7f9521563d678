//! The counter from consensus, for any f < n/3 (after Dolev and Hoch).
//!
//! Binary consensus runs as a pipeline with a stage for each of its R rounds, so it needs no round
//! counter and starts a new instance every round. Each node has a timer that stops at R, proposes 1
//! while it is stopped, and clears it on a decided 1. That aligns the timers, which then schedule
//! the wide counter's vote. `docs/constructions.md` derives the bound.

mod lemmas;
mod phase_king;
mod pipeline;

use rand::Rng;

use super::wide::{Vote, Wide};
use crate::Result;
use crate::counters::adversary::{Adversary, Lies, Lineup};
use crate::counters::construction::{Construction, Guarantee, NodeLogic, StateLayout};
use crate::counters::lemma::Lemma;
use crate::counters::needs::Needs;
use crate::counters::states::{CountBits, Field, Random, States};
pub use phase_king::{PhaseKing, PhaseKingNode};
use pipeline::{Pipeline, PipelineNode};

pub fn plan(needs: &Needs) -> Result<Box<dyn Construction>> {
    needs.refuse_tables("consensus", None)?;
    Ok(scheduled(needs))
}

/// The wide counter on the smallest core, with the pipeline as its schedule.
pub fn scheduled(needs: &Needs) -> Box<dyn Construction> {
    let pipeline = Pipeline { stages: PhaseKing::new(needs, needs.modulus.bits()) };
    let vote = Vote::new(pipeline.stages.members, needs.faults, needs.modulus);
    let bound = pipeline.bound() + vote.slots() as u128;
    let explanation = format!(
        "{} A vote on the whole count then takes {} more, which makes {bound}.",
        pipeline.explanation(),
        vote.slots()
    );
    let flag = Field::bit(pipeline.state_layout().state_bits);
    Box::new(Wide { vote, schedule: Box::new(pipeline), flag, bound, explanation })
}

impl Construction for Pipeline {
    fn state_layout(&self) -> StateLayout {
        StateLayout::new(self.stages.members, CountBits::packed(self.timer()))
            .sending(self.stages.sent_end())
    }

    fn guarantee(&self) -> Guarantee {
        Guarantee::Within(self.bound())
    }

    fn explanation(&self) -> String {
        format!(
            "{} nodes run a {rounds}-round consensus as a pipeline, which starts a common timer within \
             4 * {rounds} - 2 = {} rounds.",
            self.stages.members,
            self.bound(),
            rounds = self.rounds(),
        )
    }

    fn logic(&self, node: usize, core: &[usize]) -> Box<dyn NodeLogic> {
        Box::new(PipelineNode { pipeline: *self, node, core: core.to_vec() })
    }

    fn lemmas(&self, core: &[usize]) -> Vec<Lemma> {
        lemmas::of_pipeline(self, core)
    }

    fn attacks(&self) -> &'static [(&'static str, &'static str)] {
        &[("worst", "keeps the stages split and the timers apart")]
    }

    fn adversary(&self, _: &str, lineup: &Lineup) -> Box<dyn Adversary + '_> {
        Box::new(TimerStall { pipeline: *self, correct: lineup.correct_core(), hostility: 0.0 })
    }
}

/// Wins as much time as a decided 1 allows: it puts the first one off, and then lets stale ones
/// hold the timers at 0.
struct TimerStall {
    pipeline: Pipeline,
    correct: Vec<usize>,
    /// How often a lie is random. No one setting is worst for every size, so each run draws its own.
    hostility: f64,
}

impl Adversary for TimerStall {
    fn start(&mut self, states: &mut States, random: &mut Random) {
        self.hostility = [0.0, 0.1, 0.5][random.random_range(0..3)];
        // An empty pipeline, but for the oldest instances, which clear only some of the timers.
        let emptied = random.random_range(0..=self.pipeline.stages.kings());
        for &node in &self.correct {
            for phase in (0..emptied).map(|phase| self.pipeline.stages.phase(phase)) {
                [phase.opinion, phase.strong, phase.vote]
                    .into_iter()
                    .for_each(|field| states.set(node, field, 0));
            }
            if random.random() {
                states.set(node, self.pipeline.timer(), 0);
            }
        }
    }

    fn attack(&mut self, states: &States, lies: &mut Lies, random: &mut Random) {
        lies.scramble(random);
        let aligned = self.correct.windows(2).all(|pair| {
            states.get(pair[0], self.pipeline.timer()) == states.get(pair[1], self.pipeline.timer())
        });
        let sent =
            (self.pipeline.stages.sent_start()..self.pipeline.stages.sent_end()).map(Field::bit);
        for field in sent {
            for &receiver in &self.correct {
                if !random.random_bool(self.hostility) {
                    lies.all_tell(receiver, field, aligned.into());
                }
            }
        }
    }
}
