//! The nodes and links of a file as it names them, and how they get their numbers.

use itertools::Itertools;

use super::arrow::Way;
use super::graph::{Network, NodeSet, members};
use crate::{Error, Result, limits};

pub struct Links {
    names: Vec<String>,
    hears: [NodeSet; limits::NODES],
    /// Whether the format declares each node, so that a gap in the numbers is none.
    pub lists_all_nodes: bool,
    pub warnings: Vec<String>,
}

/// For `map_err`.
pub fn at_line(line: impl std::fmt::Display) -> impl FnOnce(Error) -> Error {
    move |error| error.at(format_args!("line {line}"))
}

/// "07" and "7" are one node, and a name is one line of text.
pub fn plain_name(name: &str) -> String {
    name.parse::<u64>().map_or_else(|_| name.replace(char::is_control, " "), |n| n.to_string())
}

pub fn past_the_limit(name: &str) -> Error {
    Error::input(format!("node {name:?} is one past the limit of {} nodes", limits::NODES))
}

impl Links {
    pub fn new() -> Self {
        let hears = [0; limits::NODES];
        Self { names: Vec::new(), hears, lists_all_nodes: false, warnings: Vec::new() }
    }

    pub fn has(&self, name: &str) -> bool {
        self.names.contains(&plain_name(name))
    }

    pub fn name(&self, node: usize) -> &str {
        &self.names[node]
    }

    /// The node of this name, which is added if it is new.
    pub fn node(&mut self, name: &str) -> Result<usize> {
        let name = plain_name(name);
        match self.names.iter().position(|known| *known == name) {
            Some(node) => Ok(node),
            None if self.names.len() == limits::NODES => Err(past_the_limit(&name)),
            None => {
                self.names.push(name);
                Ok(self.names.len() - 1)
            }
        }
    }

    /// Adds a node that its file keeps apart from all before it.
    pub fn another_node(&mut self, name: &str) -> Result<usize> {
        if self.has(name) {
            let cause = format!("two different nodes are both called {}", plain_name(name));
            return Err(Error::input(cause).with_help("spell each node in one way"));
        }
        self.node(name)
    }

    pub fn link(&mut self, first: usize, second: usize, way: Way) {
        if first != second {
            self.hears[second] |= NodeSet::from(way != Way::Back) << first;
            self.hears[first] |= NodeSet::from(way != Way::Forward) << second;
        }
    }

    /// Numbers from 0 are node numbers, so a gap is a node without links. Other names are sorted.
    pub fn numbered(self) -> Result<Network> {
        if self.names.len() < 2 {
            return Err(Error::input("there are no links")
                .with_help("write one link on each line, as in `0 1`"));
        }
        let numbers: Option<Vec<usize>> = self.names.iter().map(|name| name.parse().ok()).collect();
        let names = match numbers.and_then(|numbers| numbers.into_iter().minmax().into_option()) {
            Some((0, last)) if last < limits::NODES && !self.lists_all_nodes => {
                Network::complete(last + 1).names
            }
            _ => self.names.iter().cloned().sorted_by_key(|name| natural_order(name)).collect(),
        };
        let number_of =
            |read: usize| names.iter().position(|name| *name == self.names[read]).unwrap_or(0);
        let mut hears = vec![0; names.len()];
        for read in 0..self.names.len() {
            hears[number_of(read)] =
                members(self.hears[read]).map(|sender| 1 << number_of(sender)).sum();
        }
        Ok(Network { names, warnings: self.warnings, hears })
    }
}

/// Puts "n2" before "n10".
fn natural_order(name: &str) -> (String, usize, String) {
    let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
    (stem.to_owned(), name.len(), name.to_owned())
}
