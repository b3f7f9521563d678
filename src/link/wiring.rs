//! The choice among the links.

use serde::Serialize;

use super::free::FreeLink;
use super::nodes::RoundNodes;
use super::serial::SerialLink;
use crate::{Error, Result};

/// How nodes are connected.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Link {
    /// A wire for each bit, and a common `tick`.
    #[default]
    Parallel,
    /// One wire from each node, and a common pulse.
    Serial,
    /// Two wires from each node, and nothing in common: each has its own clock.
    Free,
}

/// A link, fitted to some nodes. In `report.json` this is `link`.
#[derive(Clone, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Wiring {
    Parallel,
    Serial(SerialLink),
    Free(FreeLink),
}

impl Wiring {
    /// `period` is the clock cycles of a round.
    pub fn new(link: Link, period: Option<u64>, nodes: &RoundNodes) -> Result<Self> {
        match (link, period) {
            (Link::Free, _) => FreeLink::new(nodes, period).map(Self::Free),
            (_, Some(period)) => Err(Error::input(format!(
                "`.period({period})` is only for `.link(Link::Free)`: on other links a round \
                 lasts from one common pulse to the next"
            ))),
            (Link::Serial, None) => SerialLink::new(nodes).map(Self::Serial),
            (Link::Parallel, None) => Ok(Self::Parallel),
        }
    }

    /// The modules that follow the nodes' own in the Verilog file.
    pub fn verilog(&self) -> String {
        match self {
            Self::Parallel => String::new(),
            Self::Serial(link) => link.verilog(),
            Self::Free(link) => link.verilog(),
        }
    }
}
