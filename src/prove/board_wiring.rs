//! Level 2 for a board's top module: the wires between the nodes, or between a node and its pins.

use itertools::Itertools;

use super::blif::GateModule;
use super::comparison::{Doubt, doubt, finding};
use super::context::Prover;
use super::node::{link_module_name, module_name};
use super::solver::{Deadline, Question};
use super::wiring::{Plugs, check_own_wires, expected_rx};
use crate::design::Design;
use crate::evidence::Status;
use crate::link::Wiring;
use crate::logic::{Aig, Embedding, Lit};
use crate::{Error, Result};

/// Signals that must be equal, each pair with a name for its place.
struct Wires {
    aig: Aig,
    differences: Vec<(String, Lit)>,
}

/// `tops` has each chip's mapped top module, and its node if the design is split.
pub fn check(
    prover: &Prover,
    tops: &[(Option<usize>, GateModule)],
    deadline: Deadline,
) -> Result<(Status, String)> {
    let design = prover.design;
    let claim = match (tops[0].0, design.wiring()) {
        (None, _) => {
            "all nodes have one clock and one tick, each drives wires of its own, and with the \
             demo's fault injector at rest each hears exactly what its neighbours send"
        }
        (Some(_), Wiring::Parallel) => {
            "on each board the node's word goes straight to its pins, and its neighbours' pins \
             pass two flip-flops, are taken as the pulse rises and are used as it falls"
        }
        (Some(_), _) => {
            "on each board the link's inputs come straight from their pins, and its outputs go \
             straight to theirs unless the board is told to lie"
        }
    };
    for (node, top) in tops {
        let wires = match (*node, design.wiring()) {
            (None, _) => of_demo(design, top),
            (Some(node), Wiring::Parallel) => of_parallel_board(design, node, top),
            (Some(node), _) => of_linked_board(design, node, top),
        };
        let wires = wires.map_err(|error| error.at("The board's top module"))?;
        if let Some(doubt) = wires.check(prover, deadline)? {
            return Ok(finding(prover, claim, Some(doubt)));
        }
    }
    Ok(finding(prover, claim, None))
}

impl Wires {
    fn new() -> Self {
        Self { aig: Aig::new(), differences: Vec::new() }
    }

    /// Copies the module in, with all its flip-flops as they are.
    fn at_any_time(&mut self, top: &GateModule) -> Embedding {
        self.aig.embed(&top.aig, [])
    }

    /// Copies the module in, with zeros in all its own flip-flops, as at power-up.
    fn at_rest(&mut self, top: &GateModule) -> Embedding {
        self.aig.embed(&top.aig, top.flip_flops.iter().map(|stored| (stored.now, Lit::FALSE)))
    }

    /// Copies the module in, one edge of `clock` after an earlier copy.
    fn after(&mut self, top: &GateModule, clock: Lit, before: &Embedding) -> Embedding {
        let clocked = top.flip_flops.iter().filter(|stored| stored.clock == clock);
        self.aig.embed(&top.aig, clocked.map(|stored| (stored.now, before.of(stored.next))))
    }

    fn equal(&mut self, port: &str, node: usize, a: &[Lit], b: &[Lit]) {
        let differ = self.aig.differ(a, b);
        self.differences.push((format!("{port} of node {node}"), differ));
    }

    fn check(self, prover: &Prover, deadline: Deadline) -> Result<Option<Doubt>> {
        let signals = self.differences.iter().map(|(_, differ)| *differ).collect_vec();
        let question = Question::Comparison;
        let ruling =
            prover.solvers.decide_any("wiring", question, &self.aig, &[], &signals, deadline)?;
        Ok(doubt(ruling, |values| {
            let wrong = self.differences.iter().filter(|(_, differ)| differ.value(values) != 0);
            format!("{} is wired wrongly.", wrong.take(1).map(|(place, _)| place).format(""))
        }))
    }
}

