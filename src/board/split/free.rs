//! Boards that share nothing: each holds a free-running node, and reports it over its UART.

use itertools::Itertools;
use serde_json::json;

use super::signals::{SignalFlow, bits, extra_outputs, header_signals, heard, ports};
use crate::board::chip::{Chip, Port};
use crate::board::demo::BAUD;
use crate::board::file::Board;
use crate::circuit::bits::width_of;
use crate::design::Design;
use crate::link::free::FreeLink;
use crate::link::serial::LATCHED_OUTPUTS;
use crate::template::render;
use crate::{Error, Result};

/// The version of the lines that a board sends, which each of them starts with.
pub const LINE_PROTOCOL: u64 = 1;

/// The high bits of the code that tells a board how to lie.
pub const LIE_COMMAND: u8 = 0b1010;

/// The eye follows an LED that changes this often in a second, and no faster.
const LED_HZ: u64 = 8;

/// A line takes up to 3.3 ms, so this many a second leave the UART idle in between.
const REPORT_HZ: u64 = 100;

/// A board whose node does not tick still reports, at about this rate or half of it.
const QUIET_HZ: u64 = 4;

pub fn chip(design: &Design, link: &FreeLink, board: &Board, node: usize) -> Result<Chip> {
    if !design.outputs().status {
        let cause = "free-running boards report whether they are in step, which this design omits";
        return Err(Error::input(cause).with_help("add `.status()`"));
    }
    let (clock_hz, count_bits) = (board.fpga.clock_hz, design.count_bits());
    // The lowest bit of the count that changes no more often than this.
    let slow_bit = |hz: u64| {
        let rounds = (clock_hz / hz).div_ceil(link.period_cycles).next_power_of_two();
        rounds.ilog2() as usize
    };
    let leds = board.pins.node_leds.len();
    let first_led = slow_bit(LED_HZ).min(count_bits.saturating_sub(leds));
    let suspect = |other| match design.listens_to(node).iter().position(|sender| *sender == other) {
        Some(position) => format!("suspect[{position}]"),
        None => "1'b0".to_owned(),
    };
    let extras = extra_outputs(design).into_iter();
    let extras = extras.filter(|(port, _)| !LATCHED_OUTPUTS.contains(port));
    let mut ports = ports(design, board, node);
    ports.extend(Port::uart(board));

    let top = format!("{}_board_{node}", design.name());
    let bit_cycles = (clock_hz as f64 / f64::from(BAUD)).round().max(1.0) as u64;
    let bench = json!({
        "top": top,
        "node": node,
        "protocol": LINE_PROTOCOL,
        "lie_command": LIE_COMMAND,
        "count_bits": count_bits,
        "digits": count_bits.div_ceil(4),
        "padding": count_bits.next_multiple_of(4) - count_bits,
        "skipped_bits": slow_bit(REPORT_HZ).min(count_bits),
        "lease_bits": width_of(clock_hz),
        "quiet_bits": width_of(clock_hz / QUIET_HZ),
        "bit_cycles": bit_cycles,
        "phase_bits": width_of(bit_cycles - 1),
    });
    let values = json!({
        "node": node,
        "beat_in": heard(design, node, "beat"),
        "data_in": heard(design, node, "data"),
        "extras": extras.map(|(port, width)| json!({ "port": port, "pins": bits(port, width) })).collect_vec(),
        "suspects": (0..design.nodes()).map(suspect).collect_vec(),
        "led_bits": (first_led..first_led + leds).collect_vec(),
        "bench": render(include_str!("../../../hdl/free/bench.v.tera"), &bench),
        "uart": render(include_str!("../../../hdl/demo/uart.v.tera"), &json!({ "name": top })).trim_end(),
    });
    let template = include_str!("../../../hdl/free/top.v.tera");
    Ok(Chip::new(design, board, Some(node), ports, template, values))
}

/// Joins a board to its clock, to `beat_out` and `data_out`, and to the vectors of all boards' beats
/// and data that end in `suffix`. `uart` has what drives its `uart_rx` and takes its `uart_tx`.
pub fn connections(design: &Design, chip: &Chip, suffix: &str, uart: [&str; 2]) -> Vec<String> {
    let node = chip.node.unwrap_or_default();
    let signals = header_signals(design, node);
    let connect = |port: &Port| {
        let flow = signals.iter().find(|signal| signal.name == port.signal).map(|own| &own.flow);
        let net = match (port.signal.as_str(), flow) {
            (_, Some(SignalFlow::In { sender, output })) => {
                let vector = if output == "beat_out" { "beats" } else { "data" };
                format!("{vector}{suffix}[{sender}]")
            }
            (output @ ("beat_out" | "data_out"), _) => format!("{output}[{node}]"),
            ("uart_rx", _) => uart[0].to_owned(),
            ("uart_tx", _) => uart[1].to_owned(),
            ("clk", _) => format!("clk_{node}"),
            _ if port.output => String::new(),
            _ => "1'b1".to_owned(),
        };
        format!(".{}({net})", port.name)
    };
    chip.ports.iter().map(connect).collect()
}

/// The name and the Verilog of a module that gathers the four boards for a simulation.
pub fn rig(design: &Design, chips: &[Chip]) -> (String, String) {
    let rig = format!("{}_rig", design.name());
    let board =
        |(node, chip)| connections(design, chip, "", ["uart_rx", &format!("uart_tx[{node}]")]);
    let boards = chips.iter().enumerate().map(board).collect_vec();
    let values = json!({ "name": design.name(), "rig": rig, "boards": boards });
    (rig, render(include_str!("../../../hdl/free/rig.v.tera"), &values))
}
