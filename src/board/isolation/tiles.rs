//! Whose cells each tile holds. The cells of a tile share clock, enable and reset lines, so one
//! configuration bit can stop them all.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::cells::Isolation;
use crate::netlist::TileAt;

#[derive(Serialize, Deserialize)]
pub struct FloorPlan {
    /// On the iCE40 every cell counts. Elsewhere the placers let us keep only flip-flops apart.
    pub flip_flops_only: bool,
    /// Those that hold any cell that counts.
    pub tiles: Vec<PlannedTile>,
}

#[derive(Serialize, Deserialize)]
pub struct PlannedTile {
    #[serde(flatten)]
    pub at: TileAt,
    /// None if it holds only cells of the demo.
    pub nodes: BTreeSet<usize>,
}

impl FloorPlan {
    pub fn of(chip: &Isolation) -> Self {
        let cells = &chip.netlist.cells;
        let flip_flops_only = !cells.iter().any(|cell| cell.is_logic_cell());
        let mut tiles: BTreeMap<TileAt, BTreeSet<usize>> = BTreeMap::new();
        for (index, cell) in cells.iter().enumerate() {
            if let Some(at) = cell.tile().filter(|_| cell.is_logic_cell() || cell.has_flip_flop) {
                tiles.entry(at).or_default().extend(chip.owners.get(&index));
            }
        }
        let tiles = tiles.into_iter().map(|(at, nodes)| PlannedTile { at, nodes }).collect();
        Self { flip_flops_only, tiles }
    }

    /// The tiles of more than one node.
    pub fn shared(&self) -> impl Iterator<Item = TileAt> {
        self.tiles.iter().filter(|tile| tile.nodes.len() > 1).map(|tile| tile.at)
    }

    /// What no tile should hold of two nodes.
    pub fn kept_apart(&self) -> &'static str {
        if self.flip_flops_only { "flip-flops" } else { "cells" }
    }
}
