//! What is on a board's header pins, for each link.

use itertools::Itertools;

use crate::board::chip::Port;
use crate::board::file::{Board, Pull};
use crate::design::Design;
use crate::link::Wiring;
use crate::link::serial::LATCHED_OUTPUTS;

/// A signal on a header pin.
pub struct HeaderSignal {
    pub name: String,
    pub flow: SignalFlow,
}

#[derive(PartialEq, Eq)]
pub enum SignalFlow {
    /// The common pulse comes in.
    Pulse,
    /// It goes out, and the wiring table has this name for it.
    Out { net: String },
    /// It comes from this output of another node.
    In { sender: usize, output: String },
}

/// The signals of a vector, lowest bit first.
pub fn bits(stem: &str, width: usize) -> Vec<String> {
    (0..width).map(|bit| format!("{stem}_{bit}")).collect()
}

/// The outputs beside the count. Each is as wide as at any node, so that all boards agree on
/// which pins are outputs.
pub fn extra_outputs(design: &Design) -> Vec<(&str, usize)> {
    let widest = |(position, (port, _))| {
        let ports = |node| design.extra_outputs_of(node).get(position).copied();
        (port, (0..design.nodes()).filter_map(ports).map(|(_, width)| width).max().unwrap_or(0))
    };
    design.extra_outputs_of(0).into_iter().enumerate().map(widest).collect()
}

/// The pins on which a node hears one of the wires of each neighbour, in the order of its port.
pub fn heard(design: &Design, node: usize, wire: &str) -> Vec<String> {
    design.listens_to(node).iter().map(|sender| format!("{wire}_from_{sender}")).collect()
}

/// The signals on a node's header pins, in order. Outputs come first, so they are on the same pins
/// of every board, and a swapped board never drives a driver.
pub fn header_signals(design: &Design, node: usize) -> Vec<HeaderSignal> {
    let output = |name: String, net: String| HeaderSignal { name, flow: SignalFlow::Out { net } };
    let vector = |(port, width): (&str, usize)| {
        let bit = |(bit, name)| output(name, format!("node {node} {port}[{bit}]"));
        bits(port, width).into_iter().enumerate().map(bit).collect_vec()
    };
    let input =
        |name, sender, output| HeaderSignal { name, flow: SignalFlow::In { sender, output } };
    let senders = design.listens_to(node).iter().copied();
    let lone_wires = |wires: &[&str]| {
        let sent = |wire| output(format!("{wire}_out"), format!("node {node} {wire}"));
        let heard =
            |(sender, wire)| input(format!("{wire}_from_{sender}"), sender, format!("{wire}_out"));
        let inputs = senders.clone().cartesian_product(wires).map(heard);
        (wires.iter().map(sent).collect_vec(), inputs.collect_vec())
    };
    let (outputs, inputs) = match design.wiring() {
        Wiring::Parallel => {
            let heard =
                |(sender, bit)| input(format!("from_{sender}_{bit}"), sender, format!("tx_{bit}"));
            let inputs = senders.clone().cartesian_product(0..design.wire_bits()).map(heard);
            (vector(("tx", design.wire_bits())), inputs.collect())
        }
        Wiring::Serial(_) => lone_wires(&["data"]),
        Wiring::Free(_) => lone_wires(&["beat", "data"]),
    };
    let extras = extra_outputs(design).into_iter();
    match design.wiring() {
        // The eight wires come first, to fill one Pmod header. The status goes over the UART.
        Wiring::Free(_) => {
            let extras = extras.filter(|(port, _)| !LATCHED_OUTPUTS.contains(port));
            outputs.into_iter().chain(inputs).chain(extras.flat_map(vector)).collect()
        }
        _ => {
            let pulse = HeaderSignal { name: "pulse".into(), flow: SignalFlow::Pulse };
            let pulses = [pulse, output("pulse_out".into(), "pulse".into())];
            pulses.into_iter().chain(outputs).chain(extras.flat_map(vector)).chain(inputs).collect()
        }
    }
}

/// The ports that all top modules have, and those on the headers.
pub fn ports(design: &Design, board: &Board, node: usize) -> Vec<Port> {
    let mut ports = Port::common(board);
    for (signal, place) in header_signals(design, node).into_iter().zip(board.places()) {
        let mut pin = place.pin.clone();
        // A header is wired straight through, whatever its pins are to other parts of the board.
        pin.active_low = false;
        if let SignalFlow::Out { .. } = signal.flow {
            ports.push(Port::output(signal.name, &pin));
            continue;
        }
        // An input whose wire is pulled out must not float.
        let input = Port::input(signal.name, &pin);
        ports.push(if pin.pull == Pull::None { input.pulled_up() } else { input });
    }
    ports
}

/// The header pins that the neediest node takes.
pub fn pins_needed(design: &Design) -> usize {
    (0..design.nodes()).map(|node| header_signals(design, node).len()).max().unwrap_or(0)
}

/// What the other links would need, for a design that has run out of pins.
pub fn leaner_links(design: &Design) -> Vec<String> {
    let Wiring::Parallel = design.wiring() else { return Vec::new() };
    let heard = (0..design.nodes()).map(|node| design.listens_to(node).len()).max().unwrap_or(0);
    let serial = pins_needed(design) - (heard + 1) * (design.wire_bits() - 1);
    vec![
        format!("`.link(Link::Serial)` needs {serial} pins at any width"),
        "`.link(Link::Free)` needs 8, and no pulse, for four nodes".to_owned(),
    ]
}
