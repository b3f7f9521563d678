//! Some rounds of the correct nodes, from any state and with any lies, as one circuit.

use std::collections::BTreeMap;

use super::node::{NodeGates, NodeInputs};
use crate::counters::CountBits;
use crate::design::Design;
use crate::logic::{Aig, Lit};

/// Bits that some nodes should agree on, and that should rise by one up to `last`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counter {
    pub nodes: Vec<usize>,
    pub bits: CountBits,
    pub last: u64,
}

impl Counter {
    /// The design's count, at all nodes.
    pub fn of(design: &Design) -> Self {
        let last = (design.modulus() - 1) as u64;
        Self { nodes: (0..design.nodes()).collect(), bits: design.count_in_state(), last }
    }

    pub fn positions(&self) -> impl Iterator<Item = usize> + use<> {
        let bits = self.bits;
        (0..bits.bits).map(move |bit| bits.position(bit))
    }

    pub fn read(&self, state: &[Lit]) -> Vec<Lit> {
        self.positions().map(|position| state[position]).collect()
    }

    /// The counter at each of its correct nodes, in one round of a run.
    pub fn read_all(&self, round: &BTreeMap<usize, NodeInputs>) -> Vec<Vec<Lit>> {
        self.nodes.iter().filter_map(|node| Some(self.read(&round.get(node)?.state))).collect()
    }

    pub fn constant(&self, value: u64) -> Vec<Lit> {
        (0..self.bits.bits).map(|bit| Lit::constant(value >> bit & 1 == 1)).collect()
    }

    /// False only if all of `words` are one count.
    fn disagree(&self, aig: &mut Aig, words: &[Vec<Lit>]) -> Lit {
        let count = words.first().expect("some node is correct");
        let mut faults = vec![aig.exceeds(count, self.last)];
        faults.extend(words.iter().map(|word| aig.differ(word, count)));
        aig.any(faults)
    }

    /// False only if all of `now` are one count, and all of `next` the count after it.
    pub fn miscounts(&self, aig: &mut Aig, now: &[Vec<Lit>], next: &[Vec<Lit>]) -> Lit {
        let mut faults = vec![self.disagree(aig, now)];
        let successor = aig.successor(&now[0], self.last);
        faults.extend(next.iter().map(|word| aig.differ(word, &successor)));
        aig.any(faults)
    }
}

pub struct Run<'d> {
    pub design: &'d Design,
    logic: &'d [NodeGates],
    pub aig: Aig,
    /// The present state of each correct node.
    pub states: BTreeMap<usize, Vec<Lit>>,
    /// What each correct node had and heard in each round so far.
    pub history: Vec<BTreeMap<usize, NodeInputs>>,
}

impl<'d> Run<'d> {
    /// Every flip-flop of the correct nodes starts as a free input.
    pub fn new(
        design: &'d Design,
        logic: &'d [NodeGates],
        correct: impl IntoIterator<Item = usize>,
    ) -> Self {
        let states = correct.into_iter().map(|node| (node, vec![Lit::FALSE; design.state_bits()]));
        let mut run =
            Self { design, logic, aig: Aig::new(), states: states.collect(), history: Vec::new() };
        run.forget(|_| true);
        run
    }

    /// Makes the flip-flops at some positions free inputs.
    pub fn forget(&mut self, at: impl Fn(usize) -> bool) {
        for (&node, state) in &mut self.states {
            for (position, own) in self.logic[node].inputs.state.iter().enumerate() {
                if *own != Lit::FALSE && at(position) {
                    state[position] = self.aig.input();
                }
            }
        }
    }

    /// Sets a counter to one value at all of its correct nodes.
    pub fn set(&mut self, counter: &Counter, value: &[Lit]) {
        for (_, state) in self.states.iter_mut().filter(|(node, _)| counter.nodes.contains(node)) {
            counter.positions().zip(value).for_each(|(position, &lit)| state[position] = lit);
        }
    }

    /// A free value of a counter. One past its end stands for 0, so that no constraint is needed.
    pub fn any_value(&mut self, counter: &Counter) -> Vec<Lit> {
        let value = self.aig.inputs(counter.bits.bits);
        let too_large = self.aig.exceeds(&value, counter.last);
        value.into_iter().map(|lit| self.aig.and(lit, !too_large)).collect()
    }

    /// One clock edge. Each wire from a node that is not correct is a new free input, as is each coin.
    pub fn step(&mut self, tick: Lit) {
        let wire_bits = self.design.wire_bits();
        let mut round = BTreeMap::new();
        for (&node, state) in &self.states {
            let rx = self.design.listens_to(node).iter().flat_map(|sender| {
                match self.states.get(sender) {
                    Some(state) => state[..wire_bits].to_vec(),
                    None => self.aig.inputs(wire_bits),
                }
            });
            let rx = rx.collect();
            round.insert(
                node,
                NodeInputs { state: state.clone(), tick, rx, coin: self.aig.input() },
            );
        }
        for (&node, inputs) in &round {
            self.states.insert(node, self.logic[node].step(&mut self.aig, inputs));
        }
        self.history.push(round);
    }

    /// Some rounds, in which `given` counts from any value on.
    pub fn rounds(&mut self, rounds: u128, given: Option<&Counter>) {
        let mut given = given.map(|counter| (counter, self.any_value(counter)));
        for round in 0..=rounds {
            if let Some((counter, value)) = &mut given {
                self.set(counter, value);
                *value = self.aig.successor(value, counter.last);
            }
            if round < rounds {
                self.step(Lit::TRUE);
            }
        }
    }

    /// A counter at each of its correct nodes.
    pub fn present(&self, counter: &Counter) -> Vec<Vec<Lit>> {
        counter.nodes.iter().filter_map(|node| Some(counter.read(self.states.get(node)?))).collect()
    }

    /// Whether the correct nodes do not show one count.
    pub fn disagrees(&mut self, counter: &Counter) -> Lit {
        let now = self.present(counter);
        counter.disagree(&mut self.aig, &now)
    }

    /// Whether the last step did not take the correct nodes from one count to the next.
    pub fn miscounts(&mut self, counter: &Counter) -> Lit {
        let before = counter.read_all(self.history.last().expect("a step was taken"));
        let after = self.present(counter);
        counter.miscounts(&mut self.aig, &before, &after)
    }
}
