//! Running a scenario in batches, with a run in each lane.

use itertools::Itertools;

use super::cover::GateCover;
use super::kernels::{MakeDraws, ROWS, generator_of};
use super::noise::{DrawPlan, NoiseLayout, RunGenerator};
use super::program::{FIRST_INPUT, GateProgram, ONES, ZEROS};
use super::round::{BlindAttack, RoundCircuit, RoundWires, shifts_of};
use super::runner::GateRunner;
use crate::circuit::bits;
use crate::counters::States;
use crate::logic::Lit;
use crate::sim::episode::Episode;
use crate::sim::meter::{Meter, ROUNDS_A_LOOK};
use crate::sim::scenario::Scenario;
use crate::sim::totals::RunTotals;
use crate::vectors::Vectors;

const WORDS_OF_A_CACHE_LINE: usize = 8;

/// A scenario, which has passed its check, as a program that threads can share.
pub struct SlicedScenario<'s, 'd> {
    scenario: &'s Scenario<'d>,
    vectors: Vectors,
    wires: RoundWires,
    program: GateProgram,
    gates: GateRunner,
    clock_edge: GateRunner,
    /// The lies and coins of a round.
    round_draws: DrawPlan,
    /// Random states for all nodes, in the slots after the program's.
    state_draws: DrawPlan,
    start: Option<States>,
    episodes: Vec<(u64, u64)>,
}

/// One thread's runs. Lane l is bit l % 64 of word l / 64 in each slot.
struct Batch<'b, 'd> {
    sliced: &'b SlicedScenario<'b, 'd>,
    width: usize,
    memory: &'b mut [u64],
    generators: &'b mut [u64],
}

impl<'s, 'd> SlicedScenario<'s, 'd> {
    pub fn new(scenario: &'s Scenario<'d>, attack: BlindAttack, vectors: Vectors) -> Self {
        let RoundCircuit { aig, wires, mut inputs, noise, loads } =
            RoundCircuit::new(scenario, attack);
        let roots = loads.iter().map(|&(_, next)| next).collect_vec();
        let cover = GateCover::new(&aig, &roots);
        let mut round_draws =
            DrawPlan { wanted: vec![0; noise.len() / 64], first_slot: FIRST_INPUT + inputs.len() };
        for (position, byte) in noise.chunks(8).enumerate() {
            if byte.iter().any(|bit| cover.is_read(bit.variable())) {
                round_draws.wanted[position / 8] |= 1 << (position % 8);
                inputs.extend(byte);
            }
        }
        let (width, order) = (vectors.words(), GateRunner::best_order(vectors));
        let (mut program, gates) = GateProgram::new(&aig, &cover, &inputs, &roots, width, order);
        let clock_edge = program.clock_edge(&aig, &loads);
        let word = |&wire: &Lit| program.place(wire).0 * width;
        let gates = GateRunner::new(gates, roots.iter().map(word), vectors);
        let registers = loads.iter().map(|(register, _)| word(register));
        let clock_edge = GateRunner::new(clock_edge, registers, vectors);
        let draws = NoiseLayout::new(scenario.design.nodes(), scenario.design.state_bits()).draws;
        let state_draws = DrawPlan { wanted: vec![u8::MAX; draws], first_slot: program.slots };
        let (start, episodes) = (scenario.given_start(), scenario.episodes());
        Self {
            scenario,
            vectors,
            wires,
            program,
            gates,
            clock_edge,
            round_draws,
            state_draws,
            start,
            episodes,
        }
    }

    /// Runs these batches, in rising order, until the meter says to stop.
    pub fn run(&self, batches: impl Iterator<Item = u64>, meter: &Meter) -> RunTotals {
        let (width, lanes) = (self.vectors.words(), self.vectors.lanes() as u64);
        let sizes = [4 * ROWS * width, self.state_draws.end_slot() * width];
        let mut words = vec![0; sizes[0] + sizes[1] + WORDS_OF_A_CACHE_LINE];
        let skipped =
            words.as_ptr().align_offset(8 * WORDS_OF_A_CACHE_LINE).min(WORDS_OF_A_CACHE_LINE);
        let (generators, memory) = words[skipped..].split_at_mut(sizes[0]);
        let mut batch = Batch { sliced: self, width, memory, generators };

        let (mut totals, mut episodes) = (RunTotals::default(), Vec::new());
        let bound = self.scenario.design.bound();
        for first in batches.map(|batch| batch * lanes) {
            let runs = lanes.min(self.scenario.runs - first) as usize;
            if batch
                .play(self.scenario.seed.wrapping_add(first), runs, meter, &mut episodes)
                .is_none()
            {
                break;
            }
            for (lane, of_one_run) in episodes.chunks(self.episodes.len()).enumerate() {
                totals.add_run(first + lane as u64, of_one_run, bound);
            }
        }
        totals
    }
}

