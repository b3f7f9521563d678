//! What to simulate. With a seed, a scenario fixes a run completely.

use std::sync::Arc;
use std::{fmt, iter};

use itertools::Itertools;

use super::engine::Engine;
use crate::Stop;
use crate::counters::{Adversary, Guarantee, Lineup};
use crate::design::Design;

/// The default length of a run is cut off here, for chains whose bound is out of reach.
const LONGEST_DEFAULT_WAIT: u64 = 100_000;

/// Rounds past the bound in which the nodes must go on counting.
const ROUNDS_OF_COUNTING: u64 = 20;

/// A run of the randomised counter gets this many times its mean bound. From any state it recovers
/// within twice the mean with a chance of at least 1/2, so at most one run in 2^20 needs longer.
const PATIENCE: f64 = 40.0;

type MakeAdversary<'d> = dyn Fn(&Lineup) -> Box<dyn Adversary + 'd> + Send + Sync + 'd;

#[derive(Clone, Debug)]
pub(super) enum FaultyNodes {
    /// So many nodes, chosen anew for each run.
    Any(usize),
    /// Rising, and each once.
    These(Vec<usize>),
}

/// Random bits in some nodes' flip-flops, in mid-run.
#[derive(Clone, Debug)]
pub(super) struct RunUpset {
    pub round: u64,
    /// `None` for all nodes.
    pub nodes: Option<Vec<usize>>,
}

/// An attack on a design. Settings are checked when it is run, with [`Scenario::trace`] or
/// [`Scenario::campaign`].
#[derive(Clone)]
#[must_use]
pub struct Scenario<'d> {
    pub(super) design: &'d Design,
    pub(super) adversary: String,
    pub(super) own_adversary: Option<Arc<MakeAdversary<'d>>>,
    pub(super) faulty: FaultyNodes,
    /// `None` for random states, which the adversary may then make worse.
    pub(super) start: Option<Vec<Vec<u64>>>,
    /// By rising round.
    pub(super) upsets: Vec<RunUpset>,
    rounds: Option<u64>,
    pub(super) runs: u64,
    pub(super) seed: u64,
    pub(super) engine: Option<Engine>,
    pub(super) jobs: Option<usize>,
    pub(super) stop: Stop,
    pub(super) progress: Option<Arc<dyn Fn(f64) + Send + Sync + 'd>>,
}

/// The rounds after which the nodes should have recovered.
pub(super) fn patience(design: &Design) -> u128 {
    match design.guarantee() {
        Guarantee::Within(rounds) => rounds,
        Guarantee::OnAverage(rounds) => (PATIENCE * rounds) as u128,
    }
}

impl<'d> Scenario<'d> {
    /// One run with seed 1, from random states and with f `two-faced` nodes, that lasts a little
    /// longer than recovery may take.
    pub fn new(design: &'d Design) -> Self {
        Self {
            design,
            adversary: "two-faced".to_owned(),
            own_adversary: None,
            faulty: FaultyNodes::Any(design.faults()),
            start: None,
            upsets: Vec::new(),
            rounds: None,
            runs: 1,
            seed: 1,
            engine: None,
            jobs: None,
            stop: Stop::default(),
            progress: None,
        }
    }

    /// What the faulty nodes do: one of [`adversaries`](super::adversaries).
    pub fn adversary(self, name: impl Into<String>) -> Self {
        Self { adversary: name.into(), own_adversary: None, ..self }
    }

