//! A run that breaks a claim, as a VCD file: a time step for each round.

use std::fs::File;
use std::io::{self, BufReader};
use std::path::Path;

use vcd::{Parser, TimescaleUnit, Value, Writer};

use super::blif::GateModule;
use super::node::count_of;
use super::unrolling::Unrolling;
use crate::logic::Lit;

/// The file's name in the output folder.
pub const WAVEFORM: &str = "counterexample.vcd";

/// Stands in the header, where a VCD file names the program that wrote it.
const WRITER: &str = "byzcount prove";

/// `values` has that of every variable of the run.
pub fn vcd(run: &Unrolling, values: &[u64]) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(&mut Writer::new(&mut bytes), run, values).expect("memory takes every write");
    bytes
}

/// Whether there is a waveform at this path that [`vcd()`] made.
pub fn is_ours(path: &Path) -> bool {
    let header = || Parser::new(BufReader::new(File::open(path)?)).parse_header();
    path.is_file() && header().is_ok_and(|header| header.version.as_deref() == Some(WRITER))
}

fn write(vcd: &mut Writer<&mut Vec<u8>>, run: &Unrolling, values: &[u64]) -> io::Result<()> {
    vcd.version(WRITER)?;
    vcd.timescale(1, TimescaleUnit::US)?;
    vcd.add_module(run.design.name())?;
    let mut traces = Vec::new();
    // A run without gates has no wires to show, and a node may have joined in mid-run.
    let shown = run.edges.first().into_iter().flat_map(|edge| edge.keys());
    for &node in shown {
        vcd.add_module(&format!("node_{node}"))?;
        for (name, trace) in signals(run, node) {
            traces.push((vcd.add_wire(trace[0].len() as u32, &name)?, trace));
        }
        vcd.upscope()?;
    }
    vcd.upscope()?;
    vcd.enddefinitions()?;
    for round in 0..=run.edges.len() {
        vcd.timestamp(round as u64)?;
        for (id, word) in traces.iter().filter_map(|(id, trace)| Some((id, trace.get(round)?))) {
            let bits = word.iter().rev().map(|lit| Value::from(lit.value(values) & 1 == 1));
            vcd.change_vector(*id, &bits.collect::<Vec<_>>())?;
        }
    }
    vcd.timestamp(run.edges.len() as u64 + 1)
}

/// Each signal of a node, with its value in each round. NodeInputs have none after the last edge.
fn signals(run: &Unrolling, node: usize) -> Vec<(String, Vec<Vec<Lit>>)> {
    let design = run.design;
    let inputs = || run.edges.iter().map(|round| &round[&node].0);
    let states = || run.states.iter().map(|round| &round[&node]);
    let count = design.count_in_state();
    let mut signals = vec![
        ("tick".to_owned(), inputs().map(|inputs| vec![inputs.tick]).collect()),
        ("count".to_owned(), states().map(|state| count_of(count, state)).collect()),
    ];
    if design.has_coin() {
        signals.push(("coin".to_owned(), inputs().map(|inputs| vec![inputs.coin]).collect()));
    }
    for register in design.registers(node) {
        let content = |state: &Vec<Lit>| state[register.offset..][..register.width].to_vec();
        let gates = &run.logic[node];
        let name = plain_name(&gates.circuit, &register.name, &content(&gates.inputs.state));
        signals.push((name.to_owned(), states().map(content).collect()));
    }
    let width = design.wire_bits();
    for (position, sender) in design.listens_to(node).iter().enumerate() {
        let trace = inputs().map(|inputs| inputs.rx[position * width..][..width].to_vec());
        signals.push((format!("from_{sender}"), trace.collect()));
    }
    signals
}

/// For a register deep inside a block, the name of the node's own wire that shows it.
fn plain_name<'m>(node: &'m GateModule, register: &'m str, content: &[Lit]) -> &'m str {
    let is_plain = |name: &str| !name.contains(['.', '$']);
    let nets = node.named_nets().filter(|(name, _)| !node.outputs.iter().any(|port| port == name));
    let wires = nets.filter(|&(name, lit)| lit == content[0] && is_plain(name));
    let wires = wires.map(|(name, _)| name.trim_end_matches("[0]"));
    let shown = wires.filter(|wire| node.vector(wire).is_some_and(|bits| bits == content)).min();
    shown.filter(|_| !is_plain(register)).unwrap_or(register)
}