fn of_demo(design: &Design, top: &GateModule) -> Result<Wires> {
    let nodes = Plugs::of_all(design, top)?;
    check_own_wires(top, &nodes, |node| design.node_module(node).output_ports().collect())?;
    let mut wires = Wires::new();
    let (ever, resting) = (wires.at_any_time(top), wires.at_rest(top));
    for (node, plugs) in nodes.iter().enumerate() {
        for shared in ["clk", "tick"] {
            let [own, first] =
                [plugs.net(shared)?, nodes[0].net(shared)?].map(|net| [ever.of(net)]);
            wires.equal(shared, node, &own, &first);
        }
        let sent = expected_rx(design, &nodes, node)?;
        let heard = plugs.word("rx", sent.len())?;
        wires.equal("rx", node, &resting.of_all(&heard), &resting.of_all(&sent));
    }
    Ok(wires)
}

/// The signals on some pins. The port of one that is active low ends in `_n`.
fn pins(top: &GateModule, signals: impl IntoIterator<Item = String>) -> Result<Vec<Lit>> {
    let is_port = |name: &String| top.inputs.contains(name) || top.outputs.contains(name);
    let pin = |signal: String| match format!("{signal}_n") {
        _ if is_port(&signal) => top.net(&signal),
        low if is_port(&low) => top.net(&low).map(|net| !net),
        _ => Err(Error::refuted(format!("there is no pin {signal}"))),
    };
    signals.into_iter().map(pin).collect()
}

fn of_parallel_board(design: &Design, node: usize, top: &GateModule) -> Result<Wires> {
    let plugs = Plugs::of(top, node, &module_name(design, node))?;
    let (senders, bits) = (design.listens_to(node), 0..design.wire_bits());
    let names = itertools::iproduct!(senders, bits.clone());
    let heard = pins(top, names.map(|(sender, bit)| format!("from_{sender}_{bit}")))?;
    let sent = pins(top, bits.map(|bit| format!("tx_{bit}")))?;
    let (pulse, clock) = (pins(top, ["pulse".into()])?[0], plugs.net("clk")?);
    let (rx, tx) = (plugs.word("rx", heard.len())?, plugs.word("tx", sent.len())?);
    check_own_wires(top, std::slice::from_ref(&plugs), |_| vec![("tx", tx.len())])?;

    let mut wires = Wires::new();
    let mut cycles = vec![wires.at_any_time(top)];
    for cycle in 0..4 {
        cycles.push(wires.after(top, clock, &cycles[cycle]));
    }
    wires.equal("tx", node, &cycles[0].of_all(&sent), &cycles[0].of_all(&tx));
    // What is on the pins in cycle 1 has passed two flip-flops in cycle 3.
    let (earlier, later) = (cycles[0].of(pulse), cycles[1].of(pulse));
    let (rises, falls) = (wires.aig.and(!earlier, later), wires.aig.and(earlier, !later));
    wires.equal("tick", node, &[cycles[3].of(plugs.net("tick")?)], &[falls]);
    let taken = |(&pin, &rx)| wires.aig.choose(rises, cycles[1].of(pin), cycles[3].of(rx));
    let taken = heard.iter().zip(&rx).map(taken).collect_vec();
    wires.equal("rx", node, &cycles[4].of_all(&rx), &taken);
    Ok(wires)
}

fn of_linked_board(design: &Design, node: usize, top: &GateModule) -> Result<Wires> {
    let plugs = Plugs::of(top, node, &link_module_name(design, node).unwrap_or_default())?;
    let is_free = matches!(design.wiring(), Wiring::Free(_));
    let mut wires = Wires::new();
    let (ever, resting) = (wires.at_any_time(top), wires.at_rest(top));
    for wire in is_free.then_some("beat").into_iter().chain(["data"]) {
        let (input, output) = (format!("{wire}_in"), format!("{wire}_out"));
        let senders = design.listens_to(node).iter();
        let heard = pins(top, senders.map(|sender| format!("{wire}_from_{sender}")))?;
        let port = plugs.word(&input, heard.len())?;
        wires.equal(&input, node, &ever.of_all(&port), &ever.of_all(&heard));
        check_own_wires(top, std::slice::from_ref(&plugs), |_| vec![(&output, 1)])?;
        let sent = resting.of_all(&pins(top, [output.clone()])?);
        wires.equal(&output, node, &sent, &[resting.of(plugs.net(&output)?)]);
    }
    if !is_free {
        let pulse = ever.of_all(&pins(top, ["pulse".into()])?);
        wires.equal("pulse", node, &[ever.of(plugs.net("pulse")?)], &pulse);
    }
    Ok(wires)
}
