//! What every kind of local search draws from: starts, changes, and the rises in cost that it accepts.

use rand::Rng;

use crate::random::Random;
use crate::synth::space::OpenTable;

/// A slot that is free to change, and how far round the states it moves.
#[derive(Clone, Copy)]
pub struct SlotChange {
    pub slot: usize,
    pub shift: u8,
}

pub fn moves(open_table: &OpenTable) -> Box<[SlotChange]> {
    let free = (0..open_table.slots.len()).filter(|&slot| open_table.forced[slot].is_none());
    free.flat_map(|slot| {
        (1..open_table.slots.states() as u8).map(move |shift| SlotChange { slot, shift })
    })
    .collect()
}

/// States for the slots, at random where counting leaves them free.
pub fn random_values(open_table: &OpenTable, random: &mut Random) -> Vec<u8> {
    let states = open_table.slots.states() as u8;
    let state = |forced: &Option<u8>| forced.unwrap_or_else(|| random.random_range(0..states));
    open_table.forced.iter().map(state).collect()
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
