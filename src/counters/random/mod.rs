//! The randomised 2-state counter (Dolev et al., section 5), stacked like the chain.
//!
//! A node that sees more than (n + f) / 2 equal states takes the other state. Otherwise it takes
//! its coin. No two correct nodes can see such a majority for different states, so some run of
//! equal coins always brings agreement. One coin serves all layers: only the lowest layer that has
//! not recovered matters, and it sees a fresh coin at each of its steps.

use crate::circuit::{Expr, LookupRows};
use crate::counters::adversary::{Adversary, Lies, Lineup};
use crate::counters::construction::{Construction, Guarantee, NodeLogic, StateLayout};
use crate::counters::layers::{LayerRule, LayerStack, layer_field, slowdown};
use crate::counters::needs::Needs;
use crate::counters::node::NodeBuilder;
use crate::counters::states::{CountBits, Field, Random, States};
use crate::{Error, Result};

pub fn plan(needs: &Needs) -> Result<Box<dyn Construction>> {
    needs.refuse_tables("random", Some(2))?;
    if !needs.modulus.is_power_of_two() {
        let counts = needs.modulus.counts();
        let error = Error::input(format!(
            "the randomised counter counts modulo a power of two, and {counts} is none"
        ));
        return Err(error.with_help("`.counter(\"quick\")` takes any modulus"));
    }
    let count = CountBits::packed(Field { offset: 0, width: needs.modulus.bits() });
    Ok(Box::new(Randomised { rule: CoinRule { nodes: needs.room, faults: needs.faults }, count }))
}

struct Randomised {
    rule: CoinRule,
    count: CountBits,
}

#[derive(Clone, Copy)]
struct CoinRule {
    nodes: usize,
    faults: usize,
}

impl CoinRule {
    /// The least number above (n + f) / 2.
    fn quorum(self) -> usize {
        (self.nodes + self.faults) / 2 + 1
    }

    /// The paper's bound 1/p + 1, where p is the chance that the other correct nodes' coins make
    /// up a quorum with any one of them.
    fn expected_steps(self) -> f64 {
        let coins = self.nodes - self.faults - 1;
        let ways =
            |heads: usize| (0..heads).map(|k| (coins - k) as f64 / (k + 1) as f64).product::<f64>();
        let enough: f64 = (self.quorum() - 1..=coins).map(ways).sum();
        2f64.powi(coins as i32) / enough + 1.0
    }
}

impl LayerRule for CoinRule {
    fn next(&self, codes: impl Iterator<Item = u64>, coin: bool) -> u64 {
        let ones = codes.sum::<u64>() as usize;
        if self.nodes - ones >= self.quorum() {
            1
        } else if ones >= self.quorum() {
            0
        } else {
            coin.into()
        }
    }

    /// From the lowest bit of the key up: a quorum of zeros, a quorum of ones, and the coin.
    fn rows(&self) -> LookupRows {
        let next = |key: u8| if key & 0b11 == 0 { key >> 2 } else { key & 1 };
        LookupRows { width: 1, values: (0..8).map(next).collect() }
    }

    fn purpose(&self) -> &'static str {
        "Each layer leaves a state that a quorum of nodes is in. Without one, it takes the coin."
    }

    fn build_view(&self, node: &mut NodeBuilder, layer: usize, codes: Vec<Expr>) -> Expr {
        let ones = node.tally(&format!("ones_{layer}"), codes);
        let many_zeros = !&ones.at_least(self.nodes - self.quorum() + 1);
        Expr::concat([many_zeros, ones.at_least(self.quorum())].into_iter().chain(node.coin()))
    }
}

impl Construction for Randomised {
    fn state_layout(&self) -> StateLayout {
        StateLayout::new(self.rule.nodes, self.count)
    }

    fn guarantee(&self) -> Guarantee {
        Guarantee::OnAverage(self.rule.expected_steps() * slowdown(self.count.bits) as f64)
    }

    fn explanation(&self) -> String {
        format!(
            "Each bit is the randomised 2-counter, which needs at most {:.1} steps on average, and bit k \
             takes a step every 2^k rounds. This holds only for fair coins that no faulty node can foresee.",
            self.rule.expected_steps()
        )
    }

    fn logic(&self, _: usize, core: &[usize]) -> Box<dyn NodeLogic> {
        Box::new(LayerStack { rule: self.rule, core: core.to_vec(), count: self.count })
    }

    fn attacks(&self) -> &'static [(&'static str, &'static str)] {
        &[(
            "worst",
            "backs the minority in each layer, so that no quorum forms and all must flip coins",
        )]
    }

    fn adversary(&self, _: &str, lineup: &Lineup) -> Box<dyn Adversary + '_> {
        Box::new(Minority { count: self.count, correct: lineup.correct_core() })
    }
}

struct Minority {
    count: CountBits,
    correct: Vec<usize>,
}

impl Adversary for Minority {
    fn start(&mut self, states: &mut States, _: &mut Random) {
        for (position, &node) in self.correct.iter().enumerate() {
            self.count.set(states.of_mut(node), if position % 2 == 0 { 0 } else { u64::MAX });
        }
    }

    fn attack(&mut self, states: &States, lies: &mut Lies, random: &mut Random) {
        lies.scramble(random);
        for field in (0..self.count.bits).map(|layer| layer_field(self.count, layer)) {
            let ones: u64 = self.correct.iter().map(|&node| states.get(node, field)).sum();
            let minority = u64::from(2 * ones < self.correct.len() as u64);
            self.correct.iter().for_each(|&receiver| lies.all_tell(receiver, field, minority));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::CoinRule;

    #[test]
    fn the_expected_time_is_the_lemmas_and_within_the_theorems() {
        // Two coins of two, and four of four, must match the fixed node.
        assert_eq!(CoinRule { nodes: 4, faults: 1 }.expected_steps(), 5.0);
        assert_eq!(CoinRule { nodes: 7, faults: 2 }.expected_steps(), 17.0);
        for nodes in 4..=64 {
            for faults in 1..=(nodes - 1) / 3 {
                let steps = CoinRule { nodes, faults }.expected_steps();
                assert!(
                    steps <= (4f64.powi(faults as i32 + 1) + 1.0) * (1.0 + 1e-9),
                    "n={nodes} f={faults}"
                );
            }
        }
    }
}
