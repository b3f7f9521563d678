//! Who can hear whom, and where the core and the followers go.

mod dot;
mod edge_list;
mod layout;
#[cfg(test)]
mod tests;

use std::path::Path;

use itertools::Itertools;

pub use layout::{Cliques, CoreLayout, Role};

use crate::circuit::bits;
use crate::{Error, Result, files, limits};

/// A set of nodes, one bit for each.
type NodeSet = u64;

fn members(set: NodeSet) -> impl Iterator<Item = usize> + Clone {
    let without_lowest = |&set: &NodeSet| Some(set & set.wrapping_sub(1));
    let shrinking = std::iter::successors(Some(set), without_lowest).take_while(|&set| set != 0);
    shrinking.map(|set| set.trailing_zeros() as usize)
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Network {
    /// What the user calls each node.
    pub names: Vec<String>,
    hears: Vec<NodeSet>,
}

/// The nodes and links of a file, as it names them.
struct Links {
    names: Vec<String>,
    hears: [NodeSet; limits::NODES],
}

impl Links {
    fn new() -> Self {
        Self { names: Vec::new(), hears: [0; limits::NODES] }
    }

    fn node(&mut self, name: &str) -> Result<NodeSet> {
        // "07" and "7" are one node.
        let name =
            name.parse::<u64>().map_or_else(|_| name.to_owned(), |number| number.to_string());
        let index = self.names.iter().position(|known| *known == name).unwrap_or(self.names.len());
        if index == limits::NODES {
            return Err(Error::input(format!(
                "node {name:?} is one past the limit of {} nodes",
                limits::NODES
            )));
        }
        if index == self.names.len() {
            self.names.push(name);
        }
        Ok(1 << index)
    }

    fn link(&mut self, senders: NodeSet, receivers: NodeSet, both_ways: bool) {
        members(receivers).for_each(|receiver| self.hears[receiver] |= senders & !(1 << receiver));
        if both_ways {
            self.link(receivers, senders, false);
        }
    }
}

impl Network {
    pub fn complete(nodes: usize) -> Self {
        let hears = (0..nodes).map(|node| bits::mask(nodes) & !(1 << node)).collect();
        Self { names: (0..nodes).map(|node| node.to_string()).collect(), hears }
    }

    /// Reads an edge list or a DOT file, told apart by their content.
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(&files::read_text(path)?).map_err(|error| error.at(path.display()))
    }

    pub fn parse(text: &str) -> Result<Self> {
        let links = if dot::recognises(text) { dot::parse(text)? } else { edge_list::parse(text)? };
        if links.names.len() < 2 {
            return Err(Error::input("there are no links")
                .with_help("write one link on each line, as in `0 1`"));
        }
        // Numbers from 0 are node numbers, so a gap is a node without links. Other names are sorted.
        let numbers: Option<Vec<usize>> =
            links.names.iter().map(|name| name.parse().ok()).collect();
        let names = match numbers.and_then(|numbers| numbers.into_iter().minmax().into_option()) {
            Some((0, last)) if last < limits::NODES => Self::complete(last + 1).names,
            _ => links.names.iter().cloned().sorted_by_key(|name| natural_order(name)).collect(),
        };
        let number_of =
            |read: usize| names.iter().position(|name| *name == links.names[read]).unwrap_or(0);
        let mut hears = vec![0; names.len()];
        for read in 0..links.names.len() {
            hears[number_of(read)] =
                members(links.hears[read]).map(|sender| 1 << number_of(sender)).sum();
        }
        Ok(Self { names, hears })
    }

    pub fn nodes(&self) -> usize {
        self.names.len()
    }

    pub fn is_complete(&self) -> bool {
        self.hears.iter().all(|heard| heard.count_ones() as usize == self.nodes() - 1)
    }
}

/// Puts "n2" before "n10".
fn natural_order(name: &str) -> (String, usize, String) {
    let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
    (stem.to_owned(), name.len(), name.to_owned())
}
