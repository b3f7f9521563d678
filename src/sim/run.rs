//! One run, and the measurement of its recovery.

use std::collections::HashMap;

use itertools::Itertools;
use rand::{RngCore, SeedableRng};

use super::engine::{Circuit, Engine, EngineKind, Model};
use super::{Scenario, adversaries};
use crate::circuit::bits;
use crate::counters::{Adversary, Lies, Modulus, Random, States};
use crate::design::Design;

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

    #[cold]
    fn add(&mut self, design: &Design, engine: &impl Engine, lies: &Lies) {
        let vectors = design.nodes() * (1 + lies.faulty().len());
        let moment_words = vectors * bits::words_for(design.state_bits()) + 2 * design.nodes();
        if self.moments.len() * moment_words < MOST_TRACE_WORDS {
            let count = |node| (!lies.faulty().contains(&node)).then(|| engine.count(node));
            let counts = (0..design.nodes()).map(count).collect();
            self.moments.push(Moment {
                states: engine.states().clone(),
                counts,
                lies: lies.clone(),
            });
        }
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
        let lineup = scenario.lineup(design, random);
        if adversaries.len() == MOST_KEPT_ADVERSARIES {
            adversaries.clear();
        }
        let adversary = adversaries.entry(lineup.faulty.clone());
        let adversary =
            adversary.or_insert_with(|| adversaries::by_name(design, &scenario.adversary, &lineup));

        let mut start = scenario.start.clone().unwrap_or_else(|| design.random_states(random));
        adversary.start(&mut start, random);
        (0..design.nodes()).for_each(|node| design.trim(node, start.of_mut(node)));
        engine.set_states(scenario.start.as_ref().unwrap_or(&start));

        let mut lies = Lies::silence(&lineup.faulty, design.nodes(), design.state_bits());
        let (has_coin, modulus) = (design.has_coin(), design.counting());
        let mut episodes = Vec::new();
        let mut from = 0;
        for end in scenario.upsets.iter().map(|upset| upset.round).dedup().chain([scenario.rounds])
        {
            let mut watch = Watch { from, steady: None };
            for round in from..end {
                watch.see(round, engine.agreed_count(&lineup.correct), modulus);
                adversary.attack(engine.states(), &mut lies, random);
                if let Some(trace) = &mut trace {
                    trace.add(design, engine, &lies);
                }
                engine.round(&lineup.correct, &lies, if has_coin { random.next_u64() } else { 0 });
            }
            watch.see(end, engine.agreed_count(&lineup.correct), modulus);
            episodes.push(watch.end(end));
            for upset in scenario.upsets.iter().filter(|upset| upset.round == end) {
                let (mut states, noise) = (engine.states().clone(), design.random_states(random));
                let hit = upset.nodes.as_ref().unwrap_or(&lineup.correct);
                hit.iter().for_each(|&node| states.copy(node, &noise, node));
                engine.set_states(&states);
            }
            from = end;
        }
        if let Some(trace) = trace {
            adversary.attack(engine.states(), &mut lies, random);
            trace.add(design, engine, &lies);
            trace.faulty.clone_from(&lineup.faulty);
        }
        episodes
    }
}

/// Follows the agreed count through an episode.
struct Watch {
    from: u64,
    /// The round from which the nodes have counted in step, and the count that is due next.
    steady: Option<(u64, u64)>,
}

impl Watch {
    #[inline(always)]
    fn see(&mut self, round: u64, agreed: Option<u64>, modulus: Modulus) {
        self.steady = match (agreed, self.steady) {
            (Some(count), Some((since, due))) if count == due => {
                Some((since, modulus.after(count)))
            }
            (Some(count), _) if count <= modulus.last => Some((round, modulus.after(count))),
            _ => None,
        };
    }

    fn end(&self, round: u64) -> Episode {
        let recovery = self.steady.map(|(since, _)| since - self.from);
        Episode { from: self.from, length: round - self.from, recovery }
    }
}
