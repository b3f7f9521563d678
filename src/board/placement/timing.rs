//! A rough timing model of the iCE40, which tells the connections that must stay short.

use crate::netlist::{CellOutput, Netlist, OutputKind, TileAt, inputs_first};

/// Picoseconds on an HX part. The others are slower, in about the same proportions.
const THROUGH_A_LUT: u32 = 400;
const THROUGH_A_CARRY: u32 = 130;
const THROUGH_A_GLOBAL_BUFFER: u32 = 1200;
const INTO_A_TILE: u32 = 590;
const ONTO_A_SPAN: u32 = 250;
const ACROSS_A_TILE: u32 = 100;

/// From an output to one input.
pub struct Connection {
    pub from: CellOutput,
    pub to: usize,
    /// Whether it has a line of its own, whose delay is the same wherever the cells are.
    pub is_dedicated: bool,
    feeds_lut: bool,
    feeds_carry: bool,
}

pub struct PathModel {
    /// Each comes after all that lead to it within a clock cycle.
    pub connections: Vec<Connection>,
    /// For each cell, the delay of its logic.
    logic: Vec<u32>,
}

impl PathModel {
    pub fn new(netlist: &Netlist) -> Self {
        let is_global = |cell: usize| netlist.cells[cell].kind == "SB_GB";
        let mut connections = Vec::new();
        for to in in_signal_order(netlist) {
            for (port, from) in netlist.cells[to].inputs.iter().filter(|(port, _)| port != "CLK") {
                connections.push(Connection {
                    from: *from,
                    to,
                    is_dedicated: from.kind == OutputKind::Carry || is_global(from.cell),
                    feeds_lut: port != "CIN",
                    feeds_carry: ["I1", "I2", "CIN"].contains(&port.as_str()),
                });
            }
        }
        let delay = |cell| if is_global(cell) { THROUGH_A_GLOBAL_BUFFER } else { THROUGH_A_LUT };
        Self { connections, logic: (0..netlist.cells.len()).map(delay).collect() }
    }

    /// For each connection, the longest path through it as a share of the longest of all.
    pub fn criticalities(&self, tiles: &[TileAt]) -> Vec<f32> {
        let delay = |wire: &Connection| match wire.is_dedicated {
            true => 0,
            false => wire_delay(tiles[wire.from.cell], tiles[wire.to]),
        };
        // Indexed by cell, and then by whether it is the carry. Flip-flops cut the paths.
        let at = |output: CellOutput| usize::from(output.kind == OutputKind::Carry);
        let starts = |output: CellOutput| output.kind == OutputKind::FlipFlop;
        let (mut before, mut after) = (vec![[0; 2]; tiles.len()], vec![[0; 2]; tiles.len()]);
        let mut through = Vec::new();
        for wire in &self.connections {
            let start = if starts(wire.from) { 0 } else { before[wire.from.cell][at(wire.from)] };
            let arrival = start + delay(wire);
            let [lut, carry] = &mut before[wire.to];
            if wire.feeds_lut {
                *lut = (*lut).max(arrival + self.logic[wire.to]);
            }
            if wire.feeds_carry {
                *carry = (*carry).max(arrival + THROUGH_A_CARRY);
            }
            through.push(arrival);
        }
        for (wire, through) in self.connections.iter().zip(&mut through).rev() {
            let [lut, carry] = after[wire.to];
            let rest = u32::max(
                if wire.feeds_lut { self.logic[wire.to] + lut } else { 0 },
                if wire.feeds_carry { THROUGH_A_CARRY + carry } else { 0 },
            );
            *through += rest;
            if !starts(wire.from) {
                let longest = &mut after[wire.from.cell][at(wire.from)];
                *longest = (*longest).max(rest + delay(wire));
            }
        }
        let longest = through.iter().copied().max().unwrap_or(0).max(1);
        through.into_iter().map(|path| path as f32 / longest as f32).collect()
    }
}

/// A cell reaches the eight tiles around its own without a span.
pub fn is_neighbour(a: TileAt, b: TileAt) -> bool {
    a.x.abs_diff(b.x) <= 1 && a.y.abs_diff(b.y) <= 1
}

fn wire_delay(from: TileAt, to: TileAt) -> u32 {
    let spans = ONTO_A_SPAN + ACROSS_A_TILE * from.distance(to);
    INTO_A_TILE + if is_neighbour(from, to) { 0 } else { spans }
}

/// Each cell after those whose logic it reads.
fn in_signal_order(netlist: &Netlist) -> Vec<usize> {
    let cells = netlist.cells.len();
    inputs_first(cells, 0..cells, |cell| {
        let inputs = netlist.cells[cell].inputs.iter().map(|(_, from)| from);
        inputs.filter(|from| from.kind != OutputKind::FlipFlop).map(|from| from.cell).collect()
    })
}
