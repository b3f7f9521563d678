//! A leaning towards monotone tables, in which seeing more ones only ever sends a node towards 0.
//!
//! Tight deadlines often have no monotone table, but those that meet them are monotone in all but a
//! few entries. Counting the exceptions steers local search, and is so cheap that it also turns down
//! most bad changes before any graph is looked at.

use itertools::Itertools;

use super::likeness::{descents, rising_states};
use super::masks::MOST_STATES;
use crate::synth::space::Slots;

pub struct MonotonePrior {
    rising: Vec<u8>,
    /// For each slot, those that should hold no higher a state, and those that should hold no lower.
    below: Vec<Vec<usize>>,
    above: Vec<Vec<usize>>,
    /// For each slot and state, the neighbours that it would be out of order with.
    exceptions: Box<[[i16; MOST_STATES]]>,
}

impl MonotonePrior {
    pub fn new(slots: &Slots) -> Self {
        let (mut below, mut above) = (vec![Vec::new(); slots.len()], vec![Vec::new(); slots.len()]);
        for (higher, lower) in descents(slots) {
            below[higher].push(lower);
            above[lower].push(higher);
        }
        let exceptions = vec![[0; MOST_STATES]; slots.len()].into();
        Self { rising: rising_states(slots.states()).collect_vec(), below, above, exceptions }
    }

    pub fn restart(&mut self, values: &[u8]) {
        self.exceptions.fill([0; MOST_STATES]);
        values.iter().enumerate().for_each(|(slot, &state)| self.count(slot, state, 1));
    }

    /// The exceptions that this change would add.
    #[inline(always)]
    pub fn rise(&self, slot: usize, from: u8, to: u8) -> f32 {
        let exceptions = &self.exceptions[slot];
        f32::from(exceptions[to as usize % MOST_STATES] - exceptions[from as usize % MOST_STATES])
    }

    pub fn change(&mut self, slot: usize, from: u8, to: u8) {
        self.count(slot, from, -1);
        self.count(slot, to, 1);
    }

    fn count(&mut self, slot: usize, state: u8, sign: i16) {
        let mut neighbours = &self.above[slot];
        for &other in &self.rising {
            if other == state {
                neighbours = &self.below[slot];
                continue;
            }
            for &neighbour in neighbours {
                self.exceptions[neighbour][other as usize % MOST_STATES] += sign;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::random::Random;
    use crate::synth::problem::{Class, Problem};
    use crate::synth::space::Subclass;

    #[test]
    fn the_rise_is_the_change_in_the_pairs_that_are_out_of_order() {
        let slots = Slots::new(&Subclass::whole(&Problem::new().class(Class::Cyclic)));
        let height = |state: u8| [0, 2, 1][usize::from(state)];
        let exceptions = |values: &[u8]| {
            let pairs = descents(&slots).into_iter();
            pairs.filter(|&(a, b)| height(values[a]) < height(values[b])).count() as f32
        };
        let mut random = Random::seed_from_u64(1);
        let (mut prior, mut values) = (MonotonePrior::new(&slots), vec![2; slots.len()]);
        prior.restart(&values);
        for _ in 0..50 {
            let (slot, to) = (random.random_range(0..slots.len()), random.random_range(0..3));
            let expected = exceptions(&values) + prior.rise(slot, values[slot], to);
            prior.change(slot, std::mem::replace(&mut values[slot], to), to);
            assert_eq!(exceptions(&values), expected);
        }
    }
}
