//! One run, and the measurement of its recovery.

use std::collections::HashMap;

use rand::{RngCore, SeedableRng};

use super::engine::{Circuit, Engine, EngineKind, Model};
use super::{Scenario, adversaries};
use crate::circuit::bits;
use crate::design::{Adversary, Design, Lies, Random, States};

/// A trace ends when it would take more words than this.
const MOST_TRACE_WORDS: usize = 8 << 20;

/// Adversaries are kept for this many fault sets, since some build a projection graph.
const MOST_KEPT_ADVERSARIES: usize = 256;

/// The rounds from the start or an upset until the next upset or the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Episode {
    pub from: u64,
    pub length: u64,
    /// The rounds until the correct nodes showed one count, and counted on to the episode's end.
    pub recovery: Option<u64>,
}

impl Episode {
    pub fn breaks(&self, bound: Option<u128>) -> bool {
        let at_least = self.recovery.unwrap_or(self.length + 1);
        bound.is_some_and(|bound| u128::from(at_least) > bound)
    }
}

/// The nodes after some rounds, and the lies of the round that follows.
#[derive(Clone, Debug)]
pub struct Moment {
    pub states: States,
    /// Each node's `count` output. `None` for a faulty node.
    pub counts: Vec<Option<u64>>,
    pub lies: Lies,
}

/// A run in full. `moments[r]` is the state after r rounds; a very long run has only its start.
#[derive(Clone, Debug, Default)]
pub struct Trace {
    pub faulty: Vec<usize>,
    pub moments: Vec<Moment>,
    pub episodes: Vec<Episode>,
}

impl Trace {
    /// Needs a scenario that has passed [`Scenario::check`].
    pub fn record(design: &Design, scenario: &Scenario, seed: u64) -> Self {
        let mut trace = Self::default();
        trace.episodes = Runner::new(design, scenario).run(seed, Some(&mut trace));
        trace
    }

    pub fn episode_at(&self, round: u64) -> Option<&Episode> {
        self.episodes.iter().rfind(|episode| episode.from <= round)
    }

    /// Whether the nodes have recovered, for good, by this round.
    pub fn in_step(&self, round: u64) -> bool {
        self.episode_at(round).is_some_and(|episode| {
            episode.recovery.is_some_and(|took| round >= episode.from + took)
        })
    }
}

/// Runs one scenario with any number of seeds.
pub struct Runner<'d> {
    engine: AnyEngine<'d>,
    stage: Stage<'d>,
}

/// An enum and not a trait object, so that the model's loop is compiled on its own.
enum AnyEngine<'d> {
    Circuit(Circuit<'d>),
    Model(Model<'d>),
}

struct Stage<'d> {
    design: &'d Design,
    scenario: &'d Scenario,
    adversaries: HashMap<Vec<usize>, Box<dyn Adversary + 'd>>,
}

impl<'d> Runner<'d> {
    pub fn new(design: &'d Design, scenario: &'d Scenario) -> Self {
        let engine = match scenario.engine {
            EngineKind::Circuit => AnyEngine::Circuit(Circuit::new(design)),
            EngineKind::Model => AnyEngine::Model(Model::new(design)),
        };
        Self { engine, stage: Stage { design, scenario, adversaries: HashMap::new() } }
    }

    pub fn run(&mut self, seed: u64, trace: Option<&mut Trace>) -> Vec<Episode> {
        match &mut self.engine {
            AnyEngine::Circuit(circuit) => self.stage.play(circuit, seed, trace),
            AnyEngine::Model(model) => self.stage.play(model, seed, trace),
        }
    }
}

impl Stage<'_> {
    fn play(
        &mut self,
        engine: &mut impl Engine,
        seed: u64,
        mut trace: Option<&mut Trace>,
    ) -> Vec<Episode> {
        let Self { design, scenario, adversaries } = self;
        let random = &mut Random::seed_from_u64(seed);
        let cast = scenario.cast(design, random);
        if adversaries.len() == MOST_KEPT_ADVERSARIES {
            adversaries.clear();
        }
        let adversary = adversaries.entry(cast.faulty.clone());
        let adversary =
            adversary.or_insert_with(|| adversaries::by_name(design, &scenario.adversary, &cast));

        let mut start = scenario.start.clone().unwrap_or_else(|| design.random_states(random));
        adversary.start(&mut start, random);
        (0..design.nodes()).for_each(|node| design.trim(node, start.of_mut(node)));
        engine.set_states(scenario.start.as_ref().unwrap_or(&start));

        let mut lies = Lies::silence(&cast.faulty, design.nodes(), design.state_bits());
        let moment_words =
            design.nodes() * (2 + (1 + cast.faulty.len()) * bits::words_for(design.state_bits()));
        let (has_coin, modulus) = (design.has_coin(), design.counting());
        let mut upsets = scenario.upsets.iter().peekable();
        let mut episodes = Vec::new();
        let (mut from, mut steady_since, mut expected) = (0, None, None);
        let mut observe = |engine: &_, round: u64, steady_since: &mut Option<u64>| {
            let agreed =
                agreed_count(design, engine, &cast.correct).filter(|&count| count <= modulus.last);
            if agreed.is_none() || agreed != expected || steady_since.is_none() {
                *steady_since = agreed.map(|_| round);
            }
            expected = agreed.map(|count| modulus.after(count));
        };
        for round in 0..=scenario.rounds {
            observe(&*engine, round, &mut steady_since);
            if round == scenario.rounds || upsets.peek().is_some_and(|upset| upset.round == round) {
                episodes.push(Episode {
                    from,
                    length: round - from,
                    recovery: steady_since.map(|since| since - from),
                });
                while let Some(upset) = upsets.next_if(|upset| upset.round == round) {
                    let (mut states, noise) =
                        (engine.states().clone(), design.random_states(random));
                    let hit = upset.nodes.as_ref().unwrap_or(&cast.correct);
                    hit.iter().for_each(|&node| states.copy(node, &noise, node));
                    engine.set_states(&states);
                }
                (from, steady_since) = (round, None);
                observe(&*engine, round, &mut steady_since);
            }
            adversary.attack(engine.states(), &mut lies, random);
            if let Some(trace) =
                trace.as_mut().filter(|trace| trace.moments.len() * moment_words < MOST_TRACE_WORDS)
            {
                let count = |node| cast.correct.contains(&node).then(|| engine.count(node));
                let counts = (0..design.nodes()).map(count).collect();
                trace.moments.push(Moment {
                    states: engine.states().clone(),
                    counts,
                    lies: lies.clone(),
                });
            }
            engine.round(&cast.correct, &lies, if has_coin { random.next_u64() } else { 0 });
        }
        if let Some(trace) = trace {
            trace.faulty.clone_from(&cast.faulty);
        }
        episodes
    }
}

#[inline]
fn shown_count(design: &Design, engine: &impl Engine, node: usize) -> Option<u64> {
    (!design.is_transient(engine.states().of(node))).then(|| engine.count(node))
}

#[inline]
fn agreed_count(design: &Design, engine: &impl Engine, correct: &[usize]) -> Option<u64> {
    let first = shown_count(design, engine, correct[0])?;
    correct[1..]
        .iter()
        .all(|&node| shown_count(design, engine, node) == Some(first))
        .then_some(first)
}
