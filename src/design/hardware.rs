//! The modules of a design: one for each node, and the one that wires them together.

use std::sync::Arc;

use itertools::Itertools;

use super::{BuiltNode, Design};
use crate::circuit::{Blueprint, Expr, Library, Part, bits};
use crate::counters::construction::{Guarantee, NodeLogic};
use crate::counters::node::{NodeBuilder, NodeWires};
use crate::network::Role;

impl Design {
    /// Builds the module of the node that runs `program`.
    pub(super) fn build_node(
        &self,
        index: usize,
        program: Box<dyn NodeLogic>,
        library: &mut Library,
    ) -> BuiltNode {
        let (layout, nodes) = (&self.plan.layout, self.nodes());
        let reads = layout.sources_of(index);
        let purpose = match &layout.roles[index] {
            Role::Core => format!("Node {index}, in the core."),
            Role::Predictor => format!("Node {index}, which predicts the core's next state."),
            Role::Follower { .. } => {
                format!("Node {index}, which follows nodes {}.", reads.iter().join(", "))
            }
        };
        let others = (1..nodes).map(|distance| (index + distance) % nodes);
        let listens_to = others
            .filter(|other| self.plan.network.is_complete() || reads.contains(other))
            .collect_vec();
        let inputs = NodeWires {
            listens_to: &listens_to,
            reads,
            wire_bits: self.wire_bits(),
            coin: self.has_coin(),
        };
        let mut node =
            NodeBuilder::new(format!("{}_node_{index}", self.name()), &purpose, &inputs, library);
        let count = program.build(&mut node);
        node.module.comment("Both outputs come straight from flip-flops.");
        node.module.output("tx", node.module.state_prefix(self.wire_bits()));
        node.module.output("count", count.clone());
        self.outputs.build(index, &mut node, count);

        let mut flip_flops = vec![0; bits::words_for(self.state_bits())];
        for register in node.module.registers() {
            bits::set(&mut flip_flops, register.offset, register.width, u64::MAX);
        }
        BuiltNode { program, module: Arc::new(node.module), listens_to, flip_flops }
    }

    /// The module that wires the nodes together. Each of its ports but `clk` and `tick` is that port
    /// of all nodes, node 0 lowest.
    pub(crate) fn top_module(&self) -> Arc<Blueprint> {
        let purpose = "All nodes, wired together. Each port but clk and tick has a part for each node, node 0 lowest.";
        let mut top = Blueprint::new(self.name(), purpose);
        let tick = top.input("tick", 1);
        let coins = self.has_coin().then(|| top.input("coin", self.nodes()));
        let mut declare_outputs = |(index, node): (usize, &BuiltNode)| {
            node.module
                .output_ports()
                .map(|(port, width)| top.declare(format!("{port}_{index}"), width))
                .collect_vec()
        };
        let outputs = self.nodes.iter().enumerate().map(&mut declare_outputs).collect_vec();
        top.comment("Nodes share nothing but clk and tick.");
        for (index, node) in self.nodes.iter().enumerate() {
            let rx = Expr::concat(node.listens_to.iter().map(|&sender| outputs[sender][0].clone()));
            let inputs =
                [tick.clone(), rx].into_iter().chain(coins.as_ref().map(|coins| coins.bit(index)));
            top.instance(
                format!("node_{index}"),
                &node.module,
                inputs.collect(),
                outputs[index].clone(),
            );
        }
        for (position, (port, _)) in self.nodes[0].module.output_ports().enumerate().skip(1) {
            top.output(port, Expr::concat(outputs.iter().map(|of_node| of_node[position].clone())));
        }
        Arc::new(top)
    }

    /// The whole design as one Verilog-2005 file, the same on every run.
    pub fn verilog(&self) -> String {
        let promise = match self.guarantee() {
            Guarantee::Within(rounds) => format!("within {rounds} rounds"),
            Guarantee::OnAverage(rounds) => {
                format!("within {rounds:.1} rounds on average, given fair and private coins")
            }
        };
        format!(
            "// {name}: {nodes} nodes that count modulo {modulus}. Written by byzcount (--counter {counter}).\n\
             //\n\
             // There is no reset. From any content of the flip-flops, and whatever up to {faults} faulty {nodes_do}, the\n\
             // others agree on the count {promise}.\n\
             // A round is a rising edge of clk while tick is high. All nodes must get the same clk and tick.\n\n\
             `default_nettype none\n\n{modules}\n`default_nettype wire\n",
            name = self.name(),
            nodes = self.nodes(),
            modulus = self.modulus(),
            counter = self.counter(),
            faults = self.faults(),
            nodes_do = if self.faults() == 1 { "node sends" } else { "nodes send" },
            modules = Part::new(&self.top_module()).verilog() + &self.wiring.verilog(),
        )
    }
}
