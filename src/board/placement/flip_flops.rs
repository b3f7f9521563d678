//! Keeps the flip-flops of different nodes in different tiles on ECP5 and Gowin.
//!
//! Their placers take a `BEL` attribute for a LUT or a flip-flop, but not for a carry chain, nor for
//! a flip-flop that they tie to one. So we pin the others. A chain starts at the first LUT of a
//! tile, and filling each node's tiles from there keeps the chains out of them.

use std::collections::{BTreeMap, BTreeSet};

use itertools::{Itertools, iproduct};

use super::nextpnr::Nextpnr;
use crate::Result;
use crate::board::isolation::Isolation;
use crate::netlist::{PlacedCell, TileAt};
use crate::tools::Ended;

/// A flip-flop, and the LUT beside it that feeds it.
type LutPair<'a> = (&'a PlacedCell, Option<&'a PlacedCell>);

/// `None` if nextpnr did not take the places.
pub fn pin_apart(nextpnr: &Nextpnr, draft: &Isolation, top: &str) -> Result<Option<Ended>> {
    let cells = &draft.netlist.cells;
    let mut groups: BTreeMap<(TileAt, usize), Vec<LutPair>> = BTreeMap::new();
    for (cell, &node) in draft.owners.iter().map(|(&cell, node)| (&cells[cell], node)) {
        let Some(tile) = cell.tile().filter(|_| cell.has_flip_flop) else { continue };
        let feeder = cell.input("DI").or(cell.input("D")).map(|output| &cells[output.cell]);
        let feeder = feeder.filter(|lut| lut.tile() == Some(tile) && !lut.has_flip_flop);
        let feeder = feeder.filter(|lut| position(lut) == position(cell));
        if !feeder.is_some_and(|lut| lut.kind == "ALU" || lut.name.contains("$CCU2")) {
            groups.entry((tile, node)).or_default().push((cell, feeder));
        }
    }

    // Logic fills whole rows and columns, so the draft shows where there is more of it.
    let logic = cells.iter().filter(|cell| cell.has_flip_flop).filter_map(PlacedCell::tile);
    let (columns, rows): (BTreeSet<_>, BTreeSet<_>) = logic.map(|tile| (tile.x, tile.y)).unzip();
    let tiles = iproduct!(&columns, &rows).map(|(&x, &y)| TileAt { x, y });
    let drafted: BTreeSet<_> = groups.keys().map(|(tile, _)| *tile).collect();
    let mut free = tiles.filter(|tile| !drafted.contains(tile)).collect_vec();

    let mut mapped = nextpnr.mapped(top)?;
    let mut previous = None;
    for ((mut tile, _), pairs) in groups {
        if previous.replace(tile) == Some(tile) {
            let nearest = free.iter().position_min_by_key(|other| other.distance(tile));
            let Some(nearest) = nearest else { continue };
            tile = free.remove(nearest);
        }
        // The two flip-flops of a slice share their enable, so slices move whole.
        let slices = pairs.into_iter().into_group_map_by(|(flip_flop, _)| position(flip_flop) / 2);
        let slices = slices
            .into_iter()
            .sorted_by_key(|(slice, pairs)| (pairs.iter().all(|(_, lut)| lut.is_none()), *slice));
        for (slice, (_, pairs)) in (0..).zip(slices) {
            for cell in
                pairs.into_iter().flat_map(|(flip_flop, lut)| lut.into_iter().chain([flip_flop]))
            {
                mapped.mark_cell(&cell.name, "BEL", &moved(cell, tile, slice));
            }
        }
    }
    Ok(Some(nextpnr.constrained(&mapped)?).filter(Ended::succeeded))
}

/// Counts a tile's LUTs, or its flip-flops, from 0: `SLICEB.K1` on ECP5 and `LUT3` on Gowin are 3.
fn position(cell: &PlacedCell) -> u8 {
    let slice = cell.bel.split_once("SLICE").and_then(|(_, rest)| rest.bytes().next());
    2 * slice.map_or(0, |letter| letter.saturating_sub(b'A')) + cell.slot()
}

/// The like place in another slice.
fn moved(cell: &PlacedCell, TileAt { x, y }: TileAt, slice: u8) -> String {
    match cell.bel.split_once('.') {
        Some((_, place)) => format!("X{x}/Y{y}/SLICE{}.{place}", char::from(b'A' + slice)),
        None => {
            let kind = if cell.has_flip_flop { "DFF" } else { "LUT" };
            format!("X{x}Y{y}/{kind}{}", 2 * slice + cell.slot() % 2)
        }
    }
}
