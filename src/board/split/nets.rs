//! Which pins of which boards are joined.

use itertools::Itertools;

use super::signals::{SignalFlow, header_signals};
use crate::board::file::Board;
use crate::design::Design;

/// A header pin of one of the boards.
#[derive(Clone)]
pub struct Terminal {
    pub node: usize,
    /// Its place among the board's header pins.
    pub position: usize,
    /// The header, the position on it, and the FPGA's pin.
    pub place: String,
    pub signal: String,
}

/// An output, and the inputs that it drives.
pub struct BoardNet {
    pub name: String,
    pub from: Terminal,
    pub to: Vec<Terminal>,
}

impl BoardNet {
    pub fn is_pulse(&self) -> bool {
        self.from.signal == "pulse_out"
    }
}

/// The pulse, if there is one, and then the outputs of each node.
pub fn nets(design: &Design, board: &Board) -> Vec<BoardNet> {
    let of_node = |node| {
        let signals = header_signals(design, node).into_iter().zip(board.places()).enumerate();
        signals.map(move |(position, (signal, place))| {
            let place = format!("{} ({})", place.label, place.pin.pin);
            (Terminal { node, position, place, signal: signal.name }, signal.flow)
        })
    };
    let pins = (0..design.nodes()).flat_map(of_node).collect_vec();
    let net = |(from, flow): &(Terminal, SignalFlow)| {
        let SignalFlow::Out { net } = flow else { return None };
        let driven = match from.signal.as_str() {
            "pulse_out" if from.node > 0 => return None,
            "pulse_out" => SignalFlow::Pulse,
            output => SignalFlow::In { sender: from.node, output: output.to_owned() },
        };
        let to = pins.iter().filter(|(_, flow)| *flow == driven).map(|(to, _)| to.clone());
        Some(BoardNet { name: net.clone(), from: from.clone(), to: to.collect() })
    };
    pins.iter().filter_map(net).collect()
}
