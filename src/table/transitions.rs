//! The table itself.

use super::Space;
use crate::{Error, Result, limits};

/// The transition functions of all nodes.
///
/// Nodes come in *blocks*. Those of one block are interchangeable, and share one function of their
/// own state and of a *view*: how many nodes of each block they see in each state, themselves
/// included. A table whose blocks are single nodes is *explicit*; any other is in *count form*.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    pub(super) views: Space,
    /// For each block, the next state at `view * own_choices + own`.
    pub(super) next: Vec<Vec<u8>>,
}

impl Table {
    /// The explicit table in which `node` goes to `rule(node, seen)` when it sees each node i in
    /// state `seen[i]`. The states are 0 to `states - 1`, of which 0 and 1 are the two counts.
    pub fn from_rule(
        nodes: usize,
        states: usize,
        mut rule: impl FnMut(usize, &[u8]) -> u8,
    ) -> Result<Self> {
        Self::check_nodes(nodes)?;
        let mut stray = None;
        let table = Self::from_fn(&vec![1; nodes], states, |views, node, view, _| {
            let seen = views.states_of(view);
            let next = rule(node, &seen);
            if usize::from(next) >= states {
                stray.get_or_insert((node, seen, next));
            }
            next
        })?;
        let Some((node, seen, next)) = stray else { return Ok(table) };
        Err(Error::input(format!(
            "the rule sends node {node} to {next} on seeing {seen:?}, but the states are 0 to {}",
            states - 1
        )))
    }

    /// The next state of `node` when it sees each node i in state `seen[i]`.
    pub fn transition(&self, node: usize, seen: &[u8]) -> Result<u8> {
        let (nodes, states) = (self.nodes(), self.states());
        let are_states = seen.iter().all(|&state| usize::from(state) < states);
        if node >= nodes || seen.len() != nodes || !are_states {
            return Err(Error::input(format!(
                "a table of {nodes} nodes and {states} states has no entry for node {node} seeing {seen:?}"
            )));
        }
        Ok(self.next_state(node, seen))
    }

    /// Refuses a shape past the limits, without building it.
    pub(crate) fn check_shape(blocks: &[usize], states: usize) -> Result<()> {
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

    pub(super) fn check_nodes(nodes: usize) -> Result<()> {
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
    pub(crate) fn from_fn(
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

    /// The number of nodes, n.
    pub fn nodes(&self) -> usize {
        self.views.nodes()
    }

    /// The number of states of each node, s.
    pub fn states(&self) -> usize {
        self.views.states()
    }

    /// The number of nodes in each block.
    pub fn blocks(&self) -> &[usize] {
        self.views.sizes()
    }

    pub(crate) fn views(&self) -> &Space {
        &self.views
    }

    pub(crate) fn is_explicit(&self) -> bool {
        self.blocks().iter().all(|&size| size == 1)
    }

    /// The next state of a node of `block` that is in state `own` and observes `view`.
    pub(crate) fn entry(&self, block: usize, view: usize, own: u8) -> u8 {
        match self.blocks()[block] {
            1 => self.next[block][view],
            _ => self.next[block][view * self.states() + usize::from(own)],
        }
    }

    /// [`Table::transition`] for arguments that are known to be in range.
    pub(crate) fn next_state(&self, node: usize, observed: &[u8]) -> u8 {
        self.entry(self.views.block_of(node), self.views.index_of(observed), observed[node])
    }

    /// The same algorithm as an explicit table.
    pub(crate) fn expanded(&self) -> Result<Self> {
        Self::from_fn(&vec![1; self.nodes()], self.states(), |views, node, view, _| {
            self.next_state(node, &views.states_of(view))
        })
    }
}

/// A node that is alone in its block reads its own state off the view.
fn own_choices(block_size: usize, states: usize) -> usize {
    if block_size == 1 { 1 } else { states }
}
