//! The counter from consensus, for any f < n/3 (after Dolev and Hoch).
//!
//! Binary consensus runs as a pipeline with a stage for each of its R rounds, so it needs no round
//! counter and starts a new instance every round. Each node has a timer that stops at R, proposes 1
//! while it is stopped, and clears it on a decided 1. That aligns the timers, which then schedule
//! the wide counter's vote. `docs/constructions.md` derives the bound.

mod lemmas;
mod pipeline;

use rand::Rng;

use super::wide::{Vote, Wide, kings};
use crate::Result;
use crate::counters::adversary::{Adversary, Lies, Lineup};
use crate::counters::construction::{Construction, Guarantee, NodeLogic, Recipe, StateLayout};
use crate::counters::lemma::Lemma;
use crate::counters::needs::Needs;
use crate::counters::states::{CountBits, Field, Random, States};
use pipeline::{Pipeline, PipelineNode};

inventory::submit!(Recipe {
    name: "consensus",
    summary: "Pipelined consensus schedules the vote: any modulus and any f < n/3, with no table",
    plan,
});

fn plan(needs: &Needs) -> Result<Box<dyn Construction>> {
    needs.refuse_tables("consensus", None)?;
    Ok(scheduled(needs))
}

/// The wide counter on the smallest core, with the pipeline as its schedule.
pub fn scheduled(needs: &Needs) -> Box<dyn Construction> {
    let members = (3 * needs.faults + 1).max(kings(needs.faults));
    let pipeline = Pipeline { members, faults: needs.faults, offset: needs.modulus.bits() };
    let vote = Vote::new(members, needs.faults, needs.modulus);
    let bound = pipeline.bound() + vote.slots() as u128;
    let explanation = format!(
        "{} A vote on the whole count then takes {} more, which makes {bound}.",
        pipeline.explanation(),
        vote.slots()
    );
    Box::new(Wide { vote, schedule: Box::new(pipeline), bound, explanation })
}

impl Pipeline {
    /// By this round the timers have all been at 0 together, and they count up to R from there.
    fn bound(&self) -> u128 {
        4 * self.rounds() as u128 - 2
    }
}

impl Construction for Pipeline {
    fn shape(&self) -> StateLayout {
        let timer = self.timer();
        let state_bits = timer.offset + timer.width;
        StateLayout {
            core: self.members,
            wire_bits: self.sent_end(),
            state_bits,
            count: CountBits::packed(timer),
        }
    }

    fn guarantee(&self) -> Guarantee {
        Guarantee::Within(self.bound())
    }

    fn explanation(&self) -> String {
        format!(
            "{} nodes run a {rounds}-round consensus as a pipeline, which starts a common timer within \
             4 * {rounds} - 2 = {} rounds.",
            self.members,
            self.bound(),
            rounds = self.rounds(),
        )
    }

    fn program(&self, node: usize, core: &[usize]) -> Box<dyn NodeLogic> {
        Box::new(PipelineNode { pipeline: *self, node, core: core.to_vec() })
    }

    fn lemmas(&self, core: &[usize]) -> Vec<Lemma> {
        lemmas::of_pipeline(self, core)
    }

    fn attacks(&self) -> &'static [(&'static str, &'static str)] {
        &[("worst", "keeps the stages split and the timers apart")]
    }

    fn adversary(&self, _: &str, lineup: &Lineup) -> Box<dyn Adversary + '_> {
        Box::new(Stall { pipeline: *self, correct: lineup.correct_core(), hostility: 0.0 })
    }
}

/// Wins as much time as a decided 1 allows: it puts the first one off, and then lets stale ones
/// hold the timers at 0.
struct Stall {
    pipeline: Pipeline,
    correct: Vec<usize>,
    /// How often a lie is random. No one setting is worst for every size, so each run draws its own.
    hostility: f64,
}

impl Adversary for Stall {
    fn start(&mut self, states: &mut States, random: &mut Random) {
        self.hostility = [0.0, 0.1, 0.5][random.random_range(0..3)];
        // An empty pipeline, but for the oldest instances, which clear only some of the timers.
        let emptied = random.random_range(0..=kings(self.pipeline.faults));
        for &node in &self.correct {
            for phase in (0..emptied).map(|phase| self.pipeline.phase(phase)) {
                phase.sent().into_iter().for_each(|field| states.set(node, field, 0));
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
        let sent = (self.pipeline.offset..self.pipeline.sent_end()).map(Field::bit);
        for field in sent {
            for &receiver in &self.correct {
                if !random.random_bool(self.hostility) {
                    lies.all_tell(receiver, field, aligned.into());
                }
            }
        }
    }
}
