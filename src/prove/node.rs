//! One node as a function from its flip-flops and inputs to its next state and outputs.

use std::collections::HashMap;

use itertools::Itertools;

use super::blif::GateModule;
use crate::board::isolation::state_bits;
use crate::counters::CountBits;
use crate::design::Design;
use crate::link::Wiring;
use crate::logic::{Aig, Embedding, Lit};
use crate::{Error, Result};

/// All that a node's round depends on.
#[derive(Clone)]
pub struct NodeInputs {
    /// By position in the state, and false where the node has no flip-flop.
    pub state: Vec<Lit>,
    pub tick: Lit,
    pub rx: Vec<Lit>,
    pub coin: Lit,
}

pub struct NodeGates {
    pub circuit: GateModule,
    pub inputs: NodeInputs,
    pub next: Vec<Lit>,
    /// All output ports, one after the other.
    pub outputs: Vec<Lit>,
    wire_bits: usize,
}

pub fn module_name(design: &Design, node: usize) -> String {
    format!("{}_node_{node}", design.name())
}

/// The module around a node that has its link, unless that is parallel.
pub fn link_module_name(design: &Design, node: usize) -> Option<String> {
    let link = match design.wiring() {
        Wiring::Parallel => return None,
        Wiring::Serial(_) => "serial",
        Wiring::Free(_) => "free",
    };
    Some(format!("{}_{link}_node_{node}", design.name()))
}

/// The count in a state.
pub fn count_of(count: CountBits, state: &[Lit]) -> Vec<Lit> {
    (0..count.bits).map(|bit| state[count.position(bit)]).collect()
}

impl NodeGates {
    /// Takes a node's module out of `modules`, whether those are Verilog or mapped cells.
    pub fn take(
        design: &Design,
        node: usize,
        modules: &mut HashMap<String, GateModule>,
    ) -> Result<Self> {
        let name = module_name(design, node);
        let circuit =
            modules.remove(&name).ok_or_else(|| Error::refuted("there is no such module"));
        circuit.and_then(|circuit| Self::new(design, node, circuit)).map_err(|error| error.at(name))
    }

    fn new(design: &Design, node: usize, circuit: GateModule) -> Result<Self> {
        circuit.check_synchronous(circuit.net("clk")?)?;
        let mut state = vec![Lit::FALSE; design.state_bits()];
        let mut next = state.clone();
        for (position, name) in state_bits(design, node) {
            state[position] = circuit.net(&name)?;
            let loaded = circuit.after_edge(state[position]);
            next[position] =
                loaded.ok_or_else(|| Error::refuted(format!("{name} is not a flip-flop")))?;
        }
        let inputs = NodeInputs {
            state,
            tick: circuit.net("tick")?,
            rx: circuit.word("rx", design.listens_to(node).len() * design.wire_bits())?,
            coin: if design.has_coin() { circuit.net("coin")? } else { Lit::FALSE },
        };
        let outputs =
            design.node_module(node).output_ports().map(|(port, width)| circuit.word(port, width));
        Ok(Self {
            outputs: outputs.flatten_ok().try_collect()?,
            inputs,
            next,
            circuit,
            wire_bits: design.wire_bits(),
        })
    }

    /// Copies the node's logic into `aig`, on these inputs.
    pub fn apply(&self, aig: &mut Aig, given: &NodeInputs) -> Embedding {
        let flat = |inputs: &NodeInputs| {
            [&inputs.state[..], &inputs.rx, &[inputs.tick, inputs.coin]].concat()
        };
        aig.embed(&self.circuit.aig, flat(&self.inputs).into_iter().zip_eq(flat(given)))
    }

    /// The next state on these inputs.
    pub fn step(&self, aig: &mut Aig, given: &NodeInputs) -> Vec<Lit> {
        self.apply(aig, given).of_all(&self.next)
    }

    /// What the node sends in this state. [`NodeGates::check_ports`] shows that it is so.
    pub fn sent(&self, state: &[Lit]) -> Vec<Lit> {
        let bit = |(position, &tx): (usize, &Lit)| match state.get(position) {
            Some(&stored) if tx != Lit::FALSE => stored,
            _ => Lit::FALSE,
        };
        self.outputs[..self.wire_bits].iter().enumerate().map(bit).collect()
    }

    /// The proofs speak of state bits. This ties them to the ports: every register bit is a
    /// flip-flop of its own, `count` is the bits that the design says, and so is `tx`, but for
    /// padding.
    pub fn check_ports(&self, design: &Design, node: usize) -> Result<()> {
        let state = &self.inputs.state;
        let stored = state_bits(design, node).map(|(position, _)| state[position].variable());
        let flip_flops = self.circuit.flip_flops.iter().map(|flip_flop| flip_flop.now.variable());
        let shown = [self.sent(state), count_of(design.count_in_state(), state)].concat();
        let cause = if !stored.sorted().eq(flip_flops.sorted()) {
            "its flip-flops are not those of its registers"
        } else if !self.outputs.starts_with(&shown) {
            "tx or count does not come straight from its flip-flops"
        } else {
            return Ok(());
        };
        Err(Error::refuted(cause).at(module_name(design, node)))
    }
}
