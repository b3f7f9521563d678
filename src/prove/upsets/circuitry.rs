//! The nets that a bitstream makes, and the harm of breaking each at any wire.
//!
//! All wiring is read from the bits. The placed netlist only tells whose cell is in each place.

use std::collections::HashMap;

use crate::board::isolation::{Blame, Harm, Isolation, Party, Trusted};
use crate::netlist::ice40::{ChipDatabase, Configuration, Selection, WireId, WireRole};
use crate::netlist::{PlacedCell, TileAt};

/// A place for a cell in a tile.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum CellSite {
    Logic(u8),
    Pad(u8),
    GlobalBuffer,
}

struct LiveNet {
    driver: Option<usize>,
    party: Party,
    /// Each cell once for each input by which it reads the net.
    readers: Vec<usize>,
    harm: Harm,
}

pub struct Circuitry<'a> {
    pub database: &'a ChipDatabase,
    pub blame: Blame,
    /// The present bits of each multiplexer.
    pub patterns: Vec<u8>,
    cells: &'a [PlacedCell],
    sites: HashMap<(TileAt, CellSite), usize>,
    /// For each wire, those that it drives, with the tile of the multiplexer.
    driven: Vec<Vec<(WireId, TileAt)>>,
    nets: Vec<LiveNet>,
    net_on: Vec<Option<usize>>,
}

impl<'a> Circuitry<'a> {
    pub fn new(database: &'a ChipDatabase, bits: &Configuration, chip: &'a Isolation) -> Self {
        let (cells, wires) = (&chip.netlist.cells, database.wires.len());
        let sites = cells.iter().enumerate().filter_map(|(index, cell)| Some((site(cell)?, index)));
        let mut circuitry = Self {
            database,
            blame: Blame::new(chip),
            patterns: Vec::new(),
            cells,
            sites: sites.collect(),
            driven: vec![Vec::new(); wires],
            nets: Vec::new(),
            net_on: vec![None; wires],
        };
        let mut has_source = vec![false; wires];
        for multiplexer in &database.multiplexers {
            let (tile, target) = (multiplexer.tile, multiplexer.target);
            let set = database.bits_of(multiplexer).iter().rev().map(|&bit| bits.get(tile, bit));
            let pattern = set.fold(0, |pattern, bit| pattern << 1 | u8::from(bit));
            circuitry.patterns.push(pattern);
            let Selection::From(source) = database.selection(multiplexer, pattern) else {
                continue;
            };
            circuitry.driven[source].push((target, tile));
            has_source[target] = true;
            // nextpnr may route through a spare LUT, which is then a wire like any other.
            if let Some(output) = circuitry.spare_lut_behind(target) {
                circuitry.driven[target].push((output, tile));
                has_source[output] = true;
            }
        }
        for root in (0..wires).filter(|&wire| !has_source[wire]) {
            if !circuitry.driven[root].is_empty() {
                circuitry.add_net(root);
            }
        }
        circuitry
    }

    fn add_net(&mut self, root: WireId) {
        let wire = &self.database.wires[root];
        let (driver, otherwise) = match wire.role {
            WireRole::CellOutput(slot) | WireRole::CarryOut(slot) | WireRole::Cascade(slot) => {
                (self.cell(wire.tile, CellSite::Logic(slot)), Party::Constant)
            }
            WireRole::FromPad(slot) => (self.cell(wire.tile, CellSite::Pad(slot)), Party::Constant),
            WireRole::Global(network) => {
                let input = self.database.global_inputs.iter().find(|(_, own)| **own == network);
                let buffer = input.and_then(|(&tile, _)| self.cell(tile, CellSite::GlobalBuffer));
                (buffer, Party::Trusted(Trusted::Clock))
            }
            _ => (None, Party::Constant),
        };
        let party = driver.map_or(otherwise, |cell| self.blame.parties[cell]);
        for wire in self.downstream(vec![root]) {
            self.net_on[wire] = Some(self.nets.len());
        }
        let readers = self.readers_from(vec![root]);
        let harm = self.blame.on_net(party, &readers, &readers, false);
        self.nets.push(LiveNet { driver, party, readers, harm });
    }

    pub fn cell(&self, tile: TileAt, site: CellSite) -> Option<usize> {
        self.sites.get(&(tile, site)).copied()
    }

    pub fn is_live(&self, wire: WireId) -> bool {
        self.net_on[wire].is_some()
    }

    /// The cell that drives the net on a wire.
    pub fn driver(&self, wire: WireId) -> Option<usize> {
        self.nets[self.net_on[wire]?].driver
    }

    /// The wire fights another driver. How far back that reaches is not known, so the whole net fails.
    pub fn shorted(&self, wire: WireId) -> Harm {
        let own = &self.database.wires[wire];
        match (self.net_on[wire], own.role) {
            (_, WireRole::Cascade(slot)) => self.cell_changed(own.tile, slot),
            (net, _) => net.map_or(Harm::NOTHING, |net| self.nets[net].harm),
        }
    }

