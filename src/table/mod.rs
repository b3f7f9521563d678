//! An algorithm as data: each node's next state for everything that it can observe.

mod compact;
mod file;
mod json;
mod rows;
mod space;
mod symmetry;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use file::Claims;
pub(crate) use space::{Space, Tally, tally};

use crate::{Error, Result, limits};

/// The transition functions of all nodes.
///
/// The nodes of a block share one function of their own state and of a *view*: the configuration
/// that they observe, themselves included. A table whose blocks are single nodes is *explicit*;
/// any other is in *count form*.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Table {
    views: Space,
    /// For each block, the next state at `view * own_choices + own`.
    next: Vec<Vec<u8>>,
}

impl Table {
    /// Refuses a shape past the limits, without building it.
    pub fn check_shape(blocks: &[usize], states: usize) -> Result<()> {
        let nodes = blocks.iter().fold(0usize, |sum, &size| sum.saturating_add(size));
        Self::check_nodes(nodes)?;
        if blocks.contains(&0) {
            return Err(Error::input("a block of a table has at least one node"));
        }
        if !(2..=limits::STATES).contains(&states) {
            return Err(Error::input(format!(
                "a table has 2 to {} states, not {states}",
                limits::STATES
            )));
        }
        let per_view: usize = blocks.iter().map(|&size| own_choices(size, states)).sum();
        if Space::size_of(blocks, states).saturating_mul(per_view as u128) > limits::TABLE_ENTRIES {
            return Err(Error::input(format!(
                "a table for {nodes} nodes with {states} states has more than the limit of {} entries",
                limits::TABLE_ENTRIES
            )));
        }
        Ok(())
    }

    fn check_nodes(nodes: usize) -> Result<()> {
        if !(1..=limits::NODES).contains(&nodes) {
            return Err(Error::input(format!(
                "a table has 1 to {} nodes, not {nodes}",
                limits::NODES
            )));
        }
        Ok(())
    }

    /// Builds a table from `next(views, block, view, own)`, which must return a state. It is asked
    /// only about entries that can occur: those whose view has a node of the block in state `own`.
    pub fn from_fn(
        blocks: &[usize],
        states: usize,
        mut next: impl FnMut(&Space, usize, usize, u8) -> u8,
    ) -> Result<Self> {
        Self::check_shape(blocks, states)?;
        let views = Space::new(blocks, states);
        let mut entries = Vec::new();
        for (block, &size) in blocks.iter().enumerate() {
            let choices = own_choices(size, states);
            let mut column = vec![0; views.len() * choices];
            for view in 0..views.len() {
                for (own, &count) in views.tally_in(view, block).iter().enumerate() {
                    if count > 0 {
                        column[view * choices + own % choices] =
                            next(&views, block, view, own as u8);
                    }
                }
            }
            entries.push(column);
        }
        Ok(Self { views, next: entries })
    }

    pub fn nodes(&self) -> usize {
        self.views.nodes()
    }

    pub fn states(&self) -> usize {
        self.views.states()
    }

    /// The number of nodes in each block.
    pub fn blocks(&self) -> &[usize] {
        self.views.sizes()
    }

    pub fn views(&self) -> &Space {
        &self.views
    }

    pub fn is_explicit(&self) -> bool {
        self.blocks().iter().all(|&size| size == 1)
    }

    /// The next state of a node of `block` that is in state `own` and observes `view`.
    pub fn entry(&self, block: usize, view: usize, own: u8) -> u8 {
        match self.blocks()[block] {
            1 => self.next[block][view],
            _ => self.next[block][view * self.states() + usize::from(own)],
        }
    }

    /// The next state of `node` when it sees node i in state `observed[i]`.
    pub fn next_state(&self, node: usize, observed: &[u8]) -> u8 {
        self.entry(self.views.block_of(node), self.views.index_of(observed), observed[node])
    }

    /// The same algorithm as an explicit table.
    pub fn expanded(&self) -> Result<Self> {
        Self::from_fn(&vec![1; self.nodes()], self.states(), |views, node, view, _| {
            self.next_state(node, &views.states_of(view))
        })
    }
}

/// A node that is alone in its block reads its own state off the view.
fn own_choices(block_size: usize, states: usize) -> usize {
    if block_size == 1 { 1 } else { states }
}
