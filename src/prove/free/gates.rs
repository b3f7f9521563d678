//! A free-running node as yosys reads it, and all that can be told from its form alone.

use std::collections::HashMap;

use itertools::Itertools;

use crate::circuit::Blueprint;
use crate::link::free::hardware::{HELD_OUTPUTS, NEIGHBOURS, word_register};
use crate::logic::Lit;
use crate::prove::blif::GateModule;
use crate::prove::shell::ShellGates;
use crate::{Error, Result};

/// Each bank of input pins, with the first and second flip-flops of its synchroniser.
const SYNCHRONISERS: [[&str; 3]; 2] =
    [["beat_in", "beat_raw", "beat_heard"], ["data_in", "data_raw", "data_heard"]];

/// The outputs that come straight from a register, and so cannot glitch.
const REGISTERED: [(&str, &str); 3] =
    [("beat_out", "beat_high"), ("data_out", "data_high"), ("tick", "round_due")];

pub struct FreeGates<'a> {
    pub circuit: &'a GateModule,
    /// What each register holds, lowest bit first.
    registers: HashMap<&'a str, Vec<Lit>>,
    /// What is on each port of the node's own module.
    node_ports: HashMap<&'a str, Vec<Lit>>,
}

impl<'a> FreeGates<'a> {
    /// `shell` and `node` give the names and widths that the Verilog must have.
    pub fn read(
        circuit: &'a GateModule,
        shell: &'a Blueprint,
        node: &'a Blueprint,
    ) -> Result<Self> {
        let registers = shell.registers().map(|register| {
            Ok((register.name.as_str(), circuit.word(&register.name, register.width)?))
        });
        let around = ShellGates::new(circuit, node.name())?;
        let ports = node.input_ports().chain(node.output_ports());
        let node_ports = ports.map(|(port, width)| Ok((port, around.node_port(port, width)?)));
        let gates = Self {
            circuit,
            registers: registers.collect::<Result<_>>()?,
            node_ports: node_ports.collect::<Result<_>>()?,
        };
        gates.check_flip_flops(shell, node)?;
        gates.check_synchronisers(&around)?;
        gates.check_wiring(shell, node)?;
        Ok(gates)
    }

    /// Empty if there is no such register.
    pub fn now(&self, register: &str) -> &[Lit] {
        self.registers.get(register).map_or(&[], Vec::as_slice)
    }

    /// What these flip-flops hold after the next clock edge.
    pub fn next(&self, flip_flops: &[Lit]) -> Vec<Lit> {
        flip_flops.iter().filter_map(|&now| self.circuit.after_edge(now)).collect()
    }

    pub fn node_port(&self, port: &str) -> &[Lit] {
        &self.node_ports[port]
    }

    /// The word from one neighbour, through all its pieces.
    pub fn word(&self, side: usize) -> Vec<Lit> {
        let pieces = (0..).map(|piece| self.now(&word_register(side, piece)));
        pieces.take_while(|piece| !piece.is_empty()).flatten().copied().collect()
    }

    /// Each register bit is a flip-flop, there is no other, and nothing drives it or an
    /// output of the node's own module a second time.
    fn check_flip_flops(&self, shell: &Blueprint, node: &Blueprint) -> Result<()> {
        let (circuit, clock) = (self.circuit, self.circuit.net("clk")?);
        let stored = self.registers.values().flatten().copied().sorted().collect_vec();
        let mut sources = [vec![clock], stored.clone()].concat();
        for (port, width) in shell.input_ports() {
            sources.extend(circuit.word(port, width)?);
        }
        sources.extend(node.output_ports().flat_map(|(port, _)| self.node_port(port)));
        let is_free = |lit: &Lit| lit.variable() > 0 && circuit.aig.gate(lit.variable()).is_none();
        let cause = if circuit.flip_flops.iter().map(|one| one.now).sorted().ne(stored) {
            "its flip-flops are not those of its registers"
        } else if !sources.iter().all(is_free)
            || !sources.iter().map(|lit| lit.variable()).all_unique()
        {
            "a net has two drivers"
        } else {
            return Ok(());
        };
        Err(Error::refuted(cause))
    }

    /// The proofs know the synchronisers by name.
    fn check_synchronisers(&self, around: &ShellGates) -> Result<()> {
        for [port, first, second] in SYNCHRONISERS {
            for (side, pin) in self.circuit.word(port, NEIGHBOURS)?.into_iter().enumerate() {
                let stages = around
                    .synchroniser(pin, port)?
                    .map(|at| Some(&self.circuit.flip_flops[at].now));
                if stages != [first, second].map(|register| self.now(register).get(side)) {
                    return Err(Error::refuted(format!(
                        "{port} reaches the logic otherwise than through {first} and then {second}"
                    )));
                }
            }
        }
        Ok(())
    }

    fn check_wiring(&self, shell: &Blueprint, node: &Blueprint) -> Result<()> {
        let wrong = |port: &str| Err(Error::refuted(format!("{port} is wired wrongly")));
        for (port, width) in shell.output_ports() {
            let source = match REGISTERED.iter().find(|(name, _)| *name == port) {
                Some((_, register)) => self.now(register),
                None if HELD_OUTPUTS.contains(&port) => self.now(&format!("last_{port}")),
                None => self.node_port(port),
            };
            if self.circuit.word(port, width)? != source {
                return wrong(port);
            }
        }
        for (port, width) in node.input_ports() {
            let padded =
                |side| self.word(side).into_iter().pad_using(width / NEIGHBOURS, |_| Lit::FALSE);
            let source = match port {
                "tick" => self.now("round_due").to_vec(),
                "rx" => (0..NEIGHBOURS).flat_map(padded).collect(),
                _ => self.circuit.word(port, width)?,
            };
            if self.node_port(port) != source {
                return wrong(&format!("{port} of {}", node.name()));
            }
        }
        Ok(())
    }
}
