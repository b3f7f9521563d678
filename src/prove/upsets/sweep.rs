//! Flips every bit of every tile on paper.
//!
//! A multiplexer is a buffer that works in one direction. Taking a new source only loads that source,
//! but a wire with two drivers corrupts both of their nets, and an undriven source drives anything.

use std::collections::HashMap;

use itertools::iproduct;

use super::circuitry::{CellSite, Circuitry};
use super::classes::{BitClass, FlipEffect, SweptBit};
use crate::board::isolation::{Harm, Isolation, Trusted};
use crate::netlist::TileAt;
use crate::netlist::ice40::{ChipDatabase, ConfigBit, Configuration, Selection, WireRole};

/// What a flip does, to whom, and the cells behind the nets. `None` if that is not known.
type Consequence = Option<(FlipEffect, Harm, [Option<usize>; 2])>;

/// Every bit, by tile, row and column.
pub fn sweep(database: &ChipDatabase, bits: &Configuration, chip: &Isolation) -> Vec<SweptBit> {
    let circuitry = Circuitry::new(database, bits, chip);
    let mut swept = Vec::new();
    let mut starts = HashMap::new();
    for (&tile, kind) in &database.tiles {
        let Some(grid) = database.kinds.get(kind) else { continue };
        let start = swept.len();
        starts.insert(tile, (start, grid.columns));
        swept.extend(iproduct!(0..grid.rows, 0..grid.columns).map(|(row, column)| SweptBit {
            tile,
            bit: ConfigBit { row, column },
            class: BitClass::Unexplained,
            effect: FlipEffect::Nothing,
            cells: [None; 2],
            multiplexer: None,
        }));
        for (function, own) in &grid.functions {
            let consequence = of_function(&circuitry, tile, kind, function);
            own.iter()
                .for_each(|&bit| note(&mut swept, (start, grid.columns), bit, consequence, None));
        }
    }
    for (number, multiplexer) in database.multiplexers.iter().enumerate() {
        let Some(&start) = starts.get(&multiplexer.tile) else { continue };
        for (place, &bit) in database.bits_of(multiplexer).iter().enumerate() {
            note(&mut swept, start, bit, of_multiplexer(&circuitry, number, place), Some(number));
        }
    }
    swept
}

fn note(
    swept: &mut [SweptBit],
    (start, columns): (usize, u8),
    bit: ConfigBit,
    consequence: Consequence,
    multiplexer: Option<usize>,
) {
    let at = start + usize::from(bit.row) * usize::from(columns) + usize::from(bit.column);
    if let (Some(swept), Some((effect, harm, cells))) = (swept.get_mut(at), consequence) {
        let effect = if harm == Harm::NOTHING { FlipEffect::Nothing } else { effect };
        *swept = SweptBit { class: BitClass::of(harm), effect, cells, multiplexer, ..*swept };
    }
}

fn of_multiplexer(circuitry: &Circuitry, number: usize, place: usize) -> Consequence {
    let database = circuitry.database;
    let (multiplexer, pattern) = (&database.multiplexers[number], circuitry.patterns[number]);
    let target = multiplexer.target;
    let own = circuitry.driver(target);
    if database.selection(multiplexer, pattern) != Selection::Off {
        return Some((FlipEffect::OpensNet, circuitry.corrupted(target), [own, None]));
    }
    let source = match database.selection(multiplexer, pattern ^ 1 << place) {
        Selection::Off => return Some((FlipEffect::Nothing, Harm::NOTHING, [None; 2])),
        Selection::From(source) => Some(source),
        Selection::Unknown => None,
    };
    let harm = match circuitry.is_live(target) {
        true => source
            .iter()
            .fold(circuitry.shorted(target), |harm, &source| harm.and(circuitry.shorted(source))),
        false => circuitry.corrupted(target),
    };
    // Such a wire may start the PLL, or load the chip afresh.
    let wakes_hard_block = database.wires[target].role == WireRole::FabricOut
        && !database.global_inputs.contains_key(&multiplexer.tile);
    if harm == Harm::NOTHING && (source.is_none() || wakes_hard_block) {
        return None;
    }
    let other = source.and_then(|source| match database.wires[source].role {
        WireRole::Cascade(slot) => circuitry.cell(multiplexer.tile, CellSite::Logic(slot)),
        _ => circuitry.driver(source),
    });
    // A spare input has no net, so the cells that read it stand in.
    let readers = circuitry.readers_of(target);
    let cells = [own.or(readers.first().copied()), other.or(readers.last().copied())];
    Some((FlipEffect::JoinsNets, harm, cells))
}

/// A bit that is no part of a multiplexer, by the name that the database gives it.
fn of_function(circuitry: &Circuitry, tile: TileAt, kind: &str, function: &str) -> Consequence {
    let database = circuitry.database;
    let number = || function.rsplit_once('_')?.1.parse::<u8>().ok();
    let changes = |cells: &[usize]| {
        let named = [cells.first().copied(), cells.get(1..).and_then(<[_]>::last).copied()];
        Some((FlipEffect::ChangesCell, circuitry.blame.on_cells(cells), named))
    };
    match (kind, function.split(['.', '_']).next()?) {
        (_, "ColBufCtrl") => {
            // The database names these bits in every tile, though only some have the buffers.
            (database.column_buffers.get(&tile) == Some(&tile)).then_some(())?;
            let network = database.global(number()?)?;
            let served = |other| database.column_buffers.get(&other) == Some(&tile);
            let harm = circuitry.cut_off(network, served);
            Some((FlipEffect::OpensNet, harm, [circuitry.driver(network), None]))
        }
        ("logic", "LC") => {
            let cell = circuitry.cell(tile, CellSite::Logic(number()?));
            Some((FlipEffect::ChangesCell, circuitry.cell_changed(tile, number()?), [cell, None]))
        }
        ("logic", "NegClk") => changes(&circuitry.flip_flops(tile)),
        ("logic", "CarryInSet") => {
            let harm = circuitry.corrupted(database.port(tile, WireRole::CarryIn)?);
            Some((FlipEffect::ChangesCell, harm, [circuitry.cell(tile, CellSite::Logic(0)), None]))
        }
        ("io", "IOB" | "NegClk" | "Icegate" | "IoCtrl") => {
            let controlled = database.pad_controls.iter().filter(|(_, holder)| *holder == tile);
            let tiles = controlled.map(|(pads, _)| *pads).chain([tile]);
            changes(&tiles.flat_map(|tile| circuitry.pads(tile)).collect::<Vec<_>>())
        }
        // A PLL that comes on takes over pads and global networks, so it counts as part of the clock.
        ("io", "PLL") => {
            Some((FlipEffect::ChangesCell, Harm::to_trusted(Trusted::Clock), [None; 2]))
        }
        // Synthesis is told to use no RAM, so nothing reads one.
        ("ramb" | "ramt", "NegClk" | "RamConfig" | "RamCascade") => changes(&[]),
        _ => None,
    }
}
