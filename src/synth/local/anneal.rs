//! Local search on the slots: Metropolis steps, with penalties that grow on whatever stays late.
//!
//! Plain annealing stalls with a few vertices late, and needs the right temperature for each
//! instance. Raising the cost of just those vertices (Morris's breakout method) moves it on, and one
//! range of temperatures then serves all. A run that stops improving starts over.

use std::ops::Range;

use rand::{Rng, RngCore};

use super::levels::Levels;
use super::masks::MOST_STATES;
use crate::Result;
use crate::random::Random;
use crate::stop::Stop;
use crate::synth::problem::Problem;
use crate::synth::space::{Advance, OpenTable, Subclass};

/// Words of the widest mask, which limits the configurations of a graph.
pub const MOST_WORDS: usize = 16;

/// Units of [`Levels::work`] in one unit of the schedule's effort.
const WORK_PER_EFFORT: f64 = 250.0;

/// Each run draws its temperature from these, in units of a late vertex's first cost.
const TEMPERATURES: Range<f32> = 0.25..0.6;

/// After each sweep, which tries every move about twice, the late vertices share this much more
/// cost, and all added cost fades by a share.
const PENALTY: f32 = 10.0;
const FADING: f32 = 0.01;

/// Whether local search can handle a subclass.
pub fn suits(subclass: &Subclass, problem: &Problem) -> bool {
    subclass.states <= MOST_STATES && subclass.most_configs(problem) <= (64 * MOST_WORDS) as f64
}

/// The effort below which a run has no chance.
pub fn first_effort(subclass: &Subclass, problem: &Problem) -> f64 {
    subclass.freedom() * subclass.vertices(problem.faults).max(50.0) * 4.0
}

/// Searches for about so much effort, and says how much it took. It never shows a subclass empty,
/// unless counting on from agreement already rules it out.
pub fn search(
    open_table: &OpenTable,
    effort: f64,
    random: &mut Random,
    stop: &Stop,
) -> Result<(Advance, f64)> {
    if open_table.contradictory {
        return Ok((Advance::Empty, 0.0));
    }
    let budget = (effort * WORK_PER_EFFORT) as u64;
    let values = match open_table.mask_words() {
        1 => run::<1>(open_table, budget, random, stop),
        2 => run::<2>(open_table, budget, random, stop),
        3..=4 => run::<4>(open_table, budget, random, stop),
        5..=8 => run::<8>(open_table, budget, random, stop),
        _ => run::<MOST_WORDS>(open_table, budget, random, stop),
    };
    Ok((
        values
            .map(|values| open_table.table(&values))
            .transpose()?
            .map_or(Advance::Open, Advance::Found),
        effort,
    ))
}

/// A slot that is free to change, and how far round the states it moves.
#[derive(Clone, Copy)]
pub struct SlotChange {
    pub slot: usize,
    pub shift: u8,
}

pub fn moves(open_table: &OpenTable) -> Box<[SlotChange]> {
    let free = (0..open_table.slots()).filter(|&slot| open_table.forced[slot].is_none());
    free.flat_map(|slot| {
        (1..open_table.states() as u8).map(move |shift| SlotChange { slot, shift })
    })
    .collect()
}

/// Draws of an exponential distribution with mean 1, evenly spread. A rise in cost is accepted if it
/// is at most the temperature times one of them. The logarithm is our own, as that of the system
/// may differ in its last bit, and a seed must mean the same everywhere.
pub fn slacks() -> [f32; 1024] {
    let mut slacks = [0.0; 1024];
    let mut harmonic = 0.0;
    for (rank, slack) in slacks.iter_mut().enumerate() {
        harmonic += 1.0 / (1024 - rank) as f32;
        *slack = harmonic;
    }
    slacks
}

fn run<const W: usize>(
    open_table: &OpenTable,
    budget: u64,
    random: &mut Random,
    stop: &Stop,
) -> Option<Vec<u8>> {
    let states = open_table.states() as u8;
    let random_table = |random: &mut Random| {
        open_table
            .forced
            .iter()
            .map(|forced| forced.unwrap_or_else(|| random.random_range(0..states)))
            .collect()
    };
    let (moves, slacks) = (moves(open_table), slacks());
    let mut levels = Levels::<W>::new(open_table, random_table(random));
    while levels.work < budget && !stop.is_raised() {
        let temperature = random.random_range(TEMPERATURES);
        // A larger table gets more sweeps to improve in.
        let (mut fewest, mut idle) = (usize::MAX, 0);
        while 2 * idle <= moves.len() && levels.work < budget && !stop.is_raised() {
            let mut tries = 2 * moves.len();
            let mut late = levels.late();
            while tries > 0 && late > 0 {
                let bits = random.next_u64();
                let SlotChange { slot, shift } =
                    moves[(((bits >> 32) * moves.len() as u64) >> 32) as usize];
                let slack = temperature * slacks[bits as usize % slacks.len()];
                if levels.try_change(slot, (levels.values[slot] + shift) % states, slack) {
                    late = levels.late();
                    if late < fewest {
                        (fewest, idle) = (late, 0);
                    }
                }
                tries -= 1;
            }
            if late == 0 {
                return Some(levels.values.into());
            }
            levels.penalise(PENALTY, FADING);
            idle += 1;
        }
        levels.restart(random_table(random));
    }
    None
}
