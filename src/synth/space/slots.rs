//! The entries that there are to choose. Those that a subclass ties together are one *slot*.

use itertools::Itertools;

use super::symmetry::{Permutation, permuted};
use super::{Perception, Subclass};
use crate::Result;
use crate::table::{Space, Table};

const NO_SLOT: usize = usize::MAX;

pub struct Slots {
    pub views: Space,
    /// The slot of each entry, by block, view and own state.
    slot_of: Vec<usize>,
    /// The block and the view of each slot's first entry.
    pub places: Vec<(usize, usize)>,
    perception: Perception,
}

impl Slots {
    pub fn new(subclass: &Subclass) -> Self {
        let views = Space::new(&subclass.symmetry.blocks(), subclass.states);
        let (slot_of, places) =
            tie_entries(&views, &subclass.symmetry.elements(), subclass.perception);
        Self { views, slot_of, places, perception: subclass.perception }
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    pub fn states(&self) -> usize {
        self.views.states()
    }

    /// How many of the states a slot may hold.
    pub fn states_of(&self, slot: usize) -> usize {
        self.perception.states_in(self.places[slot].0, self.states())
    }

    /// The slot of an entry that can occur.
    pub fn of(&self, block: usize, view: usize, own: u8) -> usize {
        self.slot_of[entry(&self.views, block, view, own)]
    }

    /// The table that has these states in its slots.
    pub fn table(&self, values: &[u8]) -> Result<Table> {
        Table::from_fn(self.views.sizes(), self.states(), |_, block, view, own| {
            values[self.of(block, view, own)]
        })
    }

    /// The states that a table of this subclass has in the slots.
    pub fn values_of(&self, table: &Table) -> Vec<u8> {
        let mut values = vec![0; self.len()];
        for (block, view) in (0..self.views.sizes().len()).cartesian_product(0..self.views.len()) {
            for own in table.own_states(block, view) {
                values[self.of(block, view, own)] = table.entry(block, view, own);
            }
        }
        values
    }

    /// The slot of each entry, with that of each entry in which one node has state `to` instead of `from`.
    pub fn neighbours(&self, from: u8, to: u8) -> Vec<(usize, usize)> {
        let views = &self.views;
        let blocks = 0..views.sizes().len();
        let mut pairs = Vec::new();
        for (view, changed) in (0..views.len()).cartesian_product(blocks.clone()) {
            let tally = views.tally_in(view, changed);
            let mut other = tally.clone();
            let Some(left) = other[usize::from(from)].checked_sub(1) else { continue };
            other[usize::from(from)] = left;
            other[usize::from(to)] += 1;
            let other = view - views.term(changed, tally) + views.term(changed, &other);
            pairs.push((self.of(changed, view, from), self.of(changed, other, to)));
            for (block, own) in blocks.clone().cartesian_product(0..self.states() as u8) {
                let occurs = |view| views.tally_in(view, block)[usize::from(own)] > 0;
                if occurs(view) && occurs(other) {
                    pairs.push((self.of(block, view, own), self.of(block, other, own)));
                }
            }
        }
        pairs.retain(|(first, second)| first != second);
        pairs.sort_unstable();
        pairs.dedup();
        pairs
    }
}

fn entry(views: &Space, block: usize, view: usize, own: u8) -> usize {
    (block * views.len() + view) * views.states() + usize::from(own)
}

/// Numbers the classes of entries that the group and the nodes' perception tie together.
fn tie_entries(
    views: &Space,
    group: &[Permutation],
    perception: Perception,
) -> (Vec<usize>, Vec<(usize, usize)>) {
    let images = group.iter().map(|permutation| permuted(views, permutation)).collect_vec();
    let states = 0..views.states() as u8;
    let mut slot_of = vec![NO_SLOT; views.sizes().len() * views.len() * views.states()];
    let mut places = Vec::new();
    for (block, view) in (0..views.sizes().len()).cartesian_product(0..views.len()) {
        let first = perception.first_alike(views, view);
        if first != view {
            let tied = entry(views, block, first, 0);
            slot_of.copy_within(tied..tied + views.states(), entry(views, block, view, 0));
            continue;
        }
        let tally = views.tally_in(view, block);
        for own in states.clone().filter(|&own| tally[usize::from(own)] > 0) {
            if slot_of[entry(views, block, view, own)] != NO_SLOT {
                continue;
            }
            let alike = if perception.moves_blocks_alike() { states.clone() } else { own..own + 1 };
            for (permutation, image) in group.iter().zip(&images) {
                for own in alike.clone() {
                    slot_of[entry(views, permutation[block], image[view], own)] = places.len();
                }
            }
            places.push((block, view));
        }
    }
    (slot_of, places)
}
