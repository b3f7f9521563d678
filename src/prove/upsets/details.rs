//! The figures and lists of this level, as `report.json` has them.

use std::collections::HashMap;

use itertools::Itertools;
use serde::Serialize;

use super::baselines::SweptBuild;
use super::classes::{BitClass, ClassCounts, FlipEffect, SweptBit};
use super::flips::FlippedBit;
use crate::board::isolation::FloorPlan;
use crate::netlist::ice40::ChipDatabase;
use crate::netlist::{CellOutput, OutputKind, TileAt};

#[derive(Serialize)]
pub struct SweepDetails {
    /// The bitstream that ships, and then those that it is compared with.
    pub builds: Vec<BuildCounts>,
    /// The bits of the one that ships that can corrupt two nodes.
    pub remaining: Vec<RemainingBit>,
    pub unexplained: Vec<UnexplainedBits>,
    /// Bits of configuration memory that lie in no tile. They are not swept.
    pub outside_tiles: Option<usize>,
}

#[derive(Serialize)]
pub struct BuildCounts {
    pub build: &'static str,
    pub shared_tiles: usize,
    #[serde(flatten)]
    pub counts: ClassCounts,
}

#[derive(Serialize)]
pub struct RemainingBit {
    #[serde(flatten)]
    pub tile: TileAt,
    pub bit: String,
    pub effect: FlipEffect,
    /// The wire that its multiplexer drives, if it is part of one.
    pub wire: Option<String>,
    pub nets: Vec<String>,
    /// Whether really flipping it stopped the nodes in simulation, if that was tried.
    pub stopped: Option<bool>,
}

/// The same bits in each of some tiles of one kind.
#[derive(Serialize)]
pub struct UnexplainedBits {
    pub kind: String,
    pub tiles: String,
    pub bits: String,
}

impl BuildCounts {
    pub fn new(build: &'static str, swept: &SweptBuild) -> Self {
        let shared_tiles = FloorPlan::of(&swept.chip).shared().count();
        Self { build, shared_tiles, counts: ClassCounts::of(&swept.swept) }
    }
}

pub fn remaining(
    database: &ChipDatabase,
    build: &SweptBuild,
    flipped: &[FlippedBit],
) -> Vec<RemainingBit> {
    let netlist = &build.chip.netlist;
    let tried: HashMap<_, _> =
        flipped.iter().map(|it| ((it.bit.tile, it.bit.bit), it.stopped)).collect();
    let net_of = |&cell: &usize| {
        let kinds = [OutputKind::FlipFlop, OutputKind::Logic, OutputKind::Carry].into_iter();
        let mut names = kinds.filter_map(|kind| netlist.net_name(CellOutput { cell, kind }));
        names.next().unwrap_or(&netlist.cells[cell].name).to_owned()
    };
    let described = |bit: &SweptBit| RemainingBit {
        tile: bit.tile,
        bit: bit.bit.to_string(),
        effect: bit.effect,
        wire: bit
            .multiplexer
            .map(|number| database.wire_name(database.multiplexers[number].target)),
        nets: bit.cells.iter().flatten().dedup().map(net_of).collect(),
        stopped: tried.get(&(bit.tile, bit.bit)).copied(),
    };
    build.swept.iter().filter(|bit| bit.class == BitClass::TwoNodes).map(described).collect()
}

pub fn unexplained(database: &ChipDatabase, swept: &[SweptBit]) -> Vec<UnexplainedBits> {
    let by_tile =
        swept.iter().filter(|bit| bit.class == BitClass::Unexplained).chunk_by(|it| it.tile);
    let alike = by_tile.into_iter().map(|(tile, bits)| {
        ((&database.tiles[&tile], bits.map(|bit| bit.bit).collect_vec()), tile)
    });
    let groups = alike.into_group_map().into_iter().sorted();
    let group = |((kind, bits), tiles): ((&String, Vec<_>), Vec<TileAt>)| UnexplainedBits {
        kind: kind.clone(),
        tiles: tiles.iter().join(" "),
        bits: bits.iter().join(" "),
    };
    groups.map(group).collect()
}
