//! What the tables that meet tight deadlines have in common, as relations between neighbouring slots.

use itertools::Itertools;

use super::masks::MOST_STATES;
use crate::synth::space::Slots;
use crate::table::StateSet;

/// The order of the states in a monotone table: the spare ones lie between the two counts.
pub fn rising_states(states: usize) -> impl Iterator<Item = u8> + Clone {
    [0].into_iter().chain(2..states as u8).chain([1])
}

/// The slots whose entries differ in one node, which is a step higher in the second.
pub fn descents(slots: &Slots) -> Vec<(usize, usize)> {
    let steps = rising_states(slots.states()).tuple_windows();
    steps.flat_map(|(from, to)| slots.neighbours(from, to)).sorted().dedup().collect()
}

/// A way in which the states of neighbouring slots tend to be related.
pub struct Likeness {
    /// For each slot, its neighbours, each with 0 if it is the second of their pair and else 1.
    pub neighbours: Vec<Vec<(usize, usize)>>,
    /// By that number and the slot's state, the neighbour's states that make an exception.
    pub clashes: [[StateSet; MOST_STATES]; 2],
}

impl Likeness {
    fn new(slots: &Slots, pairs: Vec<(usize, usize)>, clash: impl Fn(u8, u8) -> bool) -> Self {
        let mut neighbours = vec![Vec::new(); slots.len()];
        for (first, second) in pairs {
            neighbours[first].push((second, 0));
            neighbours[second].push((first, 1));
        }
        let mut clashes = [[0; MOST_STATES]; 2];
        let states = 0..slots.states() as u8;
        for (first, second) in
            states.clone().cartesian_product(states).filter(|&(a, b)| clash(a, b))
        {
            clashes[0][usize::from(first)] |= 1 << second;
            clashes[1][usize::from(second)] |= 1 << first;
        }
        Self { neighbours, clashes }
    }

    /// Seeing more ones only ever sends a node towards 0.
    pub fn monotone(slots: &Slots) -> Self {
        let height = |state| rising_states(slots.states()).position(|other| other == state);
        Self::new(slots, descents(slots), |fewer, more| height(fewer) < height(more))
    }

    /// Seeing the first spare state is the same as seeing 0. That it is 0 and not 1 is no loss, as
    /// the two counts can swap names.
    pub fn spare_as_zero(slots: &Slots) -> Self {
        Self::new(slots, slots.neighbours(0, 2), |first, second| first != second)
    }
}
