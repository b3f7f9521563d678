//! What the router must connect, and whom it would harm to short each net.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::board::isolation::{Blame, Party, Suspects};
use crate::board::placement::timing::{Connection, PathModel};
use crate::netlist::ice40::{ChipDatabase, WireId, WireRole};
use crate::netlist::{CellOutput, Netlist, OutputKind, PlacedCell, TileAt};

pub struct WantedNet {
    pub output: CellOutput,
    pub source: WireId,
    pub sinks: Vec<Sink>,
    pub suspects: Suspects,
}

pub struct Sink {
    /// Its number in the [`PathModel`].
    pub connection: usize,
    pub tile: TileAt,
    /// Any one of these will do, since a LUT's table can be permuted.
    pub wires: Vec<WireId>,
    /// The cell in the tile and its input, if this is the input of a LUT.
    pub lut_input: Option<(u8, u8)>,
    /// The node that it is in, unless that also drives the net. A wire that serves some of the
    /// inputs of two listeners would take both out of their tables, so each gets wires of its own.
    pub listener: Option<usize>,
}

/// Ports of hard blocks are left out, for nextpnr to route.
pub fn wanted(
    netlist: &Netlist,
    paths: &PathModel,
    blame: &Blame,
    database: &ChipDatabase,
) -> Vec<WantedNet> {
    let mut readers: BTreeMap<CellOutput, Vec<usize>> = BTreeMap::new();
    for (number, connection) in paths.connections.iter().enumerate() {
        readers.entry(connection.from).or_default().push(number);
    }
    let net = |(output, readers): (CellOutput, Vec<usize>)| {
        let (driver, party) = (&netlist.cells[output.cell], blame.parties[output.cell]);
        let listener = |cell: usize| match (party, blame.parties[cell]) {
            (Party::Node(sender) | Party::Link { sender, .. }, Party::Node(node)) => {
                (node != sender).then_some(node)
            }
            _ => None,
        };
        let sinks = readers.iter().filter_map(|&connection| {
            let Connection { to, port, .. } = &paths.connections[connection];
            sink(&netlist.cells[*to], port, connection, listener(*to), database)
        });
        let start = driver.tile()?;
        let cells = readers.iter().map(|&number| paths.connections[number].to).collect_vec();
        Some(WantedNet {
            output,
            source: source(driver, output.kind, database)?,
            sinks: sinks.sorted_by_key(|sink| (sink.listener, sink.tile.distance(start))).collect(),
            suspects: blame.on_net(party, &cells, &cells, false).suspects,
        })
    };
    readers.into_iter().filter_map(net).collect()
}

/// The output of each LUT in use that its neighbour could be made to read, and whom that would harm.
pub fn cascades(
    netlist: &Netlist,
    blame: &Blame,
    database: &ChipDatabase,
) -> impl Iterator<Item = (WireId, Suspects)> {
    let cells = netlist.cells.iter().enumerate().filter(|(_, cell)| cell.is_logic_cell());
    cells.filter_map(|(index, cell)| {
        let wire = database.port(cell.tile()?, WireRole::Cascade(cell.slot()))?;
        Some((wire, blame.on_cells(&[index]).suspects))
    })
}

fn source(cell: &PlacedCell, kind: OutputKind, database: &ChipDatabase) -> Option<WireId> {
    let role = match (cell.kind.as_str(), kind) {
        ("SB_GB", _) => return database.global_from(cell.tile()?),
        ("SB_IO", _) => WireRole::FromPad(cell.slot()),
        (_, OutputKind::Carry) => WireRole::CarryOut(cell.slot()),
        _ if cell.is_logic_cell() => WireRole::CellOutput(cell.slot()),
        _ => return None,
    };
    database.port(cell.tile()?, role)
}

fn sink(
    cell: &PlacedCell,
    port: &str,
    connection: usize,
    listener: Option<usize>,
    database: &ChipDatabase,
) -> Option<Sink> {
    let (tile, slot) = (cell.tile()?, cell.slot());
    let input = ["I0", "I1", "I2", "I3"].iter().position(|name| *name == port);
    let input = input.filter(|_| cell.is_logic_cell()).map(|input| input as u8);
    let lut = |pins: &[u8]| pins.iter().map(|&pin| WireRole::LutInput(slot, pin)).collect();
    let roles: Vec<_> = match (input, cell.kind.as_str(), port) {
        // The carry reads the two middle pins, alike.
        (Some(1 | 2), ..) if cell.has_carry => lut(&[1, 2]),
        (Some(input), ..) if cell.has_carry => lut(&[input]),
        (Some(_), ..) => lut(&[0, 1, 2, 3]),
        (_, "SB_GB", _) => vec![WireRole::FabricOut],
        (_, "SB_IO", "D_OUT_0") => vec![WireRole::ToPad(slot)],
        (_, "SB_IO", "OUTPUT_ENABLE") => vec![WireRole::PadEnable(slot)],
        _ if !cell.is_logic_cell() => return None,
        (.., "CLK") => vec![WireRole::Clock],
        (.., "CEN") => vec![WireRole::Enable],
        (.., "SR") => vec![WireRole::Reset],
        // Any other cell's carry input is the wire that its neighbour drives.
        (.., "CIN") if slot == 0 => vec![WireRole::CarryIn],
        _ => return None,
    };
    let wires = roles.into_iter().map(|role| database.port(tile, role)).collect::<Option<_>>()?;
    Some(Sink { connection, tile, wires, lut_input: input.map(|input| (slot, input)), listener })
}
