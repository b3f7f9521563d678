//! One node a board: the top modules, the wiring table, and a testbench of them all together.

use std::path::Path;

use itertools::Itertools;
use serde::Serialize;
use serde_json::{Value, json};

use super::chip::{Chip, Port, core_file};
use super::file::{Board, Pin};
use crate::circuit::bits::width_of;
use crate::design::Design;
use crate::link::Wiring;
use crate::template::render;
use crate::tools::{self, Toolbox, WORK};
use crate::{Error, Result};

/// The clock cycles for which the pulse must stay high, and low. After it falls, a board's `tx`
/// changes within three, or four if the synchroniser settles the late way. One is for the wires.
const HALF_PULSE_CYCLES: u64 = 5;

/// The most rounds, times the wires, that `gen` spends on the testbench.
const SIMULATED_WIRE_ROUNDS: u128 = 20_000;

pub fn testbench_file(design: &Design) -> String {
    format!("{}_boards_tb.v", design.name())
}

pub fn wiring_file(design: &Design) -> String {
    format!("{}_wiring.md", design.name())
}

pub struct Split {
    pub cycles_a_round: u64,
    pub wiring: String,
    /// `None` if the design has no bound to check.
    pub testbench: Option<String>,
}

/// What the summary of a build says about the boards together.
#[derive(Clone, Debug, Serialize)]
pub struct Together {
    pub wiring: String,
    pub fastest_pulse_hz: u64,
    /// What the testbench found, or why it was not run.
    pub simulation: String,
}

impl Together {
    /// The closing lines of a build in `folder`, each with its label.
    pub fn lines(&self, folder: &Path) -> Vec<(&'static str, String)> {
        vec![
            ("wiring", folder.join(&self.wiring).display().to_string()),
            ("pulse", format!("at most {} Hz", self.fastest_pulse_hz)),
            ("together", format!("the simulation on unrelated clocks: {}", self.simulation)),
        ]
    }
}

/// Refuses to put all nodes on one chip if their link is made for separate ones.
pub fn refuse_on_one_chip(design: &Design) -> Result<()> {
    let link = match design.wiring() {
        Wiring::Parallel => return Ok(()),
        Wiring::Serial(_) => "Serial",
        Wiring::Free(_) => "Free",
    };
    let cause = format!("`.link(Link::{link})` joins separate boards, and this build is for one");
    Err(Error::input(cause).with_help("add `.split()`, or leave the link out for the demo"))
}

/// What the other links would need, for a design that has run out of pins.
pub fn leaner_links(design: &Design) -> Vec<String> {
    let heard = (0..design.nodes()).map(|node| design.listens_to(node).len()).max().unwrap_or(0);
    match design.wiring() {
        Wiring::Parallel => vec![
            format!("`.link(Link::Serial)` needs {} pins at any width", heard + 3),
            "`.link(Link::Free)` needs 8, for four nodes".to_owned(),
        ],
        _ => Vec::new(),
    }
}

#[derive(Serialize)]
struct Net {
    name: String,
    from: String,
    to: Vec<String>,
}

/// The header pins that the neediest node takes.
pub fn pins_needed(design: &Design) -> usize {
    (0..design.nodes()).map(|node| header_signals(design, node).len()).max().unwrap_or(0)
}

fn bits(stem: &str, width: usize) -> Vec<String> {
    (0..width).map(|bit| format!("{stem}_{bit}")).collect()
}

fn outputs(design: &Design) -> Vec<(&str, Vec<String>)> {
    let ports = [("tx", design.wire_bits())].into_iter().chain(design.extra_outputs());
    ports.map(|(port, width)| (port, bits(port, width))).collect()
}

fn inputs(design: &Design, node: usize) -> Vec<String> {
    let from = |sender| bits(&format!("from_{sender}"), design.wire_bits());
    design.listens_to(node).iter().flat_map(from).collect()
}

