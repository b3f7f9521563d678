//! The netlist that nextpnr has placed, joined to yosys's by the names of their nets.

use std::collections::HashMap;
use std::path::Path;

use super::json::{JsonCell, read_modules};
use super::names::{MappedSignal, NetNames, named_bits};
use super::site::TileAt;
use crate::Result;

/// A cell after placement.
#[derive(Clone)]
pub struct PlacedCell {
    pub name: String,
    pub kind: String,
    /// Its place on the chip.
    pub bel: String,
    /// The cell and output behind each input.
    pub inputs: Vec<(String, CellOutput)>,
    pub has_flip_flop: bool,
    /// Whether it is an iCE40 logic cell whose carry is in use.
    pub has_carry: bool,
    /// Whether it is an iCE40 logic cell that acts on the falling edge.
    pub inverts_clock: bool,
}

/// An output of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CellOutput {
    pub cell: usize,
    pub kind: OutputKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum OutputKind {
    FlipFlop,
    /// Of an iCE40 logic cell, whose carry reads only some of the inputs.
    Carry,
    Logic,
}

/// What became of a net of the Verilog.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    Constant(bool),
    Cell(CellOutput),
}

#[derive(Clone)]
pub struct Netlist {
    pub cells: Vec<PlacedCell>,
    names: NetNames,
    drivers: HashMap<MappedSignal, CellOutput>,
    /// The one name that nextpnr kept for the net on each output.
    nets: HashMap<CellOutput, String>,
}

impl Netlist {
    pub fn read(mapped: &Path, top: &str, placed: &Path) -> Result<Self> {
        let names = NetNames::new(&read_modules(mapped)?, top);
        let placed = read_modules(placed)?.into_values().next().unwrap_or_default();
        let mut by_number = HashMap::new();
        for (cell, stored) in placed.cells.values().enumerate() {
            for (port, net) in stored.nets("output") {
                by_number.insert(net, CellOutput { cell, kind: kind_of(stored, port) });
            }
        }
        let (mut drivers, mut nets) = (HashMap::new(), HashMap::new());
        for (name, bit) in named_bits(&placed) {
            let Some(&output) = bit.as_u64().and_then(|net| by_number.get(&net)) else { continue };
            // nextpnr renames a net that leaves the chip.
            let bare = name.trim_end_matches("$SB_IO_OUT").trim_end_matches("$TRELLIS_IO_OUT");
            drivers.extend(names.signals.get(bare).map(|&signal| (signal, output)));
            nets.insert(output, name);
        }
        let cell = |(name, stored): (&String, &JsonCell)| {
            let driven = |(port, net): (&str, u64)| Some((port.to_owned(), *by_number.get(&net)?));
            PlacedCell {
                name: name.clone(),
                kind: stored.r#type.clone(),
                bel: stored.attribute("NEXTPNR_BEL").unwrap_or_default().to_owned(),
                inputs: stored.nets("input").filter_map(driven).collect(),
                has_flip_flop: has_flip_flop(stored),
                has_carry: stored.has_flag("CARRY_ENABLE"),
                inverts_clock: stored.has_flag("NEG_CLK"),
            }
        };
        Ok(Self { cells: placed.cells.iter().map(cell).collect(), names, drivers, nets })
    }

    /// The path of the node's own module: `node_0`, or an instance below that inside a link's module.
    pub fn node_path(&self, node: usize) -> String {
        let (outer, suffix) = (format!("node_{node}"), format!("_node_{node}"));
        let below = format!("{outer}.");
        let instances = self.names.instances.iter();
        let mut inner = instances
            .filter(|(path, module)| path.starts_with(&below) && module.ends_with(&suffix));
        inner.next_back().map_or(outer, |(path, _)| path.clone())
    }

    /// Whether the node's module came through synthesis as a module.
    pub fn has_boundary(&self, node: usize) -> bool {
        self.names.instances.contains_key(&self.node_path(node))
    }

    /// Follows a net of the Verilog, such as `node_0.value[3]`, onto the chip.
    pub fn source(&self, name: &str) -> Option<Origin> {
        match self.names.signals.get(name)? {
            MappedSignal::Constant(value) => Some(Origin::Constant(*value)),
            net => self.drivers.get(net).copied().map(Origin::Cell),
        }
    }

    /// That of each cell, if all are placed.
    pub fn tiles(&self) -> Option<Vec<TileAt>> {
        self.cells.iter().map(PlacedCell::tile).collect()
    }

    pub fn net_name(&self, output: CellOutput) -> Option<&str> {
        self.nets.get(&output).map(String::as_str)
    }
}

impl PlacedCell {
    pub fn tile(&self) -> Option<TileAt> {
        TileAt::of_bel(&self.bel).map(|(tile, _)| tile)
    }

    /// The number at the end of its place, which tells the cells of one kind in a tile apart.
    pub fn slot(&self) -> u8 {
        self.bel.bytes().last().filter(u8::is_ascii_digit).map_or(0, |digit| digit - b'0')
    }

    pub fn input(&self, port: &str) -> Option<CellOutput> {
        self.inputs.iter().find(|(own, _)| own == port).map(|(_, source)| *source)
    }

    /// Whether it is an iCE40's LUT with its carry and flip-flop.
    pub fn is_logic_cell(&self) -> bool {
        self.kind == LOGIC_CELL
    }
}

const LOGIC_CELL: &str = "ICESTORM_LC";

fn has_flip_flop(cell: &JsonCell) -> bool {
    match cell.r#type.as_str() {
        LOGIC_CELL => cell.has_flag("DFF_ENABLE"),
        other => other == "TRELLIS_FF" || other.starts_with("DFF"),
    }
}

fn kind_of(cell: &JsonCell, output: &str) -> OutputKind {
    match (cell.r#type.as_str(), output) {
        (LOGIC_CELL, "COUT") => OutputKind::Carry,
        (_, "O" | "Q") if has_flip_flop(cell) => OutputKind::FlipFlop,
        _ => OutputKind::Logic,
    }
}