impl Batch<'_, '_> {
    /// Leaves the episodes of each run in `episodes`, one run after the other.
    fn play(
        &mut self,
        first_seed: u64,
        runs: usize,
        meter: &Meter,
        episodes: &mut Vec<Episode>,
    ) -> Option<()> {
        let SlicedScenario { scenario, vectors, wires, gates, clock_edge, .. } = self.sliced;
        self.begin(first_seed, runs);
        let each = self.sliced.episodes.len();
        episodes.resize(runs * each, Episode { from: 0, length: 0, recovery: None });
        for (position, &(from, end)) in self.sliced.episodes.iter().enumerate() {
            for upset in scenario.upsets_at(from) {
                let is_hit = |node| upset.nodes.as_ref().is_none_or(|nodes| nodes.contains(&node));
                self.scramble(|node| if is_hit(node) { !wires.faulty[node] } else { Lit::FALSE });
            }
            wires.age.iter().chain([&wires.agreed_before]).for_each(|&wire| self.fill(wire, false));
            for age in 0..end - from {
                if age.is_multiple_of(ROUNDS_A_LOOK) {
                    meter.begin(runs as u64 * ROUNDS_A_LOOK.min(end - from - age))?;
                }
                vectors.run(MakeDraws(&self.sliced.round_draws, self.generators, self.memory));
                gates.run(self.memory);
                clock_edge.run(self.memory);
                let carry = age.trailing_ones() as usize;
                (0..=carry).for_each(|bit| self.fill(wires.age[bit], bit == carry));
            }
            // The last state is checked too, but takes no step.
            gates.run(self.memory);
            for word in 0..runs.div_ceil(64) {
                let agreed = self.word(wires.agreed, word);
                let mut since = [0; 64];
                for (bit, &wire) in wires.since.iter().enumerate() {
                    let mut ones = self.word(wire, word);
                    while ones != 0 {
                        since[ones.trailing_zeros() as usize] |= 1 << bit;
                        ones &= ones - 1;
                    }
                }
                for row in 0..ROWS.min(runs - 64 * word) {
                    let recovery = (agreed >> row & 1 == 1).then_some(since[row]);
                    episodes[(64 * word + row) * each + position] =
                        Episode { from, length: end - from, recovery };
                }
            }
        }
        Some(())
    }

    /// Gives each lane its generator, its faulty nodes and its start.
    fn begin(&mut self, first_seed: u64, runs: usize) {
        let SlicedScenario { scenario, wires, start, .. } = self.sliced;
        let nodes = wires.faulty.len();
        self.memory[ONES * self.width..][..self.width].fill(u64::MAX);
        for word in 0..runs.div_ceil(64) {
            // The faulty nodes, and then each power's shifts.
            let mut marks = vec![0; nodes * (1 + wires.shifts.len())];
            for row in 0..ROWS.min(runs - 64 * word) {
                let mut generator =
                    RunGenerator::new(first_seed.wrapping_add((64 * word + row) as u64));
                let mut faulty = scenario.pick_blindly(&mut generator);
                shifts_of(faulty, |power, place| marks[(1 + power) * nodes + place] |= 1 << row);
                while faulty != 0 {
                    marks[faulty.trailing_zeros() as usize] |= 1 << row;
                    faulty &= faulty - 1;
                }
                let (parts, width) =
                    (&mut self.generators[generator_of(row) * self.width + word..], self.width);
                [parts[0], parts[width], parts[2 * width], parts[3 * width]] = generator.0;
            }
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
    fn scramble(&mut self, is_hit: impl Fn(usize) -> Lit) {
        let SlicedScenario { vectors, wires, program, state_draws, .. } = self.sliced;
        vectors.run(MakeDraws(state_draws, self.generators, self.memory));
        let layout = NoiseLayout::new(wires.states.len(), wires.states[0].len());
        let (ours, drawn) = self.memory.split_at_mut(state_draws.first_slot * self.width);
        for (node, state) in wires.states.iter().enumerate() {
            let (hit, is_flipped) = program.place(is_hit(node));
            let flip = u64::from(is_flipped).wrapping_neg();
            for (bit, &wire) in state.iter().enumerate().filter(|(_, wire)| **wire != Lit::FALSE) {
                let drawn = &drawn[layout.position(node, bit) * self.width..][..self.width];
                let start = program.place(wire).0 * self.width;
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
        let (slot, is_flipped) = self.sliced.program.place(wire);
        self.memory[slot * self.width + word] ^ u64::from(is_flipped).wrapping_neg()
    }

    /// Sets a word of an input, and leaves a constant as it is.
    #[inline]
    fn set_word(&mut self, wire: Lit, word: usize, value: u64) {
        let slot = self.sliced.program.place(wire).0;
        if slot != ZEROS {
            self.memory[slot * self.width + word] = value;
        }
    }

    fn fill(&mut self, wire: Lit, value: bool) {
        let slot = self.sliced.program.place(wire).0;
        if slot != ZEROS {
            self.memory[slot * self.width..][..self.width].fill(u64::from(value).wrapping_neg());
        }
    }
}
