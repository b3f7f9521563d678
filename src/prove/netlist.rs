//! Level 2: in the mapped netlist, each node and its link equal their Verilog, and are wired rightly.

use itertools::Itertools;

use super::blif::GateModule;
use super::board_wiring;
use super::comparison::{Doubt, Pairing, binary, doubt, finding};
use super::context::{GateModules, Prover};
use super::node::{NodeGates, link_module_name, module_name};
use super::solver::{Deadline, Question, first_of};
use crate::board::build::Built;
use crate::evidence::Level;
use crate::logic::Lit;
use crate::{Error, Result};

/// `modules` has the Verilog's link modules, and `verilog` its nodes.
pub fn check(
    prover: &Prover,
    modules: &GateModules,
    verilog: &[NodeGates],
    built: &Built,
    level: &mut Level,
) -> Result<()> {
    let design = prover.design;
    let (mut nodes, mut links, mut tops) = (Vec::new(), Vec::new(), Vec::new());
    for chip in &built.chips {
        let mut mapped = prover.mapped_modules(built.summary.family, chip, false)?;
        for &node in chip.isolation.state.keys() {
            nodes.push(NodeGates::take(design, node, &mut mapped)?);
            links.extend(link_module_name(design, node).map(|name| (mapped.remove(&name), name)));
        }
        let top = mapped.remove(&chip.top);
        tops.push((chip.node, top.ok_or_else(|| Error::tool("yosys wrote no top module"))?));
    }

    let deadline = prover.deadline();
    let claim = format!(
        "each of the {} nodes equals its Verilog, in every state and on every input, spare codes included",
        nodes.len()
    );
    let (status, text) = finding(prover, &claim, nodes_differ(prover, verilog, &nodes, deadline)?);
    level.add(status, text);
    if !links.is_empty() {
        let differs = |(mapped, name): &(Option<GateModule>, String)| {
            let both = modules.get(name).zip(mapped.as_ref());
            let (verilog, mapped) =
                both.ok_or_else(|| Error::refuted("there is no such module"))?;
            link_differs(prover, name, verilog, mapped, deadline)
        };
        let doubts = links.iter().map(|link| differs(link).map_err(|error| error.at(&link.1)));
        let doubt = doubts.filter_map(Result::transpose).next().transpose()?;
        let (status, text) = finding(prover, "the link around each node equals its Verilog", doubt);
        level.add(status, text);
    }
    let (status, text) = board_wiring::check(prover, &tops, deadline)?;
    level.add(status, text);
    Ok(())
}

fn nodes_differ(
    prover: &Prover,
    verilog: &[NodeGates],
    mapped: &[NodeGates],
    deadline: Deadline,
) -> Result<Option<Doubt>> {
    let (solvers, pairs) =
        (&prover.solvers, verilog.iter().zip_eq(mapped).enumerate().collect_vec());
    first_of(&pairs, |&(node, (verilog, mapped))| {
        let mut aig = mapped.circuit.aig.clone();
        let copy = verilog.apply(&mut aig, &mapped.inputs);
        let expected = [copy.of_all(&verilog.next), copy.of_all(&verilog.outputs)].concat();
        let differ = aig.differ(&expected, &[&mapped.next[..], &mapped.outputs].concat());
        let difference = |values: &[u64]| {
            let show = |word: &[Lit]| binary(word, values);
            format!(
                "Node {node} differs from its Verilog. In state {} with tick {} and rx {}, \
                 it shows {} and moves to {}, where the Verilog shows {} and moves to {}.",
                show(&mapped.inputs.state),
                show(&[mapped.inputs.tick]),
                show(&mapped.inputs.rx),
                show(&mapped.outputs),
                show(&mapped.next),
                show(&copy.of_all(&verilog.outputs)),
                show(&copy.of_all(&verilog.next)),
            )
        };
        let name = format!("netlist_{node}");
        Ok(doubt(solvers.decide(&name, Question::Comparison, &aig, differ, deadline)?, difference))
    })
}

/// The node inside is an instance in both, so its outputs are inputs here, and its inputs outputs.
fn link_differs(
    prover: &Prover,
    name: &str,
    verilog: &GateModule,
    mapped: &GateModule,
    deadline: Deadline,
) -> Result<Option<Doubt>> {
    let ([(kind, ports)], [(mapped_kind, mapped_ports)]) =
        (&verilog.instances[..], &mapped.instances[..])
    else {
        return Err(Error::refuted("it holds more or less than one node"));
    };
    let node = (0..prover.design.nodes()).find(|&node| module_name(prover.design, node) == *kind);
    let node = node.filter(|_| kind == mapped_kind);
    let node = node.ok_or_else(|| Error::refuted(format!("it holds a {mapped_kind}")))?;
    let mut pairing = Pairing::new(verilog, mapped);
    for input in &verilog.inputs {
        pairing.source(verilog.net(input)?, mapped.net(input)?);
    }
    for output in &verilog.outputs {
        pairing.compare(output, verilog.net(output)?, mapped.net(output)?);
    }
    let outputs =
        prover.design.node_module(node).output_ports().map(|(port, _)| port).collect_vec();
    for (port, &net) in ports.iter().sorted() {
        let is_output = outputs.iter().any(|output| port.split('[').next() == Some(output));
        match (is_output, mapped_ports.get(port)) {
            (true, own) => own.into_iter().for_each(|&own| pairing.source(net, own)),
            (false, Some(&own)) => pairing.compare(format!("the node's {port}"), net, own),
            (false, None) => return Err(Error::refuted(format!("{port} is not connected"))),
        }
    }
    pairing.flip_flops(|name| mapped.net(name).ok())?;
    pairing.check(prover, name, name, deadline)
}
