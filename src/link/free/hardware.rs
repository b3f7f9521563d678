//! The module of a free-running node: the beat and a serial line around the node's own module.

use std::sync::Arc;

use itertools::Itertools;

use super::rule::Memory;
use super::timetable::Timetable;
use crate::circuit::{Blueprint, Expr, bits};
use crate::link::RoundNodes;

pub const NEIGHBOURS: usize = 3;

/// The most that one register holds.
const REGISTER_BITS: usize = 64;

/// The node's outputs that are right only while `tick` is high. Each is kept in `last_<name>`.
pub const HELD_OUTPUTS: [&str; 2] = ["in_step", "suspect"];

pub fn free_node(nodes: &RoundNodes, index: usize, times: &Timetable) -> Blueprint {
    let inner = &nodes.modules[index];
    let purpose = format!(
        "Node {index} on a clock of its own, with a round about every {} cycles.\n\
         From their lowest bits up, beat_in and data_in come from these nodes, at any moment: {}.",
        times.period,
        nodes.listens_to[index].iter().join(", ")
    );
    let mut module = Blueprint::new(format!("{}_free_node_{index}", nodes.name), purpose);
    module.isolate();
    let beat_in = module.input("beat_in", NEIGHBOURS);
    let data_in = module.input("data_in", NEIGHBOURS);
    let own_inputs = inner.input_ports().skip(2).map(|(name, width)| module.input(name, width));
    let own_inputs = own_inputs.collect_vec();

    let mut shell = Shell { module, times };
    let pulse = shell.beat(&beat_in);
    let sent = reached(&mut shell.module, "word_over", &pulse.timer, times.word_end());
    shell.module.comment("Each word goes out after the beat, lowest bit first.");
    let sending = shell.module.wire("sending", !&pulse.waiting & &!&sent);
    let words = shell.receive(&data_in, &pulse.timer, &sending, nodes.wire_bits);
    let results = shell.round(inner, [pulse.tick.clone(), words].into_iter().chain(own_inputs));
    let data_out = shell.send(&results[0], &pulse.timer, &sending);

    shell.module.output("beat_out", pulse.wire.clone());
    shell.module.output("data_out", data_out);
    shell.module.output("tick", pulse.tick.clone());
    for ((name, _), value) in inner.output_ports().zip(results).skip(1) {
        let held = HELD_OUTPUTS.contains(&name).then(|| shell.hold(name, &value, &pulse));
        shell.module.output(name, held.unwrap_or(value));
    }
    shell.module
}

/// The registers of the beat that the rest of the node reads.
struct Pulse {
    timer: Expr,
    waiting: Expr,
    wire: Expr,
    tick: Expr,
}

/// A free node's module while it is built.
struct Shell<'a> {
    module: Blueprint,
    times: &'a Timetable,
}

