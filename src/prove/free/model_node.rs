//! What the model's node does at one clock edge, as claims about a node's gates.
//!
//! The claims are written from the automaton's phases and the timetable's edges, not from the
//! circuit, and each must hold from every content of the flip-flops.

use itertools::Itertools;

use super::gates::FreeGates;
use crate::circuit::bits;
use crate::link::free::hardware::NEIGHBOURS;
use crate::link::free::rule::Memory;
use crate::link::free::timetable::Timetable;
use crate::logic::{Aig, Lit};

/// A sentence about one clock edge, and the signal that is true where it is false.
pub struct EdgeClaim {
    pub text: &'static str,
    pub broken: Lit,
}

/// A node's gates, to which the claims add theirs.
pub struct ModelNode<'a> {
    pub aig: Aig,
    gates: &'a FreeGates<'a>,
    times: &'a Timetable,
    timer: &'a [Lit],
    waiting: Lit,
}

impl<'a> ModelNode<'a> {
    pub fn beside(gates: &'a FreeGates, times: &'a Timetable) -> Self {
        let (timer, waiting) = (gates.now("timer"), gates.now("waiting")[0]);
        Self { aig: gates.circuit.aig.clone(), gates, times, timer, waiting }
    }

    /// One for each register of the beat, and that no content of them lasts outside the model.
    pub fn beat_claims(&mut self) -> Vec<EdgeClaim> {
        let (gates, rule, wait) = (self.gates, self.times.rule, self.times.wait());
        let (heard, memory) = (gates.now("beat_heard"), gates.now("memory"));
        let seen = heard.iter().zip(memory).map(|(&now, &past)| self.aig.or(now, past));
        let seen = seen.collect_vec();
        let pairs = seen.iter().array_combinations().map(|[&a, &b]| self.aig.and(a, b));
        let pairs = pairs.collect_vec();
        let (sees_two, deaf) = (self.aig.any(pairs), self.before(rule.deaf));
        let beats = self.aig.and(sees_two, !deaf);
        let [holds, too_soon] = [rule.hold, wait].map(|edge| self.before(edge));
        let waits = self.aig.and(!beats, !too_soon);
        let high = self.aig.any([beats, holds, waits]);

        let counted = self.aig.successor(self.timer, bits::mask(self.timer.len()));
        let timer = self.choice(beats, &constant(1, counted.len()), &counted);
        let kept = match rule.memory {
            Memory::Fades(cycles) => {
                let forgets = self.is(&self.timer[..cycles.ilog2() as usize], wait);
                self.choice(forgets, heard, &seen)
            }
            #[cfg(test)]
            Memory::Absent => constant(0, NEIGHBOURS),
            #[cfg(test)]
            Memory::Lasts => seen,
        };
        let kept = self.choice(waits, &kept, &constant(0, NEIGHBOURS));
        vec![
            self.loads(
                gates.now("round_due"),
                &[beats],
                "it ticks just after each beat, and only then",
            ),
            self.loads(self.timer, &timer, "its timer counts the cycles since its beat"),
            self.loads(
                &[self.waiting],
                &[waits],
                "it waits from the end of its period until it beats",
            ),
            self.loads(
                gates.now("beat_high"),
                &[high],
                "its wire is high for the hold and the wait",
            ),
            self.loads(
                gates.now("memory"),
                &kept,
                "it remembers and forgets pulses as the model does",
            ),
            self.lands_in_the_model(),
        ]
    }

    /// One for each other register but the synchronisers.
    pub fn word_claims(&mut self) -> Vec<EdgeClaim> {
        let (gates, times) = (self.gates, self.times);
        let (mut sent, mut sampled) = (Vec::new(), Vec::new());
        for (bit, &value) in (0..).zip(&gates.node_port("tx")[..times.bits]) {
            let start = bit * times.bit_cycles;
            let [early, in_time] = [start, start + times.bit_cycles].map(|edge| self.before(edge));
            sent.push(self.aig.all([!early, in_time, value]));
            sampled.push(self.at(start + times.sample_at));
        }
        let (sent, samples) = (self.aig.any(sent), self.aig.any(sampled));
        let mut claims =
            vec![self.loads(gates.now("data_high"), &[sent], "it sends each bit on time")];
        for (side, &heard) in gates.now("data_heard").iter().enumerate() {
            let word = gates.word(side);
            let next = self.choice(samples, &[&word[1..], &[heard]].concat(), &word);
            claims.push(self.loads(&word, &next, "it samples each bit once, on time"));
        }

        let tick = gates.now("round_due")[0];
        let full_circle = self.is(self.timer, times.wait());
        let stalled = self.aig.and(self.waiting, full_circle);
        for (port, cleared) in [("in_step", stalled), ("suspect", Lit::FALSE)] {
            let held = gates.now(&format!("last_{port}"));
            if !held.is_empty() {
                let kept = self.choice(cleared, &constant(0, held.len()), held);
                let next = self.choice(tick, gates.node_port(port), &kept);
                claims.push(self.loads(held, &next, "it holds its status from tick to tick"));
            }
        }
        claims
    }

    /// After any edge the wire and the memory fit the phase, and the timer is in its range.
    fn lands_in_the_model(&mut self) -> EdgeClaim {
        let [timer, waiting, wire, memory] = ["timer", "waiting", "beat_high", "memory"]
            .map(|register| self.gates.next(self.gates.now(register)));
        let [started, released, overdue] =
            [0, self.times.rule.hold, self.times.wait()].map(|edge| self.aig.exceeds(&timer, edge));
        let (remembers, wrong_wire) = (self.aig.any(memory), self.aig.xor(wire[0], !released));
        let astray = self.aig.any([!started, overdue, remembers, wrong_wire]);
        let broken = self.aig.choose(waiting[0], !wire[0], astray);
        EdgeClaim { text: "one edge takes any content to a state of the model", broken }
    }

    /// Whether the node has not waited yet, and this edge comes less than so long after its beat.
    fn before(&mut self, edge: u64) -> Lit {
        let Some(last) = edge.checked_sub(1) else { return Lit::FALSE };
        let later = self.aig.exceeds(self.timer, last);
        self.aig.and(!self.waiting, !later)
    }

    fn at(&mut self, edge: u64) -> Lit {
        let now = self.is(self.timer, edge);
        self.aig.and(!self.waiting, now)
    }

    /// Whether a word equals the low bits of a number.
    fn is(&mut self, word: &[Lit], number: u64) -> Lit {
        !self.aig.differ(word, &constant(number, word.len()))
    }

    fn choice(&mut self, condition: Lit, yes: &[Lit], no: &[Lit]) -> Vec<Lit> {
        yes.iter().zip_eq(no).map(|(&yes, &no)| self.aig.choose(condition, yes, no)).collect()
    }

    fn loads(&mut self, register: &[Lit], value: &[Lit], text: &'static str) -> EdgeClaim {
        EdgeClaim { text, broken: self.aig.differ(&self.gates.next(register), value) }
    }
}

fn constant(number: u64, width: usize) -> Vec<Lit> {
    (0..width).map(|bit| Lit::constant(number >> bit & 1 == 1)).collect()
}
