//! What goes onto one FPGA, as text: a top module and its ports. No tool has run yet.

use serde::Serialize;
use serde_json::{Value, json};

use super::file::{Board, Pin};
use crate::design::Design;
use crate::template::render;

pub struct Chip {
    /// The node that has this chip to itself, if the design is split.
    pub node: Option<usize>,
    pub top: String,
    pub verilog: String,
    pub ports: Vec<Port>,
}

/// One pin of the top module. Its declaration and its constraint both come from this.
#[derive(Clone, Serialize)]
pub struct Port {
    pub name: String,
    /// The name of its active-high signal inside the module.
    pub signal: String,
    pub output: bool,
    pub pin: Pin,
}

impl Port {
    pub fn input(signal: impl Into<String>, pin: &Pin) -> Self {
        let signal = signal.into();
        let name = if pin.active_low { format!("{signal}_n") } else { signal.clone() };
        Self { name, signal, output: false, pin: pin.clone() }
    }

    pub fn output(signal: impl Into<String>, pin: &Pin) -> Self {
        Self { output: true, ..Self::input(signal, pin) }
    }

    /// The ports that every top module has.
    pub fn common(board: &Board) -> Vec<Self> {
        let pins = &board.pins;
        let leds = pins.node_leds.iter().enumerate();
        let mut ports = vec![Self::input("clk", &pins.clock)];
        ports.extend(leds.map(|(led, pin)| Self::output(format!("node_led_{led}"), pin)));
        ports.push(Self::output("agreement_led", &pins.agreement_led));
        let held = pins.held_high.iter().enumerate();
        ports.extend(held.map(|(index, pin)| Self::output(format!("held_high_{index}"), pin)));
        ports
    }
}

impl Chip {
    /// Fills `template` with the values in `own`, and with those that every top module needs.
    pub fn new(
        design: &Design,
        board: &Board,
        node: Option<usize>,
        ports: Vec<Port>,
        template: &str,
        own: Value,
    ) -> Self {
        let number = node.map(|node| format!("_{node}")).unwrap_or_default();
        let top = format!("{}_board{number}", design.name());
        let mut values = json!({
            "name": design.name(),
            "board": board.name,
            "top": top,
            "ports": ports,
            "node_leds": board.pins.node_leds.len(),
            "held_high": board.pins.held_high.len(),
            "count_bits": design.count_bits(),
            "wire_bits": design.wire_bits(),
            "has_coin": design.has_coin(),
            // Boards that are switched on together must still toss different coins.
            "coin_seed": node.map_or(0, |node| (node as u32).wrapping_mul(0x9E37_79B9) >> 1),
        });
        values["module_head"] =
            render(include_str!("../../hdl/ports.v.tera"), &values).trim_end().into();
        values["coins"] = render(include_str!("../../hdl/coins.v.tera"), &values).into();
        for (key, value) in own.as_object().into_iter().flatten() {
            values[key] = value.clone();
        }
        Self { node, top, verilog: render(template, &values), ports }
    }

    pub fn verilog_file(&self) -> String {
        format!("{}.v", self.top)
    }

    pub fn constraints_file(&self, board: &Board) -> String {
        format!("{}.{}", self.top, board.fpga.family.flow().constraints_extension)
    }

    pub fn constraints(&self, board: &Board) -> String {
        let template = board.fpga.family.flow().constraints;
        render(template, &json!({ "board": board.name, "ports": self.ports }))
    }
}

/// The name of the file with the nodes' own Verilog.
pub fn core_file(design: &Design) -> String {
    format!("{}.v", design.name())
}
