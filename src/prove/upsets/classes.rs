//! What the sweep finds out about a bit.

use std::fmt;

use serde::Serialize;

use crate::board::isolation::{Harm, Suspects, Trusted};
use crate::netlist::TileAt;
use crate::netlist::ice40::ConfigBit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BitClass {
    Harmless,
    /// To this node and its outgoing wires.
    Confined(usize),
    Trusted(Trusted),
    TwoNodes,
    /// The database does not say what it does.
    Unexplained,
}

impl BitClass {
    pub fn of(harm: Harm) -> Self {
        match (harm.trusted, harm.suspects.nodes().next()) {
            _ if harm.suspects == Suspects::NONE => Self::TwoNodes,
            (Some(part), _) => Self::Trusted(part),
            (None, Some(node)) => Self::Confined(node),
            (None, None) => Self::Harmless,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum FlipEffect {
    /// It touches nothing that is in use.
    Nothing,
    ChangesCell,
    /// Cuts a part of a net off, which then floats or takes another source.
    OpensNet,
    /// Gives a net a second driver, or a spare input a first.
    JoinsNets,
}

#[derive(Clone, Copy, Debug)]
pub struct SweptBit {
    pub tile: TileAt,
    pub bit: ConfigBit,
    pub class: BitClass,
    pub effect: FlipEffect,
    /// The cells whose nets it opens or joins, or the cell that it changes.
    pub cells: [Option<usize>; 2],
    /// The multiplexer that it is part of, by its number in the database.
    pub multiplexer: Option<usize>,
}

impl fmt::Display for SweptBit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} of tile {}", self.bit, self.tile)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct ClassCounts {
    pub harmless: usize,
    pub confined: usize,
    pub clock: usize,
    pub tick: usize,
    pub demo: usize,
    pub two_nodes: usize,
    pub unexplained: usize,
}

impl ClassCounts {
    pub fn of(bits: &[SweptBit]) -> Self {
        let mut counts = Self::default();
        for bit in bits {
            *match bit.class {
                BitClass::Harmless => &mut counts.harmless,
                BitClass::Confined(_) => &mut counts.confined,
                BitClass::Trusted(Trusted::Clock) => &mut counts.clock,
                BitClass::Trusted(Trusted::Tick) => &mut counts.tick,
                BitClass::Trusted(Trusted::Demo) => &mut counts.demo,
                BitClass::TwoNodes => &mut counts.two_nodes,
                BitClass::Unexplained => &mut counts.unexplained,
            } += 1;
        }
        counts
    }
}