impl Shell<'_> {
    fn beat(&mut self, beat_in: &Expr) -> Pulse {
        let (rule, wait) = (self.times.rule, self.times.wait());
        let heard = self.synchronised("beat", beat_in);
        let timer = self.register("timer", bits::width_of(wait));
        let waiting = self.register("waiting", 1);
        let memory = self.register("memory", NEIGHBOURS);
        let wire = self.register("beat_high", 1);
        let tick = self.register("round_due", 1);

        let module = &mut self.module;
        let released = reached(module, "hold_over", &timer, rule.hold);
        let listening = reached(module, "deaf_over", &timer, rule.deaf);
        let due = reached(module, "period_over", &timer, wait);
        module.comment("Unless it has just beaten, the node beats when it sees two neighbours.");
        let seen = module.wire("seen", &heard | &memory);
        let [a, b, c] = [0, 1, 2].map(|side| seen.bit(side));
        let two_seen = (&a & &b) | &(&c & &(&a | &b));
        let beat = module.wire("beat", (&waiting | &listening) & &two_seen);
        let waits = module.wire("waits", !&beat & &(&waiting | &due));
        let none = memory.like(0);
        let kept = match rule.memory {
            Memory::Fades(cycles) => {
                let forget = timer.slice(0, cycles.ilog2() as usize).is(wait % cycles);
                module.wire("forget", forget).choose(&heard, &seen)
            }
            #[cfg(test)]
            Memory::Absent => none.clone(),
            #[cfg(test)]
            Memory::Lasts => seen,
        };
        module.comment(
            "The timer counts the cycles since the beat. It may wrap while the node waits.",
        );
        self.each_cycle(&timer, beat.choose(&timer.like(1), &timer.plus(&timer.like(1))));
        self.each_cycle(&waiting, waits.clone());
        self.each_cycle(&memory, waits.choose(&kept, &none));
        self.each_cycle(&wire, &beat | &waits | &!&released);
        self.each_cycle(&tick, beat);
        Pulse { timer, waiting, wire, tick }
    }

    /// The node's `rx`. The samples are timed from this node's beat, so no sender can move them.
    fn receive(&mut self, data_in: &Expr, timer: &Expr, sending: &Expr, wire_bits: usize) -> Expr {
        let Timetable { bits, bit_cycles, sample_at, .. } = *self.times;
        let heard = self.synchronised("data", data_in);
        let middle = timer.slice(0, bit_cycles.ilog2() as usize).is(sample_at);
        let sample = self.module.wire("sample", sending & &middle);
        let mut rx = Vec::new();
        for side in 0..NEIGHBOURS {
            let piece = |(number, low): (usize, usize)| {
                self.register(&word_register(side, number), REGISTER_BITS.min(bits - low))
            };
            let pieces = (0..bits).step_by(REGISTER_BITS).enumerate().map(piece).collect_vec();
            let incoming = pieces[1..].iter().map(|above| above.bit(0)).chain([heard.bit(side)]);
            for (piece, incoming) in pieces.iter().zip(incoming) {
                let staying = (piece.width() > 1).then(|| piece.slice(1, piece.width() - 1));
                self.module.load(
                    piece,
                    &sample,
                    Expr::concat(staying.into_iter().chain([incoming])),
                );
            }
            rx.push(Expr::concat(pieces).widened(wire_bits));
        }
        Expr::concat(rx)
    }

    /// The outputs of the node's own module.
    fn round(&mut self, inner: &Arc<Blueprint>, inputs: impl Iterator<Item = Expr>) -> Vec<Expr> {
        self.module
            .comment("The round runs just after the beat, on the words of the round before.");
        let declare = |(name, width)| self.module.declare(format!("node_{name}"), width);
        let results = inner.output_ports().map(declare).collect_vec();
        self.module.instance("node", inner, inputs.collect(), results.clone());
        results
    }

    fn send(&mut self, tx: &Expr, timer: &Expr, sending: &Expr) -> Expr {
        let mut choices = (0..self.times.bits).map(|bit| tx.bit(bit)).collect_vec();
        let mut place = self.times.bit_cycles.ilog2() as usize;
        self.module.comment("The timer picks the bit to send, halving the choice at each step.");
        while choices.len() > 1 {
            let halved = choices.chunks(2).map(|pair| match pair {
                [low, high] => timer.bit(place).choose(high, low),
                _ => pair[0].clone(),
            });
            let name = format!("pick_by_{place}");
            let picked = self.module.wire(name, Expr::concat(halved.collect_vec()));
            choices = (0..picked.width()).map(|bit| picked.bit(bit)).collect();
            place += 1;
        }
        let wire = self.register("data_high", 1);
        self.each_cycle(&wire, sending & &choices[0]);
        wire
    }

    /// Keeps an output from one tick to the next. A node whose beat has stopped is not in step.
    fn hold(&mut self, name: &str, value: &Expr, pulse: &Pulse) -> Expr {
        let held = self.register(&format!("last_{name}"), value.width());
        if name == "in_step" {
            self.module.comment("The timer has come full circle while the node waited in vain.");
            let stalled = &pulse.waiting & &pulse.timer.is(self.times.wait());
            let stalled = self.module.wire("stalled", stalled);
            self.module.load(&held, &(&pulse.tick | &stalled), &pulse.tick & value);
        } else {
            self.module.load(&held, &pulse.tick, value.clone());
        }
        held
    }

    /// Only the second flip-flop reads the first, so all logic sees one settled sample.
    fn synchronised(&mut self, name: &str, pins: &Expr) -> Expr {
        let raw = self.register(&format!("{name}_raw"), pins.width());
        let heard = self.register(&format!("{name}_heard"), pins.width());
        self.module.comment(format!("The synchroniser of {name}_in."));
        self.each_cycle(&raw, pins.clone());
        self.each_cycle(&heard, raw);
        heard
    }

    fn register(&mut self, name: &str, width: usize) -> Expr {
        let offset = self.module.registers().map(|register| register.width).sum();
        self.module.register(name, offset, width)
    }

    fn each_cycle(&mut self, register: &Expr, value: Expr) {
        self.module.load(register, &Expr::constant(1, 1), value);
    }
}

/// Whether the timer is at least `edge`, which is not 0. In gates, a run of equal digits at a time:
/// tools make `>=` a carry chain, with a cell for every bit.
fn reached(module: &mut Blueprint, name: &str, timer: &Expr, edge: u64) -> Expr {
    let (mut low, mut lower_reach) = (edge.trailing_zeros() as usize, None);
    for (digit, run) in &(low..timer.width()).chunk_by(|&bit| edge >> bit & 1) {
        let digits = timer.slice(low, run.count());
        low += digits.width();
        let (ones, some) = match digits.width() {
            1 => (digits.clone(), digits),
            _ => (digits.is(bits::mask(digits.width())), !&digits.is(0)),
        };
        lower_reach = Some(match (digit, lower_reach) {
            (_, None) => ones,
            (1, Some(lower)) => ones & &lower,
            (_, Some(lower)) => some | &lower,
        });
    }
    module.comment(format!("timer >= {edge}"));
    module.wire(name, lower_reach.expect("the edge is within the timer's range"))
}

/// The register that holds a piece of the word from one neighbour.
pub fn word_register(side: usize, piece: usize) -> String {
    match piece {
        0 => format!("word_{side}"),
        _ => format!("word_{side}_{piece}"),
    }
}
