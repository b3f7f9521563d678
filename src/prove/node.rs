//! One node as a function from its flip-flops and inputs to its next state and outputs.

use std::collections::HashMap;

use itertools::Itertools;

use super::blif::GateModule;
use crate::board::isolation::{bit_name, state_bits};
use crate::design::Design;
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
}

pub fn module_name(design: &Design, node: usize) -> String {
    format!("{}_node_{node}", design.name())
}

/// The name and width of each output port of a node.
fn output_ports(design: &Design) -> Vec<(&str, usize)> {
    [vec![("tx", design.wire_bits()), ("count", design.count_bits())], design.extra_outputs()]
        .concat()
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
            output_ports(design).into_iter().map(|(port, width)| circuit.word(port, width));
        Ok(Self { outputs: outputs.flatten_ok().try_collect()?, inputs, next, circuit })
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

    /// The proofs speak of state bits. This ties them to the ports: every register bit is a
    /// flip-flop of its own, and `tx` and `count` are the bits that the design says they are.
    pub fn check_ports(&self, design: &Design, node: usize) -> Result<()> {
        let state = &self.inputs.state;
        let stored = state_bits(design, node).map(|(position, _)| state[position].variable());
        let flip_flops = self.circuit.flip_flops.iter().map(|flip_flop| flip_flop.now.variable());
        let count = design.count_in_state();
        let shown = (0..design.wire_bits()).chain((0..count.bits).map(|bit| count.position(bit)));
        let cause = if !stored.sorted().eq(flip_flops.sorted()) {
            "its flip-flops are not those of its registers"
        } else if !shown.zip(&self.outputs).all(|(position, &output)| state[position] == output) {
            "tx or count does not come straight from its flip-flops"
        } else {
            return Ok(());
        };
        Err(Error::refuted(cause).at(module_name(design, node)))
    }
}

/// Checks that the top module is the nodes, wired as `listens_to` says, and nothing else.
pub fn check_wiring(design: &Design, top: &GateModule) -> Result<()> {
    let wrong = |what: String| Error::refuted(what).at(design.name());
    if top.instances.len() != design.nodes() || !top.flip_flops.is_empty() {
        return Err(wrong("it holds more or less than the nodes".into()));
    }
    let port = |node: usize, port: &str, width: usize| -> Result<Vec<Lit>> {
        let instance = top.instances.iter().find(|(kind, _)| *kind == module_name(design, node));
        let bits = (0..width).map(|bit| instance?.1.get(&bit_name(port, bit, width)).copied());
        bits.collect::<Option<_>>()
            .ok_or_else(|| wrong(format!("{port} of node {node} is not connected")))
    };
    let (nodes, wire_bits) = (design.nodes(), design.wire_bits());
    let shared = [("clk", 1), ("tick", 1)];
    let mut split = output_ports(design).split_off(1);
    split.extend(design.has_coin().then_some(("coin", 1)));
    for node in 0..nodes {
        let sent = design.listens_to(node).iter().map(|&sender| port(sender, "tx", wire_bits));
        let mut expected = vec![("rx", sent.flatten_ok().try_collect()?)];
        for &(name, width) in &shared {
            expected.push((name, top.word(name, width)?));
        }
        for &(name, width) in &split {
            expected.push((name, top.word(name, nodes * width)?[node * width..][..width].to_vec()));
        }
        for (name, nets) in expected {
            if port(node, name, nets.len())? != nets {
                return Err(wrong(format!("{name} of node {node} is wired wrongly")));
            }
        }
    }
    Ok(())
}
