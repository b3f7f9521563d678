//! What goes onto one FPGA, as text: a top module and its ports. No tool has run yet.

use serde::Serialize;
use serde_json::{Value, json};

use super::file::{Board, Pin, Pull};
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

    /// With the chip's weak resistor to the supply, so that a loose wire reads high. Every family
    /// has one; the iCE40 has none to ground.
    pub fn pulled_up(mut self) -> Self {
        self.pin.pull = Pull::Up;
        self
    }

    /// Those of `uart_rx` and `uart_tx` that the board has.
    pub fn uart(board: &Board) -> impl Iterator<Item = Self> {
        let rx = board.pins.uart_rx.iter().map(|pin| Self::input("uart_rx", pin));
        rx.chain(board.pins.uart_tx.iter().map(|pin| Self::output("uart_tx", pin)))
    }

    /// The ports that every top module has: the clock, the LEDs, and the pins that are kept high.
    pub fn common(board: &Board) -> Vec<Self> {
        let pins = &board.pins;
        let leds = pins.node_leds.iter().enumerate();
        let mut ports = Vec::new();
        ports.extend(board.clock.oscillator.is_none().then(|| Self::input("clk", &pins.clock)));
        ports.extend(leds.map(|(led, pin)| Self::output(format!("node_led_{led}"), pin)));
        ports.extend(pins.agreement_led.iter().map(|pin| Self::output("agreement_led", pin)));
        let held = pins.held_high.iter().enumerate();
        ports.extend(held.map(|(index, pin)| Self::output(format!("held_high_{index}"), pin)));
        let pulled = |(index, pin)| Self::input(format!("pulled_high_{index}"), pin).pulled_up();
        ports.extend(pins.pulled_high.iter().enumerate().map(pulled));
        ports
    }
}

impl Chip {
    /// Fills `template` with the values in `own`, and with those that every top module needs.
    ///
    /// Of these, `module_head` declares the ports, and `clock` names the clock for all logic. A
    /// template may always assign `agreement_led`, whether or not the board has one.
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
            "pulled_high": board.pins.pulled_high.len(),
            "has_agreement_led": board.pins.agreement_led.is_some(),
            "has_uart_tx": board.pins.uart_tx.is_some(),
            "has_uart_rx": board.pins.uart_rx.is_some(),
            "oscillator": board.clock.oscillator,
            "halvings": board.clock.halvings,
            "port_hz": board.clock.port_hz,
            "clock": match (&board.clock.oscillator, board.clock.halvings) {
                (Some(_), _) => "own_clk",
                (None, 0) => "clk",
                (None, _) => "slow_clk",
            },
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
        // The placer holds all logic to the divided rate, but the divider must keep up with its pin.
        let pin_mhz =
            (board.clock.halvings > 0).then(|| (board.clock.port_hz as f64 / 1e6).to_string());
        render(template, &json!({ "board": board.name, "ports": self.ports, "pin_mhz": pin_mhz }))
    }
}

/// The name of the file with the nodes' own Verilog.
pub fn core_file(design: &Design) -> String {
    format!("{}.v", design.name())
}