    /// The wire carries anything at all, and hands it on.
    pub fn corrupted(&self, wire: WireId) -> Harm {
        let role = self.database.wires[wire].role;
        let leaves_tile = |&wire: &WireId| {
            matches!(self.database.wires[wire].role, WireRole::CellOutput(_) | WireRole::FabricOut)
        };
        let in_tile =
            !matches!(role, WireRole::ShortSpan | WireRole::LongSpan | WireRole::Global(_))
                && !self.downstream(vec![wire]).iter().any(leaves_tile);
        match (self.net_on[wire], self.spare_lut_behind(wire)) {
            (Some(net), _) => self.part_of(net, vec![wire], in_tile),
            (None, Some(output)) => self.corrupted(output),
            (None, None) => self.blame.on_cells(&self.readers_of(wire)),
        }
    }

    /// A wire no longer reaches the multiplexers of some tiles.
    pub fn cut_off(&self, wire: WireId, is_cut: impl Fn(TileAt) -> bool) -> Harm {
        let lost =
            self.driven[wire].iter().filter(|(_, tile)| is_cut(*tile)).map(|(wire, _)| *wire);
        self.net_on[wire].map_or(Harm::NOTHING, |net| self.part_of(net, lost.collect(), false))
    }

    /// A logic cell computes anything at all.
    pub fn cell_changed(&self, tile: TileAt, slot: u8) -> Harm {
        let cell = self.cell(tile, CellSite::Logic(slot));
        match cell.filter(|&cell| self.blame.parties[cell] != Party::Constant) {
            Some(cell) => self.blame.on_cells(&[cell]),
            None => {
                let output = self.database.port(tile, WireRole::CellOutput(slot));
                output.map_or(Harm::NOTHING, |output| self.corrupted(output))
            }
        }
    }

    pub fn pads(&self, tile: TileAt) -> Vec<usize> {
        (0..2).filter_map(|slot| self.cell(tile, CellSite::Pad(slot))).collect()
    }

    pub fn flip_flops(&self, tile: TileAt) -> Vec<usize> {
        let cells = (0..8).filter_map(|slot| self.cell(tile, CellSite::Logic(slot)));
        cells.filter(|&cell| self.cells[cell].has_flip_flop).collect()
    }

    fn part_of(&self, net: usize, wires: Vec<WireId>, in_tile: bool) -> Harm {
        let LiveNet { party, readers, .. } = &self.nets[net];
        self.blame.on_net(*party, readers, &self.readers_from(wires), in_tile)
    }

    /// These wires, and all that they drive.
    fn downstream(&self, mut wires: Vec<WireId>) -> Vec<WireId> {
        let mut next = 0;
        // The limit ends a ring, which only a spoilt bitstream has.
        while next < wires.len().min(self.driven.len()) {
            wires.extend(self.driven[wires[next]].iter().map(|(wire, _)| wire));
            next += 1;
        }
        wires
    }

    fn readers_from(&self, wires: Vec<WireId>) -> Vec<usize> {
        self.downstream(wires).into_iter().flat_map(|wire| self.readers_of(wire)).collect()
    }

    /// The cells that have a port on this very wire.
    pub fn readers_of(&self, wire: WireId) -> Vec<usize> {
        let (tile, role) = (self.database.wires[wire].tile, self.database.wires[wire].role);
        let carrying = |slot| {
            self.cell(tile, CellSite::Logic(slot)).filter(|&cell| self.cells[cell].has_carry)
        };
        Vec::from_iter(match role {
            WireRole::Clock | WireRole::Enable | WireRole::Reset => return self.flip_flops(tile),
            WireRole::PadControl => return self.pads(tile),
            WireRole::LutInput(slot, _) => self.cell(tile, CellSite::Logic(slot)),
            WireRole::CarryIn => carrying(0),
            WireRole::CarryOut(slot) => carrying(slot + 1),
            WireRole::ToPad(slot) | WireRole::PadEnable(slot) => {
                self.cell(tile, CellSite::Pad(slot))
            }
            WireRole::FabricOut => self.cell(tile, CellSite::GlobalBuffer),
            _ => None,
        })
    }

    /// If the wire is an input of a LUT that no cell takes, that LUT's output.
    fn spare_lut_behind(&self, wire: WireId) -> Option<WireId> {
        let wire = &self.database.wires[wire];
        let WireRole::LutInput(slot, _) = wire.role else { return None };
        let is_spare = self.cell(wire.tile, CellSite::Logic(slot)).is_none();
        self.database.port(wire.tile, WireRole::CellOutput(slot)).filter(|_| is_spare)
    }
}

fn site(cell: &PlacedCell) -> Option<(TileAt, CellSite)> {
    let site = match cell.kind.as_str() {
        "SB_IO" => CellSite::Pad(cell.slot()),
        "SB_GB" => CellSite::GlobalBuffer,
        _ if cell.is_logic_cell() => CellSite::Logic(cell.slot()),
        _ => return None,
    };
    Some((cell.tile()?, site))
}
