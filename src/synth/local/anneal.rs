//! Local search on the slots: Metropolis steps, with penalties that grow on whatever stays late.
//!
//! Plain annealing stalls with a few vertices late, and needs the right temperature for each
//! instance. Raising the cost of just those vertices (Morris's breakout method) moves it on, and one
//! range of temperatures then serves all. A run that stops improving starts over.

use std::ops::Range;

use rand::{Rng, RngCore};

use super::levels::Levels;
use super::masks::MOST_STATES;
use super::moves::{SlotChange, moves, random_values, slacks};
use super::prior::MonotonePrior;
use super::swarm::{self, SwarmLayout};
use crate::Result;
use crate::random::Random;
use crate::stop::Stop;
use crate::synth::problem::Problem;
use crate::synth::space::{Advance, OpenTable, Perception, Subclass, Vertices};
use crate::vectors::Vectors;

/// Words of the widest mask, which limits the configurations of a graph.
pub const MOST_WORDS: usize = 16;

/// Units of [`Levels::work`] in one unit of the schedule's effort.
const WORK_PER_EFFORT: f64 = 600.0;

/// The work of drawing a change and asking the prior about it.
const WORK_OF_DRAW: u64 = 6;

/// Each run draws its temperature from these, in units of a late vertex's first cost.
const TEMPERATURES: Range<f32> = 0.25..0.6;

/// It also draws what an exception to monotony costs, in units of that temperature.
const LEANINGS: Range<f32> = 0.2..1.2;

/// After each sweep, which tries every move about twice, the late vertices share this much more
/// cost, and all added cost fades by a share.
const PENALTY: f32 = 6.0;
const FADING: f32 = 0.01;

/// Whether local search can handle a subclass.
pub fn suits(subclass: &Subclass, problem: &Problem) -> bool {
    let is_small = subclass.states <= MOST_STATES
        && subclass.most_configs(problem) <= (64 * MOST_WORDS) as f64;
    is_small && !matches!(subclass.perception, Perception::SpareIn(_))
}

/// The effort below which a run has no chance.
pub fn first_effort(subclass: &Subclass, problem: &Problem) -> f64 {
    subclass.freedom() * subclass.vertices(problem.faults).max(50.0) * 2.0
}

/// What a turn of local search came to.
pub struct Annealed {
    /// Never [`Advance::Empty`], unless counting on from agreement already rules all tables out.
    pub advance: Advance,
    /// The fewest vertices that were late at once.
    pub closest: usize,
}

/// The open table in the form that local search needs.
pub fn open_table(subclass: &Subclass, problem: &Problem) -> OpenTable {
    OpenTable::with_vertices(subclass, problem, Vertices::Configurations)
}

/// Searches for about so much effort: in a swarm if there is enough for one, and else run by run.
pub fn search(
    open_table: &OpenTable,
    effort: f64,
    random: &mut Random,
    stop: &Stop,
) -> Result<Annealed> {
    if open_table.contradictory {
        return Ok(Annealed { advance: Advance::Empty, closest: usize::MAX });
    }
    let budget = (effort * WORK_PER_EFFORT) as u64;
    let layout =
        SwarmLayout::new(open_table).filter(|it| effort >= swarm::least_effort(open_table, it));
    let (values, closest) = match (layout, open_table.mask_words()) {
        (Some(layout), _) => {
            swarm::search(open_table, layout, effort, Vectors::chosen()?, random, stop)
        }
        (None, 1) => run::<1>(open_table, budget, random, stop),
        (None, 2) => run::<2>(open_table, budget, random, stop),
        (None, 3..=4) => run::<4>(open_table, budget, random, stop),
        (None, 5..=8) => run::<8>(open_table, budget, random, stop),
        (None, _) => run::<MOST_WORDS>(open_table, budget, random, stop),
    };
    let advance = match closest {
        0 => Advance::Found(open_table.slots.table(&values)?),
        _ => Advance::Open,
    };
    Ok(Annealed { advance, closest })
}

/// The last table, and the fewest vertices that were late at once. If that is none, it is correct.
fn run<const W: usize>(
    open_table: &OpenTable,
    budget: u64,
    random: &mut Random,
    stop: &Stop,
) -> (Vec<u8>, usize) {
    let states = open_table.slots.states() as u8;
    let (moves, slacks) = (moves(open_table), slacks());
    let mut levels = Levels::<W>::new(open_table, random_values(open_table, random));
    let (mut prior, mut closest) = (MonotonePrior::new(&open_table.slots), usize::MAX);
    while levels.work < budget && !stop.is_raised() {
        let (temperature, leaning) =
            (random.random_range(TEMPERATURES), random.random_range(LEANINGS));
        prior.restart(&levels.values);
        // A larger table gets more sweeps to improve in.
        let (mut fewest, mut idle) = (usize::MAX, 0);
        while 2 * idle <= moves.len() && levels.work < budget && !stop.is_raised() {
            let mut tries = 2 * moves.len();
            let mut late = levels.late();
            while tries > 0 && late > 0 {
                let bits = random.next_u64();
                let SlotChange { slot, shift } =
                    moves[(((bits >> 32) * moves.len() as u64) >> 32) as usize];
                let from = levels.values[slot];
                let to = if from + shift < states { from + shift } else { from + shift - states };
                let slack =
                    slacks[bits as usize % slacks.len()] - leaning * prior.rise(slot, from, to);
                if slack > 0.0 && levels.try_change(slot, to, temperature * slack) {
                    prior.change(slot, from, to);
                    late = levels.late();
                    if late < fewest {
                        (fewest, idle) = (late, 0);
                    }
                }
                tries -= 1;
            }
            if late == 0 {
                return (levels.values.into(), 0);
            }
            levels.work += WORK_OF_DRAW * 2 * moves.len() as u64 + 1;
            levels.penalise(PENALTY, FADING);
            idle += 1;
        }
        closest = closest.min(fewest);
        levels.restart(random_values(open_table, random));
    }
    (levels.values.into(), closest)
}
