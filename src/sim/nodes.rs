//! The nodes of one run, as rust-hdl modules or as the model.

use itertools::Itertools;

use crate::circuit::{Part, bits};
use crate::counters::{Lies, States};
use crate::design::Design;

pub trait RunningNodes {
    /// The flip-flops of the correct nodes. The entries of faulty nodes mean nothing.
    fn states(&self) -> &States;

    fn set_states(&mut self, states: &States);

    /// One round of the correct nodes. Bit i of `coins` is node i's coin.
    fn round(&mut self, correct: &[usize], lies: &Lies, coins: u64);

    fn count(&self, node: usize) -> u64;

    /// The count that all these nodes show, if none of them is between counts.
    fn agreed_count(&self, nodes: &[usize]) -> Option<u64>;
}

pub struct ModelNodes<'d> {
    design: &'d Design,
    now: States,
    next: States,
}

impl<'d> ModelNodes<'d> {
    pub fn new(design: &'d Design) -> Self {
        let now = States::zeros(design.nodes(), design.state_bits());
        Self { design, next: now.clone(), now }
    }
}

impl RunningNodes for ModelNodes<'_> {
    fn states(&self) -> &States {
        &self.now
    }

    fn set_states(&mut self, states: &States) {
        self.now.clone_from(states);
    }

    #[inline]
    fn round(&mut self, correct: &[usize], lies: &Lies, coins: u64) {
        for &node in correct {
            lies.deliver(node, &mut self.now);
            self.design.step(node, &self.now, coins >> node & 1 == 1, &mut self.next);
        }
        std::mem::swap(&mut self.now, &mut self.next);
    }

    #[inline]
    fn count(&self, node: usize) -> u64 {
        self.design.count_in_state().get(self.now.of(node))
    }

    #[inline(always)]
    fn agreed_count(&self, nodes: &[usize]) -> Option<u64> {
        self.design.agreed_count(&self.now, nodes)
    }
}

/// The nodes' modules, with a fault injector on each wire between them.
pub struct CircuitNodes<'d> {
    design: &'d Design,
    pub nodes: Vec<Part>,
    states: States,
}

// Positions among a node module's inputs and outputs.
const TICK: usize = 0;
const RX: usize = 1;
const COIN: usize = 2;
const TX: usize = 0;
pub(super) const COUNT: usize = 1;

impl<'d> CircuitNodes<'d> {
    pub fn new(design: &'d Design) -> Self {
        let nodes = (0..design.nodes()).map(|node| Part::new(design.node_module(node))).collect();
        Self { design, nodes, states: States::zeros(design.nodes(), design.state_bits()) }
    }

    /// Sets a node's inputs for the next clock edge.
    pub fn drive(&mut self, node: usize, lies: &Lies, coins: u64, tick: bool) {
        let width = self.design.wire_bits();
        let mut rx = std::mem::take(&mut self.nodes[node].inputs[RX].next);
        for (position, &sender) in self.design.listens_to(node).iter().enumerate() {
            let message = lies.told(sender, node).unwrap_or(self.nodes[sender].outputs[TX].value());
            bits::copy(message, 0, &mut rx, position * width, width);
        }
        let inputs = &mut self.nodes[node].inputs;
        inputs[RX].next = rx;
        inputs[TICK].next[0] = tick.into();
        if let Some(coin) = inputs.get_mut(COIN) {
            coin.next[0] = coins >> node & 1;
        }
    }
}

impl RunningNodes for CircuitNodes<'_> {
    fn states(&self) -> &States {
        &self.states
    }

    fn set_states(&mut self, states: &States) {
        self.states.clone_from(states);
        for (node, part) in self.nodes.iter_mut().enumerate() {
            part.set_state(states.of(node));
            part.settle();
        }
    }

    fn round(&mut self, correct: &[usize], lies: &Lies, coins: u64) {
        // All wires first, so that no node hears a neighbour that has already stepped.
        correct.iter().for_each(|&node| self.drive(node, lies, coins, true));
        for &node in correct {
            self.nodes[node].cycle();
            self.nodes[node].read_state(self.states.of_mut(node));
        }
    }

    fn count(&self, node: usize) -> u64 {
        self.nodes[node].outputs[COUNT].value()[0]
    }

    fn agreed_count(&self, nodes: &[usize]) -> Option<u64> {
        let shown = |&node: &usize| {
            (!self.design.is_transient(self.states.of(node))).then(|| self.count(node))
        };
        nodes.iter().map(shown).all_equal_value().ok().flatten()
    }
}
