//! The wiring as a picture: the boards in a row, and a line below them for each net.

use itertools::Itertools;
use serde_json::{Value, json};

use super::nets::{BoardNet, Terminal};
use super::resistor::Resistor;
use crate::template::render_html;

/// A picture of more pins than this helps nobody.
const MOST_PINS: usize = 120;

const PIN_PITCH: usize = 24;
const NET_PITCH: usize = 20;
const BOARD_GAP: usize = 28;
const LEFT: usize = 110;

/// Where the pins leave the boards, and where the ground's line runs, above all nets.
const PINS_AT: usize = 200;
const GROUND_AT: usize = 250;

/// By the sending board. They stay apart for the colour-blind.
const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const INK: &str = "#1f2933";

/// An SVG of the nets that join boards. `None` if it would be too crowded to read.
pub fn picture(nets: &[BoardNet], boards: usize, resistor: Option<Resistor>) -> Option<String> {
    let nets = nets.iter().filter(|net| !net.to.is_empty()).collect_vec();
    let terminals = || nets.iter().flat_map(|net| net.to.iter().chain([&net.from]));
    let positions = terminals().map(|pin| pin.position).sorted().dedup().collect_vec();
    if positions.len() * boards > MOST_PINS {
        return None;
    }
    // Each board's last pin is its ground.
    let board_width = (positions.len() + 1) * PIN_PITCH;
    let left = |node: usize| LEFT + node * (board_width + BOARD_GAP);
    let column = |node, column: usize| left(node) + column * PIN_PITCH + PIN_PITCH / 2;
    let x = |pin: &Terminal| column(pin.node, positions.partition_point(|at| *at < pin.position));
    let net = |(row, net): (usize, &&BoardNet)| -> Value {
        let pin = |pin: &Terminal, guarded: bool| json!({ "x": x(pin), "place": pin.place, "signal": pin.signal, "resistor": guarded });
        let inputs = net.to.iter().map(|to| pin(to, resistor.is_some() && !net.is_pulse()));
        let xs = net.to.iter().chain([&net.from]).map(x);
        json!({
            "name": net.name,
            "y": GROUND_AT + (row + 1) * NET_PITCH,
            "colour": if net.is_pulse() { INK } else { COLOURS[net.from.node % COLOURS.len()] },
            "end": xs.max(),
            "pins": inputs.chain([pin(&net.from, false)]).collect_vec(),
        })
    };
    let board = |node| json!({ "x": left(node), "ground": column(node, positions.len()) });
    let values = json!({
        "width": left(boards).max(720),
        "height": GROUND_AT + (nets.len() + 4) * NET_PITCH,
        "left": LEFT,
        "board_width": board_width,
        "pins_at": PINS_AT,
        "ground_at": GROUND_AT,
        "ink": INK,
        "boards": (0..boards).map(board).collect_vec(),
        "nets": nets.iter().enumerate().map(net).collect_vec(),
        "resistor": resistor,
    });
    Some(render_html(include_str!("../../../hdl/split/wiring.svg.tera"), &values))
}
