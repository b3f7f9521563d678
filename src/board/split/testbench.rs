//! Testbenches of nodes on unrelated clocks: whole boards, or the serial nodes alone.

use itertools::Itertools;
use serde_json::{Value, json};

use super::free::connections;
use super::pulsed::PARALLEL_HALF_CYCLES;
use super::signals::{SignalFlow, header_signals};
use crate::board::chip::Chip;
use crate::board::file::Board;
use crate::circuit::Register;
use crate::design::Design;
use crate::link::Wiring;
use crate::link::free::FreeLink;
use crate::link::serial::{COUNTER, MILLION, SerialLink};
use crate::template::render;

/// The rounds that are checked after the bound. A free-running one takes far more cycles.
const WATCHED_ROUNDS: u64 = 32;
const WATCHED_FREE_ROUNDS: u64 = 3;

/// No simulation would reach a longer bound, so the counts are then left unchecked.
const LONGEST_BOUND: u128 = 1 << 30;

/// A hundred times a crystal's error, so that the phases drift. A parallel link has no limit of its
/// own, since all its bits are sampled at once.
const PARALLEL_DRIFT_PPM: u64 = 20_000;

/// Long enough to set a drift in whole picoseconds.
const CORE_CLOCK_PS: u64 = 2_000_000;

/// A self-checking testbench.
pub struct BoardsTestbench {
    pub file: String,
    pub verilog: String,
    /// The clock cycles that it runs, times the wires that it watches.
    pub work: u128,
}

/// The name and text of the testbench of the serial nodes, if the design has any.
pub fn serial_testbench(design: &Design) -> Option<(String, String)> {
    let testbench = serial_link(design).map(|_| pulsed(design, None))?;
    Some((testbench.file, testbench.verilog))
}

fn serial_link(design: &Design) -> Option<&SerialLink> {
    if let Wiring::Serial(link) = design.wiring() { Some(link) } else { None }
}

/// A cycle of the logic's clock, such that each half of the pin's cycle is a whole number.
fn cycle_ps(board: &Board) -> u64 {
    (2 * (500_000_000_000 / board.clock.port_hz)) << board.clock.halvings
}

fn random_bits(bits: usize) -> String {
    format!("{{{}}}", vec!["$random(seed)"; bits.div_ceil(32)].join(", "))
}

/// Statements that fill these registers of the instance at `path` with random bits.
fn scramble<'r>(path: &str, registers: impl Iterator<Item = &'r Register>) -> Vec<String> {
    registers.map(|own| format!("{path}.{} = {};", own.name, random_bits(own.width))).collect()
}

/// How much of the allowed drift a node's clock has, in thousandths. Some are at each extreme.
fn slowness(node: usize) -> usize {
    if node.is_multiple_of(2) { 3 * node } else { 1000 - 3 * (node - 1) }
}

/// Of the boards, if one is given, and else of the serial nodes.
pub fn pulsed(design: &Design, board: Option<&Board>) -> BoardsTestbench {
    let link = serial_link(design);
    let clock_ps = board.map_or(CORE_CLOCK_PS, cycle_ps);
    let (bound, drift_ppm, round_cycles) = match link.map(|link| link.frame) {
        Some(frame) => (frame.bound_pulses, frame.drift_ppm, frame.round_cycles),
        None => (design.bound(), PARALLEL_DRIFT_PPM, 2 * PARALLEL_HALF_CYCLES),
    };
    let bound = bound.filter(|bound| *bound < LONGEST_BOUND);
    // A serial frame is measured by the slowest clock.
    let slowest_ps = (clock_ps * (MILLION + link.map_or(0, |_| drift_ppm))).div_ceil(MILLION);
    let runs = design.nodes().min(4);
    let kind = if board.is_some() { "boards" } else { "serial" };
    let module = format!("{}_{kind}_tb", design.name());
    let pin_bits = link.map_or(design.wire_bits(), |_| 1);
    let unit = |node| unit(design, node, board.is_some());
    let values = json!({
        "name": design.name(),
        "module": module,
        "boards": board.is_some(),
        "serial": link.is_some(),
        "nodes": (0..design.nodes()).map(unit).collect_vec(),
        "faults": design.faults(),
        "count_bits": design.count_bits(),
        "wire_bits": design.wire_bits(),
        "pin_bits": pin_bits,
        "last_count": (design.modulus() - 1).to_string(),
        "has_bound": bound.is_some(),
        "bound": bound.unwrap_or(1) as u64,
        "watched": WATCHED_ROUNDS,
        "runs": runs,
        "clock_ps": clock_ps,
        "pin_edges": board.map_or(2, |board| 2 << board.clock.halvings),
        "drift_ppm": drift_ppm,
        "half_pulse_ps": (round_cycles * slowest_ps).div_ceil(2),
        "random_pins": random_bits(pin_bits),
    });
    let rounds = bound.unwrap_or(1) + u128::from(WATCHED_ROUNDS);
    BoardsTestbench {
        file: format!("{module}.v"),
        verilog: render(include_str!("../../../hdl/split/testbench.v.tera"), &values),
        work: rounds * u128::from(round_cycles) * (wires(design) * runs) as u128,
    }
}

