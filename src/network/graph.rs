//! A network, with its nodes numbered from 0.

use crate::circuit::bits;

/// A set of nodes, one bit for each.
pub(super) type NodeSet = u64;

pub(super) fn members(set: NodeSet) -> impl Iterator<Item = usize> + Clone {
    let without_lowest = |&set: &NodeSet| Some(set & set.wrapping_sub(1));
    let shrinking = std::iter::successors(Some(set), without_lowest).take_while(|&set| set != 0);
    shrinking.map(|set| set.trailing_zeros() as usize)
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Network {
    /// What the user calls each node.
    pub names: Vec<String>,
    /// Where the file may mean something else than what its format says.
    pub warnings: Vec<String>,
    pub(super) hears: Vec<NodeSet>,
}

impl Network {
    pub fn complete(nodes: usize) -> Self {
        let hears = (0..nodes).map(|node| bits::mask(nodes) & !(1 << node)).collect();
        let names = (0..nodes).map(|node| node.to_string()).collect();
        Self { names, warnings: Vec::new(), hears }
    }

    pub fn nodes(&self) -> usize {
        self.names.len()
    }

    pub fn is_complete(&self) -> bool {
        self.hears.iter().all(|heard| heard.count_ones() as usize == self.nodes() - 1)
    }
}