/// The signals on a node's header pins, in order, each with whether it is an output. Outputs come
/// first, so they are on the same pins of every board, and a swapped board never drives a driver.
fn header_signals(design: &Design, node: usize) -> Vec<(String, bool)> {
    let pulses = [("pulse".to_owned(), false), ("pulse_out".to_owned(), true)];
    let outputs = outputs(design).into_iter().flat_map(|(_, signals)| signals);
    let inputs = inputs(design, node).into_iter().map(|signal| (signal, false));
    pulses.into_iter().chain(outputs.map(|signal| (signal, true))).chain(inputs).collect()
}

impl Split {
    /// The name and text of each file that describes the boards together.
    pub fn files(&self, design: &Design) -> Vec<(String, String)> {
        let testbench = self.testbench.clone().map(|text| (testbench_file(design), text));
        [(wiring_file(design), self.wiring.clone())].into_iter().chain(testbench).collect()
    }

    /// The board must have [`pins_needed`] header pins.
    pub fn new(design: &Design, board: &Board, tick_hz: f64) -> Result<(Self, Vec<Chip>)> {
        let fastest = fastest_pulse_hz(board);
        if tick_hz > fastest as f64 {
            return Err(Error::input(format!(
                "--tick-hz {tick_hz} is too fast for separate boards"
            ))
            .with_help(format!("the fastest safe pulse on this board is {fastest} Hz")));
        }
        let half_cycles = (board.fpga.clock_hz as f64 / tick_hz / 2.0).round() as u64;
        let chips = (0..design.nodes()).map(|node| chip(design, board, node, half_cycles));
        let wiring = json!({
            "name": design.name(),
            "board": board.name,
            "boards": design.nodes(),
            "nets": nets(design, board),
            "half_pulse_ns": half_pulse_ps(board).div_ceil(1000),
            "fastest_pulse_hz": fastest,
            "tick_hz": tick_hz.to_string(),
        });
        let split = Self {
            cycles_a_round: 2 * half_cycles,
            wiring: render(include_str!("../../../hdl/split/wiring.md.tera"), &wiring),
            testbench: testbench(design, board),
        };
        Ok((split, chips.collect()))
    }
}

/// Runs the testbench, which is already in `folder`, if Icarus Verilog is there.
pub fn simulate(
    design: &Design,
    board: &Board,
    chips: &[Chip],
    folder: &Path,
    toolbox: &Toolbox,
) -> Result<Together> {
    let wires: usize = (0..design.nodes()).map(|node| design.listens_to(node).len()).sum();
    let work = |bound: u128| bound.saturating_mul((wires * runs(design)) as u128);
    let testbench = testbench_file(design);
    let simulation = match (design.bound(), tools::IVERILOG.locate()?) {
        (None, _) => "not run: the design has no bound to check".to_owned(),
        (Some(bound), _) if work(bound) > SIMULATED_WIRE_ROUNDS => {
            format!("not run: it is long; {testbench} says how to run it")
        }
        (_, None) => "not run: Icarus Verilog was not found".to_owned(),
        (_, Some(iverilog)) => {
            toolbox.say("simulate  the boards together, on unrelated clocks");
            let tops = chips.iter().map(Chip::verilog_file);
            let compiled = format!("{WORK}/boards.vvp");
            let compile = iverilog.job(folder, &format!("{WORK}/iverilog.log"));
            compile.args(["-o", &compiled, &core_file(design), &testbench]).args(tops).run()?;
            let vvp = toolbox.find(&tools::VVP)?.job(folder, &format!("{WORK}/vvp.log"));
            let printed = vvp.args([compiled]).run()?;
            match printed.trim().strip_prefix("PASS: ") {
                Some(extent) => format!("passed {extent} at the fastest pulse"),
                None => return Err(Error::refuted(printed.trim()).at(testbench)),
            }
        }
    };
    Ok(Together {
        wiring: wiring_file(design),
        fastest_pulse_hz: fastest_pulse_hz(board),
        simulation,
    })
}

fn fastest_pulse_hz(board: &Board) -> u64 {
    board.fpga.clock_hz / (2 * HALF_PULSE_CYCLES)
}

fn half_pulse_ps(board: &Board) -> u64 {
    (HALF_PULSE_CYCLES * 1_000_000_000_000).div_ceil(board.fpga.clock_hz)
}

