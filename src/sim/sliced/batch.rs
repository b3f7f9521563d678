//! A batch of runs in memory, with one in each lane.

use super::compiled::CompiledRound;
use super::generators::{GENERATOR_SLOTS, MakeDraws, SlicedGenerators};
use super::noise::{NoiseLayout, RunGenerator};
use super::program::{ONES, ZEROS};
use super::round::shifts_of;
use crate::circuit::bits;
use crate::counters::States;
use crate::logic::Lit;
use crate::sim::meter::{Meter, ROUNDS_A_LOOK};
use crate::sim::scenario::Scenario;

const WORDS_OF_A_CACHE_LINE: usize = 8;

/// Lane l is bit l % 64 of word l / 64 in each slot.
pub struct Batch<'b> {
    round: &'b CompiledRound,
    runs: &'b [u64],
    width: usize,
    memory: &'b mut [u64],
    generators: SlicedGenerators<'b>,
}

impl<'b> Batch<'b> {
    /// `words` may have anything in them.
    pub fn new(round: &'b CompiledRound, runs: &'b [u64], words: &'b mut Vec<u64>) -> Self {
        let width = round.vectors.words();
        let needed =
            (GENERATOR_SLOTS + round.state_draws.end_slot()) * width + WORDS_OF_A_CACHE_LINE;
        words.resize(needed.max(words.len()), 0);
        let skipped =
            words.as_ptr().align_offset(8 * WORDS_OF_A_CACHE_LINE).min(WORDS_OF_A_CACHE_LINE);
        let (generators, memory) = words[skipped..].split_at_mut(GENERATOR_SLOTS * width);
        memory[ZEROS * width..][..width].fill(0);
        memory[ONES * width..][..width].fill(u64::MAX);
        Self { round, runs, width, memory, generators: SlicedGenerators::new(generators) }
    }

    /// Plays the rounds of an episode.
    pub fn step(&mut self, rounds: u64, meter: &Meter) -> Option<()> {
        let CompiledRound { vectors, wires, cycle, round_draws, .. } = self.round;
        wires.age.iter().chain([&wires.agreed]).for_each(|&wire| self.fill(wire, false));
        for age in 0..rounds {
            if age.is_multiple_of(ROUNDS_A_LOOK) {
                meter.begin(self.runs.len() as u64 * ROUNDS_A_LOOK.min(rounds - age))?;
            }
            vectors.run(MakeDraws(round_draws, &mut self.generators, self.memory));
            cycle.run(self.memory);
            let carry = age.trailing_ones() as usize;
            (0..=carry).for_each(|bit| self.fill(wires.age[bit], bit == carry));
        }
        Some(())
    }

    /// Tells of each lane from which round it counted in step, unless it ended out of step.
    pub fn for_each_recovery(&self, mut tell: impl FnMut(usize, Option<u64>)) {
        let wires = &self.round.wires;
        for (word, runs) in self.runs.chunks(64).enumerate() {
            let (agreed, mut since) = (self.word(wires.agreed, word), [0; 64]);
            for (bit, &wire) in wires.since.iter().enumerate() {
                let mut ones = self.word(wire, word);
                while ones != 0 {
                    since[ones.trailing_zeros() as usize] |= 1 << bit;
                    ones &= ones - 1;
                }
            }
            for (row, &since) in since[..runs.len()].iter().enumerate() {
                tell(64 * word + row, (agreed >> row & 1 == 1).then_some(since));
            }
        }
    }

    /// Checks the last state of an episode, which another episode may have to start from.
    pub fn check_without_step(&mut self, goes_on: bool) {
        let CompiledRound { wires, program, cycle, .. } = self.round;
        let nodes_end = if goes_on { program.slot(wires.check_starts) * self.width } else { 0 };
        let nodes = self.memory[..nodes_end].to_vec();
        cycle.run(self.memory);
        self.memory[..nodes_end].copy_from_slice(&nodes);
    }

    /// Gives each lane its generator, its faulty nodes and its start.
    pub fn begin(&mut self, scenario: &Scenario, start: Option<&States>) {
        let wires = &self.round.wires;
        let nodes = wires.faulty.len();
        for (word, runs) in self.runs.chunks(64).enumerate() {
            // The faulty nodes, and then each power's shifts.
            let mut marks = vec![0; nodes * (1 + wires.shifts.len())];
            let mut generators = [RunGenerator([0; 4]); 64];
            for (row, (generator, &run)) in generators.iter_mut().zip(runs).enumerate() {
                *generator = RunGenerator::new(scenario.seed.wrapping_add(run));
                let mut faulty = scenario.pick_blindly(generator);
                shifts_of(faulty, |power, place| marks[(1 + power) * nodes + place] |= 1 << row);
                while faulty != 0 {
                    marks[faulty.trailing_zeros() as usize] |= 1 << row;
                    faulty &= faulty - 1;
                }
            }
            self.generators.set_word(word, &generators);
            for (&wire, mark) in wires.faulty.iter().chain(wires.shifts.iter().flatten()).zip(marks)
            {
                self.set_word(wire, word, mark);
            }
        }
        let Some(start) = start else { return self.scramble(|_| Lit::TRUE) };
        for (node, state) in wires.states.iter().enumerate() {
            (0..state.len())
                .for_each(|bit| self.fill(state[bit], bits::get(start.of(node), bit, 1) == 1));
        }
    }

    /// Draws states for all nodes, and loads each in the lanes that `is_hit` gives for it.
    pub fn scramble(&mut self, is_hit: impl Fn(usize) -> Lit) {
        let CompiledRound { vectors, wires, program, state_draws, .. } = self.round;
        vectors.run(MakeDraws(state_draws, &mut self.generators, self.memory));
        let layout = NoiseLayout::new(wires.states.len(), wires.states[0].len());
        let (ours, drawn) = self.memory.split_at_mut(state_draws.first_slot * self.width);
        for (node, state) in wires.states.iter().enumerate() {
            let (hit, is_flipped) = (program.slot(is_hit(node)), is_hit(node).is_negated());
            let flip = u64::from(is_flipped).wrapping_neg();
            for (bit, &wire) in state.iter().enumerate().filter(|(_, wire)| **wire != Lit::FALSE) {
                let drawn = &drawn[layout.position(node, bit) * self.width..][..self.width];
                let start = program.slot(wire) * self.width;
                if (hit, is_flipped) == (ZEROS, true) {
                    ours[start..][..self.width].copy_from_slice(drawn);
                    continue;
                }
                for (word, drawn) in drawn.iter().enumerate() {
                    let lanes = ours[hit * self.width + word] ^ flip;
                    ours[start + word] ^= (ours[start + word] ^ drawn) & lanes;
                }
            }
        }
    }

    #[inline]
    fn word(&self, wire: Lit, word: usize) -> u64 {
        self.memory[self.round.program.slot(wire) * self.width + word]
    }

    /// Sets a word of an input, and leaves a constant as it is.
    #[inline]
    fn set_word(&mut self, wire: Lit, word: usize, value: u64) {
        let slot = self.round.program.slot(wire);
        if slot != ZEROS {
            self.memory[slot * self.width + word] = value;
        }
    }

    fn fill(&mut self, wire: Lit, value: bool) {
        let slot = self.round.program.slot(wire);
        if slot != ZEROS {
            self.memory[slot * self.width..][..self.width].fill(u64::from(value).wrapping_neg());
        }
    }
}
