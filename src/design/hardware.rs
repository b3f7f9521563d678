//! The modules of a design: one for each node, and the one that wires them together.

use std::sync::Arc;

use itertools::Itertools;

use super::model::{BuiltNode, Design};
use super::outputs::Outputs;
use super::plan::Decisions;
use super::request::Request;
use super::{checks, status};
use crate::circuit::{Blueprint, Expr, Library, Part, bits};
use crate::counters::node::NodeWires;
use crate::counters::{Follower, Guarantee, NodeBuilder, NodeLogic};
use crate::link::Wiring;
use crate::network::Role;
use crate::{Error, Result};

impl Design {
    /// Builds the nodes, with a parallel link.
    pub(super) fn assemble(request: &Request, plan: Decisions) -> Result<Self> {
        if request.status && plan.bound().is_none() {
            let cause =
                "`.status()` needs a counter with a bound, from which on its outputs are right";
            return Err(Error::input(cause).with_help("take `.counter(\"quick\")`"));
        }
        let mut design = Self {
            request: request.clone(),
            outputs: Outputs::new(request, plan.modulus, plan.network.nodes())?,
            shape: plan.construction.state_layout(),
            plan,
            nodes: Vec::new(),
            transient: Vec::new(),
            wiring: Wiring::Parallel,
            advice: None,
        };
        let count = design.shape.count;
        design.transient = vec![0; bits::words_for(design.state_bits())];
        for bit in 0..count.bits {
            bits::set(&mut design.transient, count.position(bit), count.stride, !1);
        }
        let mut library = Library::new(design.name());
        let build = |node| {
            let place = format!("node {node} of the construction {:?}", design.counter());
            design.build_node(node, &mut library).map_err(|error| error.at(place))
        };
        design.nodes = (0..design.nodes()).map(build).try_collect()?;
        Ok(design)
    }

    fn logic(&self, node: usize) -> Box<dyn NodeLogic> {
        let plan = &self.plan;
        match &plan.layout.roles[node] {
            Role::Core | Role::Predictor => plan.construction.logic(node, &plan.layout.core),
            Role::Follower { sources } => Box::new(Follower {
                sources: sources.clone(),
                count: self.shape.count,
                modulus: plan.modulus,
            }),
        }
    }

    fn build_node(&self, index: usize, library: &mut Library) -> Result<BuiltNode> {
        let (layout, listens_to) = (&self.plan.layout, self.listens_to(index));
        let sources = layout.sources_of(index);
        let purpose = match &layout.roles[index] {
            Role::Core => format!("Node {index}, in the core."),
            Role::Predictor => format!("Node {index}, which predicts the core's next state."),
            Role::Follower { .. } => {
                format!("Node {index}, which follows nodes {}.", sources.iter().join(", "))
            }
        };
        let reads = if self.outputs.status { listens_to } else { sources };
        let wires = NodeWires {
            index,
            listens_to,
            reads,
            wire_bits: self.wire_bits(),
            coin: self.has_coin(),
        };
        let mut node =
            NodeBuilder::new(format!("{}_node_{index}", self.name()), &purpose, &wires, library);
        let logic = self.logic(index);
        let count = logic.build(&mut node);
        checks::registers(&node.module, &count, &self.shape)?;
        node.comment("Both outputs come straight from flip-flops.");
        node.module.output("tx", node.module.state_prefix(self.wire_bits()));
        node.module.output("count", count.clone());
        self.outputs.build(index, &mut node, count.clone());
        if self.outputs.status {
            status::build(&mut node, &count, self.shape.count, listens_to, self.faults());
        }
        checks::names(&node.module)?;

        let mut flip_flops = vec![0; bits::words_for(self.state_bits())];
        for register in node.module.registers() {
            bits::set(&mut flip_flops, register.offset, register.width, u64::MAX);
        }
        Ok(BuiltNode { logic, module: Arc::new(node.module), flip_flops })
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
            let rx = Expr::concat(
                self.listens_to(index).iter().map(|&sender| outputs[sender][0].clone()),
            );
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
        let (name, faults) = (self.name(), self.faults());
        let (nodes, modulus, counter) = (self.nodes(), self.modulus(), self.counter());
        let nodes_do = if faults == 1 { "node sends" } else { "nodes send" };
        let mut notes = String::new();
        if let Wiring::Free(_) = self.wiring {
            notes += &format!(
                "// The modules {name}_free_node_<i> need neither: each has its own clock, and they make their own tick.\n"
            );
        }
        if self.outputs.status {
            notes += "// Once the nodes have had that long, in_step and suspect are right. Before that they may be wrong.\n";
        }
        let modules = Part::new(&self.top_module()).verilog() + &self.wiring.verilog();
        format!(
            "// {name}: {nodes} nodes that count modulo {modulus}. Written by byzcount, as the {counter} counter.\n\
             //\n\
             // There is no reset. From any content of the flip-flops, and whatever up to {faults} faulty {nodes_do}, the\n\
             // others agree on the count {promise}.\n\
             // A round is a rising edge of clk while tick is high. All nodes must get the same clk and tick.\n\
             {notes}//\n\
             // This file has no delays, and sets neither a timescale nor a default_nettype, which would outlast it.\n\
             // verilator lint_off TIMESCALEMOD\n\n\
             {modules}\n\
             // verilator lint_on TIMESCALEMOD\n"
        )
    }
}
