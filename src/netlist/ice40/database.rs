//! IceStorm's chip database: every wire, and the multiplexers by which one wire drives another.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use super::configuration::ConfigBit;
use super::wire::{ChipWire, WireId, WireRole};
use crate::netlist::site::TileAt;

#[derive(Default)]
pub struct ChipDatabase {
    pub wires: Vec<ChipWire>,
    pub multiplexers: Vec<Multiplexer>,
    /// The kind of each tile, such as `logic`.
    pub tiles: BTreeMap<TileAt, String>,
    pub kinds: HashMap<String, TileGrid>,
    /// The global network that each of eight edge tiles can drive.
    pub global_inputs: HashMap<TileAt, u8>,
    /// For each tile, the one whose buffers bring it the global networks.
    pub column_buffers: HashMap<TileAt, TileAt>,
    /// A tile with pads, and one that holds their input enables and pull-ups.
    pub pad_controls: Vec<(TileAt, TileAt)>,
    /// The pattern of bits for each choice of each multiplexer, and the wire that it takes.
    pub(super) choices: Vec<(u8, WireId)>,
    pub(super) bits: Vec<ConfigBit>,
    pub(super) ports: HashMap<(TileAt, WireRole), WireId>,
    pub(super) globals: HashMap<u8, WireId>,
}

/// The bits of one kind of tile.
#[derive(Default)]
pub struct TileGrid {
    pub columns: u8,
    pub rows: u8,
    /// The bits that are no part of a multiplexer, by their purpose.
    pub functions: Vec<(String, Vec<ConfigBit>)>,
}

/// Drives `target` from one of several wires, or leaves it alone. A span has several of these.
pub struct Multiplexer {
    pub tile: TileAt,
    pub target: WireId,
    pub(super) bits: Range<usize>,
    pub(super) choices: Range<usize>,
}

/// What a multiplexer does under some pattern of its bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    Off,
    From(WireId),
    /// It is switched on, and the database does not say to what.
    Unknown,
}

impl ChipDatabase {
    /// Bit i of a pattern is the value of the i-th of these.
    pub fn bits_of(&self, multiplexer: &Multiplexer) -> &[ConfigBit] {
        &self.bits[multiplexer.bits.clone()]
    }

    pub fn choices_of(&self, multiplexer: &Multiplexer) -> &[(u8, WireId)] {
        &self.choices[multiplexer.choices.clone()]
    }

    /// A multiplexer is off when all of its bits are clear, or the one that all its choices set.
    pub fn selection(&self, multiplexer: &Multiplexer, pattern: u8) -> Selection {
        if pattern == 0 {
            return Selection::Off;
        }
        let mut enable = u8::MAX;
        for &(own, source) in self.choices_of(multiplexer) {
            if own == pattern {
                return Selection::From(source);
            }
            enable &= own;
        }
        if enable != 0 && pattern & enable == 0 { Selection::Off } else { Selection::Unknown }
    }

    /// The wire on a port of a cell.
    pub fn port(&self, tile: TileAt, role: WireRole) -> Option<WireId> {
        self.ports.get(&(tile, role)).copied()
    }

    /// The network that the global buffer in this tile drives.
    pub fn global_from(&self, tile: TileAt) -> Option<WireId> {
        self.global(*self.global_inputs.get(&tile)?)
    }

    pub fn global(&self, number: u8) -> Option<WireId> {
        self.globals.get(&number).copied()
    }

    /// What nextpnr calls a wire.
    pub fn wire_name(&self, wire: WireId) -> String {
        format!("{}/{}", self.wires[wire].tile, self.wires[wire].name)
    }
}
