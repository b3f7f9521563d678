//! The nodes as instances in a module, and how the design's own top module joins them.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::blif::GateModule;
use super::node::module_name;
use crate::design::Design;
use crate::logic::Lit;
use crate::netlist::bit_name;
use crate::{Error, Result};

/// What is on the ports of one node's instance.
pub struct Plugs<'m> {
    pub node: usize,
    nets: &'m HashMap<String, Lit>,
}

impl<'m> Plugs<'m> {
    /// Of the one instance of the module `kind`.
    pub fn of(top: &'m GateModule, node: usize, kind: &str) -> Result<Self> {
        match top.instances.iter().filter(|(own, _)| own == kind).exactly_one() {
            Ok((_, nets)) => Ok(Self { node, nets }),
            Err(_) => Err(Error::refuted(format!("it has more or less than one {kind}"))),
        }
    }

    pub fn of_all(design: &Design, top: &'m GateModule) -> Result<Vec<Self>> {
        (0..design.nodes()).map(|node| Self::of(top, node, &module_name(design, node))).collect()
    }

    pub fn word(&self, port: &str, width: usize) -> Result<Vec<Lit>> {
        let bits = (0..width).map(|bit| self.nets.get(&bit_name(port, bit, width)).copied());
        bits.collect::<Option<_>>()
            .ok_or_else(|| Error::refuted(format!("{port} of node {} is not connected", self.node)))
    }

    pub fn net(&self, port: &str) -> Result<Lit> {
        Ok(self.word(port, 1)?[0])
    }
}

/// Checks that nothing else drives what these nodes do on their `outputs`: no other node, and no
/// gate, flip-flop, input or constant. Otherwise one fault could speak for two nodes.
pub fn check_own_wires<'p>(
    top: &GateModule,
    nodes: &[Plugs],
    outputs: impl Fn(usize) -> Vec<(&'p str, usize)>,
) -> Result<()> {
    let inputs = top.inputs.iter().filter_map(|input| top.net(input).ok());
    let stored = top.flip_flops.iter().map(|flip_flop| flip_flop.now);
    let mut driven: HashSet<_> = inputs.chain(stored).chain([Lit::FALSE]).collect();
    for plugs in nodes {
        for (port, width) in outputs(plugs.node) {
            let nets = (0..width).filter_map(|bit| plugs.nets.get(&bit_name(port, bit, width)));
            for &net in nets {
                if net.is_negated() || top.aig.gate(net.variable()).is_some() || !driven.insert(net)
                {
                    let node = plugs.node;
                    return Err(Error::refuted(format!(
                        "{port} of node {node} has no wire of its own"
                    )));
                }
            }
        }
    }
    Ok(())
}

/// What a node should hear: the `tx` of those that it listens to.
pub fn expected_rx(design: &Design, nodes: &[Plugs], node: usize) -> Result<Vec<Lit>> {
    let sent = |&sender: &usize| nodes[sender].word("tx", design.wire_bits());
    design.listens_to(node).iter().map(sent).flatten_ok().collect()
}

/// Checks that the top module is the nodes, wired as `listens_to` says, and nothing else.
pub fn check_top(design: &Design, top: &GateModule) -> Result<()> {
    if top.instances.len() != design.nodes() || !top.flip_flops.is_empty() {
        return Err(Error::refuted("it holds more or less than the nodes"));
    }
    let nodes = Plugs::of_all(design, top)?;
    let outputs = |node: usize| design.node_module(node).output_ports().collect_vec();
    check_own_wires(top, &nodes, outputs)?;
    // The top module's other ports have a part for each node, node 0 lowest.
    let mut taken: HashMap<&str, usize> = HashMap::new();
    for (node, plugs) in nodes.iter().enumerate() {
        let mut expected = vec![("rx", expected_rx(design, &nodes, node)?)];
        for name in ["clk", "tick"] {
            expected.push((name, vec![top.net(name)?]));
        }
        let coin = design.has_coin().then_some(("coin", 1));
        for (name, width) in outputs(node).into_iter().skip(1).chain(coin) {
            let (all, first) =
                (top.vector(name).unwrap_or_default(), taken.entry(name).or_default());
            let own = all.get(*first..*first + width);
            let own =
                own.ok_or_else(|| Error::refuted(format!("{name} has no part for node {node}")))?;
            expected.push((name, own.to_vec()));
            *first += width;
        }
        for (name, nets) in expected {
            if plugs.word(name, nets.len())? != nets {
                return Err(Error::refuted(format!("{name} of node {node} is wired wrongly")));
            }
        }
    }
    Ok(())
}
