//! The symmetries that a table turns out to have.

use std::collections::HashMap;

use itertools::Itertools;

use super::{Space, Table, tally};

impl Table {
    /// Whether renaming each node i to i + 1 leaves the algorithm as it is.
    pub fn is_cyclic(&self) -> bool {
        if self.is_explicit() {
            return self.blocks_rotate();
        }
        // A rotation and a swap of two neighbours generate every permutation, so only totals count.
        let mut by_total = HashMap::new();
        self.possible_entries().all(|(block, view, own)| {
            let total = tally(&self.views.states_of(view), self.states());
            let next = self.entry(block, view, own);
            *by_total.entry((total, own)).or_insert(next) == next
        })
    }

    /// Whether every block does what block 0 does, counting blocks from itself on.
    pub(crate) fn blocks_rotate(&self) -> bool {
        self.blocks().iter().all_equal()
            && self.possible_entries().all(|(block, view, own)| {
                self.entry(block, view, own)
                    == self.entry(0, seen_from(&self.views, block, view), own)
            })
    }

    /// Whether the nodes of a block do the same in each view, whatever their own states.
    pub(crate) fn moves_alike(&self, block: usize) -> bool {
        (0..self.views.len()).all(|view| {
            self.own_states(block, view).map(|own| self.entry(block, view, own)).all_equal()
        })
    }

    /// The states that some node of `block` has in `view`.
    pub(crate) fn own_states(&self, block: usize, view: usize) -> impl Iterator<Item = u8> + '_ {
        let counts = (0u8..).zip(self.views.tally_in(view, block));
        counts.filter(|(_, count)| **count > 0).map(|(own, _)| own)
    }

    fn possible_entries(&self) -> impl Iterator<Item = (usize, usize, u8)> + '_ {
        let places = (0..self.blocks().len()).cartesian_product(0..self.views.len());
        places.flat_map(|(block, view)| {
            self.own_states(block, view).map(move |own| (block, view, own))
        })
    }
}

/// The view with its blocks rotated so that `block` comes first. All blocks have one size.
pub(super) fn seen_from(views: &Space, block: usize, view: usize) -> usize {
    let earlier = views.tallies(0).len().pow(block as u32);
    let later = views.len() / earlier;
    view % later * earlier + view / later
}
