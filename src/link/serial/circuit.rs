//! The module around a node that sends its word, and gathers its neighbours', a bit at a time.

use itertools::Itertools;

use super::frame::{PHASE_BITS, SAMPLING_PHASE, SerialFrame};
use crate::circuit::{Blueprint, Expr, bits};
use crate::link::nodes::RoundNodes;

/// The name of the instance that holds the counter.
pub const COUNTER: &str = "counter";

/// These outputs judge the words on `rx`, which are whole only at the tick.
pub const LATCHED_OUTPUTS: [&str; 2] = ["in_step", "suspect"];

/// The widest register of a blueprint.
const PIECE_BITS: usize = 64;

struct Wrapper {
    module: Blueprint,
    flip_flops: usize,
}

/// What the timer says in this cycle.
struct Timing {
    slot: Expr,
    sending: Expr,
    sample: Expr,
    tick: Expr,
}

pub fn serial_node(nodes: &RoundNodes, index: usize, frame: &SerialFrame) -> Blueprint {
    let (counter, senders) = (&nodes.modules[index], &nodes.listens_to[index]);
    let name = format!("{}_serial_node_{index}", nodes.name);
    let mut module = Blueprint::new(name, purpose(index, senders, frame));
    module.isolate();
    let pulse = module.input("pulse", 1);
    let data_in = module.input("data_in", senders.len());
    let takes_coin = counter.input_ports().any(|(port, _)| port == "coin");
    let coin = takes_coin.then(|| module.input("coin", 1));

    let mut wrapper = Wrapper { module, flip_flops: 0 };
    let timing = wrapper.time(&pulse, frame);
    let words = wrapper.receive(&data_in, senders, &timing.sample, frame.sent_bits);
    let rx = Expr::concat(words.iter().map(|word| word.widened(nodes.wire_bits)));

    let module = &mut wrapper.module;
    module.comment("The counter takes one round, once all bits are in.");
    let declare = |(port, width)| module.declare(format!("{COUNTER}_{port}"), width);
    let outputs = counter.output_ports().map(declare).collect_vec();
    let inputs = [timing.tick.clone(), rx].into_iter().chain(coin).collect();
    module.instance(COUNTER, counter, inputs, outputs.clone());

    wrapper.send(&outputs[0].slice(0, frame.sent_bits), &timing);
    wrapper.module.output("tick", timing.tick.clone());
    for ((port, width), mut value) in counter.output_ports().zip(outputs).skip(1) {
        if LATCHED_OUTPUTS.contains(&port) {
            let held = wrapper.register(format!("{port}_held"), width);
            wrapper.module.load(&held, &timing.tick, value);
            value = held;
        }
        wrapper.module.output(port, value);
    }
    wrapper.module
}

fn purpose(index: usize, senders: &[usize], frame: &SerialFrame) -> String {
    let SerialFrame { sent_bits, bit_cycles, round_cycles, pulse_cycles, drift_ppm, .. } = frame;
    format!(
        "Node {index} on a clock of its own. From bit 0 up, data_in is the data_out of these nodes: {}.\n\
         After each rise of the common pulse it sends {sent_bits} bits of {bit_cycles} cycles, samples its \
         neighbours' in mid-bit, and takes a round. No input but the pulse moves its timer.\n\
         In cycles of the slowest clock, the pulse must rise at most once in {round_cycles}, and stay high \
         and low for {pulse_cycles}. Clocks may differ by {drift_ppm} ppm, and a wire must take less than a cycle.",
        senders.iter().join(", ")
    )
}

impl Wrapper {
    fn register(&mut self, name: impl Into<String>, width: usize) -> Expr {
        self.flip_flops += width;
        self.module.register(name, self.flip_flops - width, width)
    }

    /// `value`, a cycle later.
    fn delayed(&mut self, name: &str, value: &Expr) -> Expr {
        let register = self.register(name, value.width());
        self.module.load(&register, &Expr::constant(1, 1), value.clone());
        register
    }

    fn synchronised(&mut self, name: &str, pins: &Expr) -> Expr {
        let caught = self.delayed(&format!("{name}_caught"), pins);
        self.delayed(&format!("{name}_settled"), &caught)
    }

    fn time(&mut self, pulse: &Expr, frame: &SerialFrame) -> Timing {
        self.module.comment("Each rise of the pulse restarts the timer, whatever it holds.");
        let settled = self.synchronised("pulse", pulse);
        let before = self.delayed("pulse_before", &settled);
        let width = bits::width_of(frame.end() + 1);
        let timer = self.register("timer", width);
        let module = &mut self.module;
        let rise = module.wire("rise", &settled & &!&before);
        let sending = module.wire("sending", !&timer.at_least(frame.end()));
        let tick = module.wire("complete", timer.is(frame.end()));
        let next = rise.choose(&timer.like(0), &timer.plus(&timer.like(1)));
        module.load(&timer, &(&rise | &sending | &tick), next);
        let in_mid_bit = timer.slice(0, PHASE_BITS).is(SAMPLING_PHASE);
        let sample = module.wire("sample", &sending & &in_mid_bit);
        Timing { slot: timer.slice(PHASE_BITS, width - PHASE_BITS), sending, sample, tick }
    }

    /// The word of each sender, in shift registers that its lowest bit enters first.
    fn receive(
        &mut self,
        pins: &Expr,
        senders: &[usize],
        sample: &Expr,
        sent_bits: usize,
    ) -> Vec<Expr> {
        self.module.comment("However a liar's wire moves, all logic sees one sample of each bit.");
        let settled = self.synchronised("data", pins);
        let word = |(position, sender): (usize, &usize)| {
            let mut entering = settled.bit(position);
            let mut pieces = Vec::new();
            for low in (0..sent_bits).step_by(PIECE_BITS).rev() {
                let width = PIECE_BITS.min(sent_bits - low);
                let piece = self.register(format!("heard_{sender}_{}", low / PIECE_BITS), width);
                let staying = (width > 1).then(|| piece.slice(1, width - 1));
                let shifted = Expr::concat(staying.into_iter().chain([entering]));
                self.module.load(&piece, sample, shifted);
                entering = piece.bit(0);
                pieces.push(piece);
            }
            Expr::concat(pieces.into_iter().rev())
        };
        senders.iter().enumerate().map(word).collect()
    }

    /// The word holds still until the tick, so a selector does, and saves a copy of it.
    fn send(&mut self, word: &Expr, timing: &Timing) {
        self.module.comment("Each bit of the timer halves the choice. The wire rests low.");
        let mut choices = word.clone();
        for level in 0..word.width().next_power_of_two().ilog2() as usize {
            let pick = |low: usize| match low + 1 < choices.width() {
                true => timing.slot.bit(level).choose(&choices.bit(low + 1), &choices.bit(low)),
                false => choices.bit(low),
            };
            let picked = Expr::concat((0..choices.width()).step_by(2).map(pick));
            choices = self.module.wire(format!("choices_{level}"), picked);
        }
        let sent = self.delayed("sent", &(&timing.sending & &choices));
        self.module.output("data_out", sent);
    }
}