    /// An adversary of your own, and its name in the results. `make` is called for each run, so
    /// that no run depends on another.
    pub fn own_adversary<A: Adversary + 'd>(
        self,
        name: impl Into<String>,
        make: impl Fn(&Lineup) -> A + Send + Sync + 'd,
    ) -> Self {
        let boxed = move |lineup: &Lineup| Box::new(make(lineup)) as Box<dyn Adversary + 'd>;
        Self { adversary: name.into(), own_adversary: Some(Arc::new(boxed)), ..self }
    }

    /// Makes exactly these nodes faulty. More than f show how the design fails.
    pub fn faulty(self, nodes: impl IntoIterator<Item = usize>) -> Self {
        Self { faulty: FaultyNodes::These(nodes.into_iter().sorted().dedup().collect()), ..self }
    }

    /// Makes this many nodes faulty, others in each run.
    pub fn faulty_count(self, count: usize) -> Self {
        Self { faulty: FaultyNodes::Any(count), ..self }
    }

    /// Starts from these flip-flop contents. Each node has a list of 64-bit words, the lowest
    /// first, as in `[[4], [4], [0], [7]]`. They are laid out as `tx`, with any private bits above.
    pub fn start(self, states: impl IntoIterator<Item = impl AsRef<[u64]>>) -> Self {
        let states = states.into_iter().map(|state| state.as_ref().to_vec()).collect();
        Self { start: Some(states), ..self }
    }

    /// Scrambles all flip-flops at this round. A run can have many upsets.
    pub fn upset(self, round: u64) -> Self {
        self.with_upset(RunUpset { round, nodes: None })
    }

    /// Scrambles the flip-flops of these nodes at this round.
    pub fn upset_nodes(self, round: u64, nodes: impl IntoIterator<Item = usize>) -> Self {
        self.with_upset(RunUpset { round, nodes: Some(nodes.into_iter().collect()) })
    }

    /// The length of a run. By default it ends 20 rounds later than the bound allows after the last
    /// upset, with the bound cut off at 100,000.
    pub fn rounds(self, rounds: u64) -> Self {
        Self { rounds: Some(rounds), ..self }
    }

    /// The number of runs in a campaign.
    pub fn runs(self, runs: u64) -> Self {
        Self { runs, ..self }
    }

    /// Run i is fixed by `seed + i`, on every engine and machine.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// By default a small job takes [`Engine::Circuit`], and a large one the fastest that can do it.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine: Some(engine), ..self }
    }

    /// The threads of a campaign, which do not change its result. By default one for each core.
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs: Some(jobs), ..self }
    }

    /// Ends the work early once `stop` is raised. A campaign then has the runs that were finished.
    pub fn stopped_by(self, stop: &Stop) -> Self {
        Self { stop: stop.clone(), ..self }
    }

    /// Calls `tell` with the share of the work that is done, from 0 to 1: about ten times a second,
    /// and at the end. The calls come from the thread that asked for the result.
    pub fn on_progress(self, tell: impl Fn(f64) + Send + Sync + 'd) -> Self {
        Self { progress: Some(Arc::new(tell)), ..self }
    }

    fn with_upset(mut self, upset: RunUpset) -> Self {
        self.upsets.insert(self.upsets.partition_point(|other| other.round <= upset.round), upset);
        self
    }

    /// The rounds of each run.
    pub(crate) fn length(&self) -> u64 {
        let wait = patience(self.design).min(LONGEST_DEFAULT_WAIT.into()) as u64;
        let last_upset = self.upsets.last().map_or(0, |upset| upset.round);
        self.rounds.unwrap_or(last_upset.saturating_add(wait + ROUNDS_OF_COUNTING))
    }

    /// The first and the last round of each episode.
    pub(super) fn episodes(&self) -> Vec<(u64, u64)> {
        let upsets = self.upsets.iter().map(|upset| upset.round).dedup();
        iter::once(0).chain(upsets).chain([self.length()]).tuple_windows().collect()
    }

    pub(super) fn upsets_at(&self, round: u64) -> impl Iterator<Item = &RunUpset> {
        self.upsets.iter().filter(move |upset| upset.round == round)
    }

    pub(super) fn liars(&self) -> usize {
        match &self.faulty {
            FaultyNodes::Any(count) => *count,
            FaultyNodes::These(nodes) => nodes.len(),
        }
    }
}

impl fmt::Debug for Scenario<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Scenario")
            .field("adversary", &self.adversary)
            .field("faulty", &self.faulty)
            .field("start", &self.start)
            .field("upsets", &self.upsets)
            .field("rounds", &self.length())
            .field("runs", &self.runs)
            .field("seed", &self.seed)
            .field("engine", &self.engine)
            .finish_non_exhaustive()
    }
}
