//! What a user asks for.

use std::path::PathBuf;

use crate::counters::Preference;
use crate::link::Link;

/// The wishes from which [`Design::new`](super::Design::new) makes a counter.
///
/// The default is 4 nodes that count modulo 16 and survive one faulty node. Each method stands for
/// the command-line flag of the same name.
#[derive(Clone, Debug, Default)]
pub struct Request {
    pub(crate) nodes: Option<usize>,
    pub(crate) faults: Option<usize>,
    pub(crate) states: Option<usize>,
    pub(crate) size: Size,
    pub(crate) counter: Option<String>,
    pub(crate) table: Option<PathBuf>,
    pub(crate) topology: Option<PathBuf>,
    pub(crate) prefer: Preference,
    pub(crate) name: Option<String>,
    pub(crate) enables: Vec<u128>,
    pub(crate) tdma: bool,
    pub(crate) link: Link,
    pub(crate) period: Option<u64>,
}

#[derive(Clone, Copy, Debug)]
pub enum Size {
    Bits(usize),
    Modulus(u128),
}

impl Default for Size {
    fn default() -> Self {
        Self::Bits(4)
    }
}

impl Request {
    /// The number of nodes, at most 64. A table or a topology otherwise brings its own.
    pub fn nodes(self, nodes: usize) -> Self {
        Self { nodes: Some(nodes), ..self }
    }

    /// How many nodes may be faulty: fewer than a third of them.
    pub fn faults(self, faults: usize) -> Self {
        Self { faults: Some(faults), ..self }
    }

    /// Counts modulo 2^`bits`, for 1 to 64 bits.
    pub fn bits(self, bits: usize) -> Self {
        Self { size: Size::Bits(bits), ..self }
    }

    /// Counts from 0 to `modulus` − 1, for a modulus from 2 to 2^64.
    pub fn modulus(self, modulus: u128) -> Self {
        Self { size: Size::Modulus(modulus), ..self }
    }

    /// The construction, by its name on the command line, such as `"chain"` or `"wide"`.
    pub fn counter(self, name: &str) -> Self {
        Self { counter: Some(name.to_owned()), ..self }
    }

    /// Uses the 2-counter in this file, once it is verified, and not one from the catalogue.
    pub fn table(self, file: impl Into<PathBuf>) -> Self {
        Self { table: Some(file.into()), ..self }
    }

    /// Uses only the links in this edge list or DOT file.
    pub fn topology(self, file: impl Into<PathBuf>) -> Self {
        Self { topology: Some(file.into()), ..self }
    }

    /// How the nodes are connected.
    pub fn link(self, link: Link) -> Self {
        Self { link, ..self }
    }

    /// The clock cycles of a round, with [`Link::Free`].
    pub fn period(self, cycles: u64) -> Self {
        Self { period: Some(cycles), ..self }
    }

    /// The name of the top Verilog module, and the prefix of all others.
    pub fn name(self, name: &str) -> Self {
        Self { name: Some(name.to_owned()), ..self }
    }
}