fn chip(design: &Design, board: &Board, node: usize, half_cycles: u64) -> Chip {
    let port = |((signal, output), pin): ((String, bool), &Pin)| Port {
        output,
        ..Port::input(signal, pin)
    };
    let mut ports = Port::common(board);
    let pins = board.places().map(|place| place.pin);
    ports.extend(header_signals(design, node).into_iter().zip(pins).map(port));
    let outputs = outputs(design).into_iter();
    let values = json!({
        "node": node,
        "rx": inputs(design, node),
        "outputs": outputs.map(|(port, signals)| json!({ "port": port, "signals": signals })).collect_vec(),
        "half_cycles": half_cycles,
        "half_bits": width_of(half_cycles - 1),
    });
    Chip::new(
        design,
        board,
        Some(node),
        ports,
        include_str!("../../../hdl/split/top.v.tera"),
        values,
    )
}

fn nets(design: &Design, board: &Board) -> Vec<Net> {
    let places = |node| {
        let signals = header_signals(design, node).into_iter().zip(board.places());
        let place = signals.map(|((signal, _), place)| {
            (signal, format!("board {node}, {} ({})", place.label, place.pin.pin))
        });
        place.collect::<std::collections::HashMap<_, _>>()
    };
    let boards = (0..design.nodes()).map(places).collect_vec();
    let everywhere =
        |signal: &str| boards.iter().filter_map(|board| board.get(signal)).cloned().collect();
    let mut nets = vec![Net {
        name: "pulse".to_owned(),
        from: format!("your source, or {}", boards[0]["pulse_out"]),
        to: everywhere("pulse"),
    }];
    for (node, board) in boards.iter().enumerate() {
        for (port, signals) in outputs(design) {
            nets.extend(signals.iter().enumerate().map(|(bit, signal)| Net {
                name: format!("node {node} {port}[{bit}]"),
                from: board[signal].clone(),
                to: if port == "tx" {
                    everywhere(&format!("from_{node}_{bit}"))
                } else {
                    Vec::new()
                },
            }));
        }
    }
    nets
}

/// Each run has other faulty nodes.
fn runs(design: &Design) -> usize {
    design.nodes().min(4)
}

fn random_bits(bits: usize) -> String {
    format!("{{{}}}", vec!["$random(seed)"; bits.div_ceil(32)].join(", "))
}

fn testbench(design: &Design, board: &Board) -> Option<String> {
    let bound = i32::try_from(design.bound()?).ok().filter(|bound| *bound < 1 << 30)?;
    let clock_ps = 1_000_000_000_000 / board.fpga.clock_hz;
    let node = |node: usize| -> Value {
        let senders = design.listens_to(node);
        let sent = (0..design.wire_bits()).map(|bit| format!(".tx_{bit}(tx_{node}[{bit}])"));
        let heard = senders.iter().cartesian_product(0..design.wire_bits());
        let heard =
            heard.map(|(from, bit)| format!(".from_{from}_{bit}(wire_{from}_to_{node}[{bit}])"));
        let timing = [format!(".clk(clk_{node})"), ".pulse(pulse)".to_owned()];
        let registers = design.registers(node).into_iter().map(
            |register| json!({ "path": register.name, "random": random_bits(register.width) }),
        );
        json!({
            "index": node,
            "senders": senders,
            "rx_bits": senders.len() * design.wire_bits(),
            // Within 2% of the nominal clock, a hundred times a crystal's error, so the phases drift.
            "half_clock_ps": clock_ps * (9_800 + (node as u64 * 151 + 397) % 401) / 20_000,
            "connections": timing.into_iter().chain(sent).chain(heard).collect_vec(),
            "registers": registers.collect_vec(),
        })
    };
    let values = json!({
        "name": design.name(),
        "nodes": (0..design.nodes()).map(node).collect_vec(),
        "faults": design.faults(),
        "count_bits": design.count_bits(),
        "wire_bits": design.wire_bits(),
        "last_count": (design.modulus() - 1).to_string(),
        "bound": bound,
        "runs": runs(design),
        "clock_ps": clock_ps,
        "half_pulse_ps": half_pulse_ps(board),
        "random_wire": random_bits(design.wire_bits()),
    });
    Some(render(include_str!("../../../hdl/split/testbench.v.tera"), &values))
}
