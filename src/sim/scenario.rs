//! What to simulate. With a seed, a scenario fixes a run completely.

use itertools::Itertools;
use rand::seq::index;

use super::EngineKind;
use super::adversaries::{GENERAL, knows_the_construction};
use crate::counters::{Guarantee, Lineup, Random, States};
use crate::design::Design;
use crate::{Error, Result};

/// The default length of a run is cut off here, for chains whose bound is out of reach.
const LONGEST_DEFAULT_WAIT: u64 = 100_000;

/// Rounds past the bound in which the nodes must go on counting.
const ROUNDS_OF_COUNTING: u64 = 20;

/// A run of the randomised counter gets this many times its mean bound. From any state it recovers
/// within twice the mean with a chance of at least 1/2, so at most one run in 2^20 needs longer.
const PATIENCE: f64 = 40.0;

#[derive(Clone, Debug)]
pub enum Faulty {
    /// So many nodes, chosen anew for each run.
    Any(usize),
    These(Vec<usize>),
}

/// Random bits in some nodes' flip-flops, in mid-run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Upset {
    pub round: u64,
    /// `None` for all nodes.
    pub nodes: Option<Vec<usize>>,
}

#[derive(Clone, Debug)]
pub struct Scenario {
    pub adversary: String,
    pub faulty: Faulty,
    /// `None` for random states, which the adversary may then make worse.
    pub start: Option<States>,
    /// By rising round.
    pub upsets: Vec<Upset>,
    pub rounds: u64,
    pub engine: EngineKind,
}

/// The rounds after which the nodes should have recovered.
pub fn patience(design: &Design) -> u128 {
    match design.guarantee() {
        Guarantee::Within(rounds) => rounds,
        Guarantee::OnAverage(rounds) => (PATIENCE * rounds) as u128,
    }
}

impl Scenario {
    /// f faulty nodes, from random states, for a little longer than recovery may take.
    pub fn new(design: &Design, adversary: &str) -> Self {
        Self {
            adversary: adversary.to_owned(),
            faulty: Faulty::Any(design.faults()),
            start: None,
            upsets: Vec::new(),
            rounds: patience(design).min(LONGEST_DEFAULT_WAIT.into()) as u64 + ROUNDS_OF_COUNTING,
            engine: EngineKind::default(),
        }
    }

    pub fn faulty_count(&self) -> usize {
        match &self.faulty {
            Faulty::Any(count) => *count,
            Faulty::These(nodes) => nodes.iter().unique().count(),
        }
    }

    pub fn check(&self, design: &Design) -> Result<()> {
        let known = GENERAL.iter().chain(design.attacks());
        if known.clone().all(|(name, _)| *name != self.adversary) {
            let cause =
                format!("the {} counter has no adversary {:?}", design.counter(), self.adversary);
            let choices = known.map(|(name, does)| format!("\n  {name:<13}{does}")).join("");
            return Err(Error::input(cause).with_help(format!("take one of these{choices}")));
        }
        let nodes = design.nodes();
        let exist = |flag: &str, named: &[usize]| match named.iter().find(|&&node| node >= nodes) {
            Some(node) => Err(Error::input(format!(
                "{flag}: there is no node {node}; the nodes are 0 to {}",
                nodes - 1
            ))),
            None => Ok(()),
        };
        for upset in &self.upsets {
            exist("--upset", upset.nodes.as_deref().unwrap_or(&[]))?;
            if !(1..self.rounds).contains(&upset.round) {
                let cause = format!(
                    "--upset {}: an upset comes after round 0 and before round {}",
                    upset.round, self.rounds
                );
                return Err(Error::input(cause));
            }
        }
        let core = &design.layout().core;
        let takes_the_core = match &self.faulty {
            Faulty::Any(count) => *count >= core.len(),
            Faulty::These(faulty) => {
                exist("--faulty", faulty).map(|()| core.iter().all(|node| faulty.contains(node)))?
            }
        };
        if takes_the_core {
            return Err(Error::input(format!(
                "one of the core's {} nodes must stay correct",
                core.len()
            )));
        }
        Ok(())
    }

    pub(super) fn lineup(&self, design: &Design, random: &mut Random) -> Lineup {
        let faulty = match &self.faulty {
            Faulty::These(nodes) => nodes.clone(),
            Faulty::Any(count) if knows_the_construction(&self.adversary) => {
                design.weak_spots(*count, random)
            }
            Faulty::Any(count) => index::sample(random, design.nodes(), *count).into_vec(),
        };
        let (faulty, correct) = (0..design.nodes()).partition(|node| faulty.contains(node));
        Lineup { core: design.layout().core.clone(), faulty, correct }
    }
}