fn unit(design: &Design, node: usize, on_board: bool) -> Value {
    let (name, senders) = (design.name(), design.listens_to(node));
    let wire = |sender| format!("wire_{sender}_to_{node}");
    let mut connections = vec![format!(".clk(clk_{node})"), format!(".pulse(pulse_{node})")];
    let (instance, path) = if on_board {
        // The pins that carry words end in the number of their bit, unless there is just one.
        let bit = |pin: &str| pin.rsplit('_').next().and_then(|bit| bit.parse().ok()).unwrap_or(0);
        for signal in header_signals(design, node) {
            let net = match &signal.flow {
                SignalFlow::In { sender, output } => format!("{}[{}]", wire(*sender), bit(output)),
                _ if signal.name == "data_out" || signal.name.starts_with("tx_") => {
                    format!("pins_{node}[{}]", bit(&signal.name))
                }
                _ => continue,
            };
            connections.push(format!(".{}({net})", signal.name));
        }
        (format!("{name}_board_{node} board_{node}"), format!("board_{node}.node_{node}"))
    } else {
        let wires = senders.iter().rev().map(|sender| wire(*sender)).join(", ");
        connections.extend([format!(".data_in({{{wires}}})"), format!(".data_out(pins_{node})")]);
        connections.extend(design.has_coin().then(|| format!(".coin(coins[{node}])")));
        (format!("{name}_serial_node_{node} node_{node}"), format!("node_{node}"))
    };
    let link = serial_link(design);
    let counter = link.map_or_else(|| path.clone(), |_| format!("{path}.{COUNTER}"));
    let mut scrambles = scramble(&counter, design.registers(node).iter());
    scrambles
        .extend(link.into_iter().flat_map(|link| scramble(&path, link.module(node).registers())));
    json!({
        "index": node,
        "senders": senders,
        "rx_bits": senders.len() * design.wire_bits(),
        "slowness": slowness(node),
        "instance": instance,
        "connections": connections,
        "counter": counter,
        "scrambles": scrambles,
    })
}

/// Of free-running boards. `None` if no bound is in reach.
pub fn free(
    design: &Design,
    link: &FreeLink,
    board: &Board,
    chips: &[Chip],
) -> Option<BoardsTestbench> {
    let clock_ps = cycle_ps(board);
    let bound = link.bound_cycles.filter(|bound| bound * u128::from(clock_ps) < 1 << 60)?;
    let unit = |(node, chip): (usize, &Chip)| {
        let path = format!("board_{node}.node_{node}");
        let mut scrambles = scramble(&path, link.modules[node].registers());
        scrambles.extend(scramble(&format!("{path}.node"), design.registers(node).iter()));
        json!({
            "slowness": slowness(node),
            "connections": connections(design, chip, &format!("_{node}"), ["1'b1", ""]),
            "scrambles": scrambles,
        })
    };
    let module = format!("{}_boards_tb", design.name());
    let values = json!({
        "name": design.name(),
        "module": module,
        "boards": chips.iter().enumerate().map(unit).collect_vec(),
        "runs": chips.len(),
        "watched": WATCHED_FREE_ROUNDS,
        "leds": board.pins.node_leds.len(),
        "count_bits": design.count_bits(),
        "last_count": (design.modulus() - 1).to_string(),
        "clock_ps": clock_ps,
        "pin_edges": 2 << board.clock.halvings,
        "drift_ppm": link.drift_ppm,
        "period_cycles": link.period_cycles,
        "skew_cycles": link.skew_cycles,
        "bound_cycles": bound as u64,
    });
    let cycles = bound + u128::from(link.period_cycles) * u128::from(WATCHED_FREE_ROUNDS + 1);
    Some(BoardsTestbench {
        file: format!("{module}.v"),
        verilog: render(include_str!("../../../hdl/free/testbench.v.tera"), &values),
        work: cycles * (wires(design) * chips.len()) as u128,
    })
}

fn wires(design: &Design) -> usize {
    (0..design.nodes()).map(|node| design.listens_to(node).len()).sum()
}
