//! The chain: one table-driven 2-counter for each bit.

mod lemmas;

use itertools::Itertools;
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::circuit::codes::{code_bits, state_of};
use crate::counters::adversary::{Adversary, Lies, Lineup};
use crate::counters::construction::{
    Construction, Guarantee, NodeLogic, StateLayout, first_but_one,
};
use crate::counters::layers::{LayerStack, layer_field, slowdown};
use crate::counters::lemma::Lemma;
use crate::counters::needs::{ChosenTable, Needs};
use crate::counters::rule::TableRule;
use crate::counters::states::{CountBits, Random, States};
use crate::verify::ProjectionGraph;
use crate::{Error, Result};

pub fn plan(needs: &Needs) -> Result<Box<dyn Construction>> {
    let counts = needs.modulus.counts();
    if !needs.modulus.is_power_of_two() {
        let error =
            Error::input(format!("the chain counts modulo a power of two, and {counts} is none"));
        return Err(error.with_help("`.counter(\"quick\")` takes any modulus"));
    }
    Ok(Box::new(ChainCounter::new(needs.table()?, 0, needs.modulus.bits())))
}

pub struct ChainCounter {
    chosen: ChosenTable,
    count: CountBits,
}

impl ChainCounter {
    /// A chain whose layers lie in a node's state from bit `offset` on.
    pub fn new(chosen: ChosenTable, offset: usize, layers: usize) -> Self {
        let count = CountBits { offset, stride: code_bits(chosen.table.states()), bits: layers };
        Self { chosen, count }
    }

    pub fn bound(&self) -> u128 {
        self.chosen.time() as u128 * slowdown(self.count.bits)
    }
}

impl Construction for ChainCounter {
    fn state_layout(&self) -> StateLayout {
        StateLayout::new(self.chosen.table.nodes(), self.count)
    }

    fn guarantee(&self) -> Guarantee {
        Guarantee::Within(self.bound())
    }

    fn explanation(&self) -> String {
        let (table, time, layers) = (self.chosen.describe(), self.chosen.time(), self.count.bits);
        format!(
            "Each bit is a copy of {table}. Bit k needs {time} steps and takes one every 2^k rounds, \
             so all recover within {time} * (2^{layers} - 1) = {} rounds.",
            self.bound()
        )
    }

    fn logic(&self, node: usize, core: &[usize]) -> Box<dyn NodeLogic> {
        let rule =
            TableRule::new(&self.chosen.table, core.iter().position(|&member| member == node));
        Box::new(LayerStack { rule, core: core.to_vec(), count: self.count })
    }

    /// The prediction is right only from the round before the table has recovered.
    fn extends_freely(&self) -> bool {
        self.chosen.time() > 0
    }

    fn attacks(&self) -> &'static [(&'static str, &'static str)] {
        &[("worst", "steers each layer along the longest path of the table's projection graph")]
    }

    fn adversary(&self, _: &str, lineup: &Lineup) -> Box<dyn Adversary + '_> {
        let graph = ProjectionGraph::new(&self.chosen.table, &lineup.faulty_members());
        Box::new(LongestPath {
            chain: self,
            graph,
            core: lineup.core.clone(),
            correct: lineup.correct_core(),
        })
    }

    fn weak_spots(&self, count: usize, random: &mut Random) -> Vec<usize> {
        let sets = self.chosen.times.by_fault_set.iter().filter(|(set, _)| set.len() == count);
        let slowest = sets.max_set_by_key(|(_, time)| *time);
        slowest.choose(random).map_or_else(|| first_but_one(count, random), |(set, _)| set.clone())
    }

    fn lemmas(&self, core: &[usize]) -> Vec<Lemma> {
        lemmas::of_chain(self.count, self.chosen.time(), core)
    }
}

/// Exact for one layer. With more it is greedy, as it does not foresee which nodes will step.
struct LongestPath<'c> {
    chain: &'c ChainCounter,
    graph: ProjectionGraph<'c>,
    core: Vec<usize>,
    correct: Vec<usize>,
}

impl Adversary for LongestPath<'_> {
    fn start(&mut self, states: &mut States, random: &mut Random) {
        let configs = &self.graph.projection.configs;
        let longest = self.graph.rounds_to_go(self.graph.worst_start());
        let starts: Vec<_> = (0..configs.len())
            .filter(|&config| self.graph.rounds_to_go(config) == longest)
            .collect();
        // An upper layer may step out of turn before it matters, so its worst start is not known.
        for layer in 0..random.random_range(1..=self.chain.count.bits) {
            let start = configs.states_of(starts[random.random_range(0..starts.len())]);
            for (&node, state) in self.correct.iter().zip(start) {
                states.set(node, layer_field(self.chain.count, layer), state.into());
            }
        }
    }

    fn attack(&mut self, states: &States, lies: &mut Lies, random: &mut Random) {
        lies.scramble(random);
        let projection = &self.graph.projection;
        let mut stepping = self.correct.clone();
        for layer in 0..self.chain.count.bits {
            let field = layer_field(self.chain.count, layer);
            let state = |&node: &usize| state_of(&self.chain.chosen.table, states.get(node, field));
            let now: Vec<_> = self.correct.iter().map(state).collect();
            let target = self.graph.worst_successor(projection.configs.index_of(&now));
            for (&receiver, step) in self.correct.iter().zip(self.graph.steer(&now, target)) {
                for (&member, lie) in projection.faulty.iter().zip(step.told) {
                    lies.tell(self.core[member], receiver, field, lie.into());
                }
            }
            stepping.retain(|&node| states.get(node, field) & 1 == 1);
            if stepping.is_empty() {
                break;
            }
        }
    }
}
