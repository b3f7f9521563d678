//! Local search on the slots: Metropolis steps, with penalties that grow on whatever stays late.
//!
//! Plain annealing stalls with a few vertices late, and needs the right temperature for each
//! instance. Raising the cost of just those vertices (Morris's breakout method) moves it on, and one
//! range of temperatures then serves all. A run that stops improving starts over.

use std::ops::Range;

use rand::{Rng, RngCore};

use super::arena::Arena;
use super::attempt::Step;
use super::family::Family;
use super::levels::Levels;
use super::masks::MOST_STATES;
use super::{Problem, Random, Stop};
use crate::Result;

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

/// Whether local search can handle a family.
pub fn suits(family: &Family, problem: &Problem) -> bool {
    family.states <= MOST_STATES && family.most_configs(problem) <= (64 * MOST_WORDS) as f64
}

/// The effort below which a run has no chance.
pub fn first_effort(family: &Family, problem: &Problem) -> f64 {
    family.freedom() * family.vertices(problem.faults).max(50.0) * 4.0
}

/// Searches for about so much effort, and says how much it took. It never shows a family empty,
/// unless counting on from agreement already rules it out.
pub fn search(arena: &Arena, effort: f64, random: &mut Random, stop: &Stop) -> Result<(Step, f64)> {
    if arena.contradictory {
        return Ok((Step::Empty, 0.0));
    }
    let budget = (effort * WORK_PER_EFFORT) as u64;
    let values = match arena.mask_words() {
        1 => run::<1>(arena, budget, random, stop),
        2 => run::<2>(arena, budget, random, stop),
        3..=4 => run::<4>(arena, budget, random, stop),
        5..=8 => run::<8>(arena, budget, random, stop),
        _ => run::<MOST_WORDS>(arena, budget, random, stop),
    };
    Ok((
        values.map(|values| arena.table(&values)).transpose()?.map_or(Step::Open, Step::Found),
        effort,
    ))
}

/// A slot that is free to change, and how far round the states it moves.
#[derive(Clone, Copy)]
pub struct Move {
    pub slot: usize,
    pub shift: u8,
}

pub fn moves(arena: &Arena) -> Box<[Move]> {
    let free = (0..arena.slots()).filter(|&slot| arena.forced[slot].is_none());
    free.flat_map(|slot| (1..arena.states() as u8).map(move |shift| Move { slot, shift })).collect()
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
    arena: &Arena,
    budget: u64,
    random: &mut Random,
    stop: &Stop,
) -> Option<Vec<u8>> {
    let states = arena.states() as u8;
    let random_table = |random: &mut Random| {
        arena
            .forced
            .iter()
            .map(|forced| forced.unwrap_or_else(|| random.random_range(0..states)))
            .collect()
    };
    let (moves, slacks) = (moves(arena), slacks());
    let mut levels = Levels::<W>::new(arena, random_table(random));
    while levels.work < budget && !stop.is_raised() {
        let temperature = random.random_range(TEMPERATURES);
        // A larger table gets more sweeps to improve in.
        let (mut fewest, mut idle) = (usize::MAX, 0);
        while 2 * idle <= moves.len() && levels.work < budget && !stop.is_raised() {
            let mut tries = 2 * moves.len();
            let mut late = levels.late();
            while tries > 0 && late > 0 {
                let bits = random.next_u64();
                let Move { slot, shift } =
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
