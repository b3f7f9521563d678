//! One free-running node: its gates, its clock, and the wires that leave it.

use rand::Rng;

use super::gates::{Fanout, LiveGates};
use crate::circuit::{Blueprint, Gates, Register, bits};
use crate::counters::Random;
use crate::link::free::rule::Time;
use crate::logic::Lit;

/// A node's gates, and the signals among them that a run needs.
pub struct NodeCircuit {
    fanout: Fanout,
    timer: Vec<Lit>,
    /// Each flip-flop of the counter itself, with its position in a state.
    counter: Vec<(usize, Lit)>,
}

impl NodeCircuit {
    /// `counter` has the registers of the instance `node`.
    pub fn new(module: &Blueprint, counter: &[Register]) -> Self {
        let gates = Gates::of(module);
        let placed = |register: &Register| {
            (register.offset..).zip(flip_flops(&gates, &format!("node.{}", register.name)).to_vec())
        };
        let counter = counter.iter().flat_map(placed).collect();
        Self { timer: flip_flops(&gates, "timer").to_vec(), counter, fanout: Fanout::new(gates) }
    }
}

fn flip_flops<'g>(gates: &'g Gates, path: &str) -> &'g [Lit] {
    let register = gates.registers.iter().find(|register| register.path == path);
    &register.expect("a free node has this register").now
}

/// The beat wire and the data wire, in this order.
pub type WirePair = [bool; 2];

/// An output. It changes at most once a cycle and a wire takes less, so one old level is enough.
#[derive(Clone, Copy, Default)]
struct Outgoing {
    level: bool,
    before: bool,
    since: Time,
}

pub struct RunningNode<'c> {
    circuit: &'c NodeCircuit,
    signals: LiveGates<'c>,
    outputs: [Outgoing; 2],
    /// The length of its clock's cycle.
    pub cycle: Time,
    pub next_edge: Time,
    /// Its edges so far.
    pub edges: u64,
    /// Its cycles since its last beat, as its timer has them until that wraps.
    pub age: u64,
}

/// The positions of a free node's ports.
const COIN: usize = 2;
const TICK: usize = 2;
const COUNT: usize = 3;

impl<'c> RunningNode<'c> {
    pub fn new(circuit: &'c NodeCircuit, cycle: Time, first_edge: Time) -> Self {
        let (signals, outputs) = (LiveGates::new(&circuit.fanout), Default::default());
        Self { circuit, signals, outputs, cycle, next_edge: first_edge, edges: 0, age: 0 }
    }

    fn ports(&self) -> &'c Gates {
        &self.circuit.fanout.gates
    }

    /// Random bits in every flip-flop. Call [`Self::resume`] after this and the other setters.
    pub fn scramble(&mut self, random: &mut Random) {
        for &lit in self.ports().registers.iter().flat_map(|register| &register.now) {
            self.signals.set(lit, random.random());
        }
    }

    pub fn set_register(&mut self, name: &str, value: u64) {
        self.signals.set_number(flip_flops(self.ports(), name), value);
    }

    pub fn set_counter(&mut self, state: &[u64]) {
        for &(position, lit) in &self.circuit.counter {
            self.signals.set(lit, bits::get(state, position, 1) == 1);
        }
    }

    /// Lets the outputs follow flip-flops that were set from outside.
    pub fn resume(&mut self, now: Time) {
        self.signals.settle();
        self.age = self.timer();
        self.drive(now);
    }

    pub fn read_counter(&self, state: &mut [u64]) {
        for &(position, lit) in &self.circuit.counter {
            bits::set(state, position, 1, self.signals.get(lit).into());
        }
    }

    pub fn timer(&self) -> u64 {
        self.signals.number(&self.circuit.timer)
    }

    pub fn is_ticking(&self) -> bool {
        self.signals.get(self.ports().outputs[TICK][0])
    }

    pub fn count(&self) -> u64 {
        self.signals.number(&self.ports().outputs[COUNT])
    }

    pub fn wires(&self) -> WirePair {
        [self.outputs[0].level, self.outputs[1].level]
    }

    /// What the far ends of two wires with these delays show.
    #[inline]
    pub fn wires_after(&self, delays: [Time; 2], now: Time) -> WirePair {
        let arrived =
            |wire: Outgoing, delay| if now > wire.since + delay { wire.level } else { wire.before };
        [arrived(self.outputs[0], delays[0]), arrived(self.outputs[1], delays[1])]
    }

    #[inline]
    pub fn hear(&mut self, side: usize, [beat, data]: WirePair) {
        let inputs = &self.ports().inputs;
        self.signals.set(inputs[0][side], beat);
        self.signals.set(inputs[1][side], data);
    }

    /// Does nothing unless the counter is the randomised one.
    pub fn toss(&mut self, random: &mut Random) {
        if let Some(coin) = self.ports().inputs.get(COIN) {
            self.signals.set(coin[0], random.random());
        }
    }

    pub fn edge(&mut self) {
        self.signals.edge();
        self.drive(self.next_edge);
        self.next_edge += self.cycle;
        self.edges += 1;
        self.age = if self.is_ticking() { 1 } else { self.age + 1 };
    }

    /// Passes over the edges before `time`, at which nothing but the timer would move.
    pub fn idle_until(&mut self, time: Time) {
        let edges = ((time - self.next_edge).max(0) as u64).div_ceil(self.cycle as u64);
        self.signals.set_number(&self.circuit.timer, self.timer() + edges);
        self.next_edge += edges as Time * self.cycle;
        self.edges += edges;
        self.age += edges;
    }

    fn drive(&mut self, now: Time) {
        for wire in 0..self.outputs.len() {
            let level = self.signals.get(self.ports().outputs[wire][0]);
            if level != self.outputs[wire].level {
                self.outputs[wire] = Outgoing { level, before: !level, since: now };
            }
        }
    }
}
