//! Finding the count form of an explicit table.

use super::Table;

impl Table {
    /// The same algorithm, with each run of interchangeable neighbouring nodes as one block.
    pub(crate) fn compacted(self) -> Self {
        if !self.is_explicit() {
            return self;
        }
        let mut blocks = vec![1];
        for node in 1..self.nodes() {
            match blocks.last_mut() {
                Some(size) if self.swaps_with_predecessor(node) => *size += 1,
                _ => blocks.push(1),
            }
        }
        if blocks.len() == self.nodes() {
            return self;
        }
        let compact = Self::from_fn(&blocks, self.states(), |views, block, view, own| {
            let states = views.states_of(view);
            let member = views.members(block).find(|&member| states[member] == own);
            self.next_state(member.expect("the view has such a node"), &states)
        });
        compact.unwrap_or(self)
    }

    /// Whether exchanging `node` and the one before it leaves this explicit table as it is.
    fn swaps_with_predecessor(&self, node: usize) -> bool {
        let states = self.states();
        let weight = states.pow((self.nodes() - 1 - node) as u32);
        let partner = |other: usize| {
            if other == node {
                node - 1
            } else if other + 1 == node {
                node
            } else {
                other
            }
        };
        (0..self.views().len()).all(|view| {
            let (low, high) = (view / weight % states, view / weight / states % states);
            let swapped = view - (high * states + low) * weight + (low * states + high) * weight;
            (0..self.nodes())
                .all(|other| self.entry(other, view, 0) == self.entry(partner(other), swapped, 0))
        })
    }
}
