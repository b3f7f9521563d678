//! One run at a time, on the circuit or the model.

use std::collections::HashMap;
use std::rc::Rc;

use rand::{RngCore, SeedableRng};

use super::adversaries;
use super::engine::Engine;
use super::episode::{Episode, StepWatch};
use super::meter::{Meter, ROUNDS_A_LOOK};
use super::nodes::{CircuitNodes, ModelNodes, RunningNodes};
use super::scenario::Scenario;
use super::totals::RunTotals;
use super::trace::Moment;
use crate::circuit::bits;
use crate::counters::{Adversary, Lies, Lineup, Random, States};

/// A trace ends when it would take more words than this.
const MOST_TRACE_WORDS: usize = 8 << 20;

/// Adversaries are kept for this many fault sets, since some build a projection graph.
const MOST_KEPT_ADVERSARIES: usize = 256;

/// Runs one scenario, which has passed its check, with any number of seeds.
pub struct Runner<'s, 'd> {
    nodes: EitherNodes<'d>,
    player: Player<'s, 'd>,
}

pub struct PlayedRun {
    pub lineup: Rc<Lineup>,
    pub episodes: Vec<Episode>,
    pub moments: Vec<Moment>,
}

/// An enum and not a trait object, so that the model's loop is compiled on its own.
enum EitherNodes<'d> {
    Circuit(CircuitNodes<'d>),
    Model(ModelNodes<'d>),
}

struct Player<'s, 'd> {
    scenario: &'s Scenario<'d>,
    meter: &'s Meter,
    start: Option<States>,
    episodes: Vec<(u64, u64)>,
    by_faulty_set: HashMap<u64, (Rc<Lineup>, Box<dyn Adversary + 'd>)>,
}

impl<'s, 'd> Runner<'s, 'd> {
    pub fn new(scenario: &'s Scenario<'d>, engine: Engine, meter: &'s Meter) -> Self {
        let nodes = match engine {
            Engine::Circuit => EitherNodes::Circuit(CircuitNodes::new(scenario.design)),
            _ => EitherNodes::Model(ModelNodes::new(scenario.design)),
        };
        let (start, episodes) = (scenario.given_start(), scenario.episodes());
        Self {
            nodes,
            player: Player { scenario, meter, start, episodes, by_faulty_set: HashMap::new() },
        }
    }

    /// Plays these runs, until the meter says to stop.
    pub fn sum_up(mut self, runs: impl Iterator<Item = u64>) -> RunTotals {
        let (scenario, mut totals) = (self.player.scenario, RunTotals::default());
        let bound = scenario.design.bound();
        for run in runs {
            let Some(played) = self.run(scenario.seed.wrapping_add(run), false) else { break };
            totals.add_run(run, &played.episodes, bound);
        }
        totals
    }

    /// `None` if it was stopped.
    pub fn run(&mut self, seed: u64, keep_moments: bool) -> Option<PlayedRun> {
        match &mut self.nodes {
            EitherNodes::Circuit(nodes) => self.player.play(nodes, seed, keep_moments),
            EitherNodes::Model(nodes) => self.player.play(nodes, seed, keep_moments),
        }
    }
}

impl Player<'_, '_> {
    fn play(
        &mut self,
        nodes: &mut impl RunningNodes,
        seed: u64,
        keep_moments: bool,
    ) -> Option<PlayedRun> {
        let (scenario, design) = (self.scenario, self.scenario.design);
        let random = &mut Random::seed_from_u64(seed);
        let faulty = scenario.pick_faulty(random);
        if self.by_faulty_set.len() == MOST_KEPT_ADVERSARIES || scenario.own_adversary.is_some() {
            self.by_faulty_set.clear();
        }
        let (lineup, adversary) = self.by_faulty_set.entry(faulty).or_insert_with(|| {
            let lineup = scenario.lineup(faulty);
            let adversary = match &scenario.own_adversary {
                Some(make) => make(&lineup),
                None => adversaries::by_name(design, &scenario.adversary, &lineup),
            };
            (Rc::new(lineup), adversary)
        });
        let correct = &lineup.correct[..];

        let mut start = self.start.clone().unwrap_or_else(|| design.random_states(random));
        adversary.start(&mut start, random);
        (0..design.nodes()).for_each(|node| design.trim(node, start.of_mut(node)));
        nodes.set_states(self.start.as_ref().unwrap_or(&start));

        let mut lies = Lies::silence(&lineup.faulty, design.nodes(), design.state_bits());
        let moment_words =
            design.nodes() * (2 + (1 + lineup.faulty.len()) * bits::words_for(design.state_bits()));
        let most_moments = if keep_moments { MOST_TRACE_WORDS.div_ceil(moment_words) } else { 0 };
        let (has_coin, mut episodes, mut moments) = (design.has_coin(), Vec::new(), Vec::new());
        for &(from, end) in &self.episodes {
            for upset in scenario.upsets_at(from) {
                let (mut states, noise) = (nodes.states().clone(), design.random_states(random));
                let hit = upset.nodes.as_deref().unwrap_or(correct);
                hit.iter().for_each(|&node| states.copy(node, &noise, node));
                nodes.set_states(&states);
            }
            let mut watch = StepWatch::new(from, design.counting());
            for round in from..end {
                if (round - from).is_multiple_of(ROUNDS_A_LOOK) {
                    self.meter.begin(ROUNDS_A_LOOK.min(end - round))?;
                }
                watch.see(round, nodes.agreed_count(correct));
                adversary.attack(nodes.states(), &mut lies, random);
                if moments.len() < most_moments {
                    moments.push(moment(nodes, design.nodes(), &lies));
                }
                nodes.round(correct, &lies, if has_coin { random.next_u64() } else { 0 });
            }
            watch.see(end, nodes.agreed_count(correct));
            episodes.push(watch.end(end));
        }
        if moments.len() < most_moments {
            adversary.attack(nodes.states(), &mut lies, random);
            moments.push(moment(nodes, design.nodes(), &lies));
        }
        Some(PlayedRun { lineup: lineup.clone(), episodes, moments })
    }
}

#[cold]
fn moment(nodes: &impl RunningNodes, how_many: usize, lies: &Lies) -> Moment {
    let count = |node| (!lies.faulty().contains(&node)).then(|| nodes.count(node));
    let counts = (0..how_many).map(count).collect();
    Moment { states: nodes.states().clone(), counts, lies: lies.clone() }
}
