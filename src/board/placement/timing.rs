//! A rough timing model of the iCE40, which tells the connections that must stay short.

use crate::netlist::{CellOutput, Netlist, OutputKind, TileAt, inputs_first};

/// Picoseconds on an HX part. The others are slower, in about the same proportions.
const THROUGH_A_LUT: u32 = 400;
const THROUGH_A_CARRY: u32 = 130;
const THROUGH_A_GLOBAL_BUFFER: u32 = 1200;
const INTO_A_TILE: u32 = 590;
/// Few tracks lead to an enable or a reset, and those through a slow multiplexer.
const INTO_A_CONTROL: u32 = 500;
const ONTO_A_SPAN: u32 = 250;
const ACROSS_A_TILE: u32 = 100;

/// From an output to one input.
pub struct Connection {
    pub from: CellOutput,
    pub to: usize,
    pub port: String,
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

pub struct PathLengths {
    pub longest: u32,
    /// For each connection, the longest path through it.
    through: Vec<u32>,
}

impl PathLengths {
    /// Near 1 on the longest paths, and near 0 on those with a third of the time to spare.
    pub fn urgency(&self, connection: usize) -> f32 {
        let share = self.through[connection] as f32 / self.longest as f32;
        (0..8).fold(1.0, |power, _| power * share)
    }
}

impl PathModel {
    pub fn new(netlist: &Netlist) -> Self {
        let is_global = |cell: usize| netlist.cells[cell].kind == "SB_GB";
        let mut connections = Vec::new();
        for to in in_signal_order(netlist) {
            connections.extend(netlist.cells[to].inputs.iter().map(|(port, from)| Connection {
                from: *from,
                to,
                port: port.clone(),
                is_dedicated: from.kind == OutputKind::Carry || is_global(from.cell),
                feeds_lut: !["CIN", "CLK", "CEN", "SR"].contains(&port.as_str()),
                feeds_carry: ["I1", "I2", "CIN"].contains(&port.as_str()),
            }));
        }
        let delay = |cell| if is_global(cell) { THROUGH_A_GLOBAL_BUFFER } else { THROUGH_A_LUT };
        Self { connections, logic: (0..netlist.cells.len()).map(delay).collect() }
    }

    /// A guess at the delay of each connection, with the cells in these tiles.
    pub fn guess_delays(&self, tiles: &[TileAt]) -> Vec<u32> {
        let guess = |wire: &Connection| match (wire.is_dedicated, wire.feeds_lut) {
            (true, _) if wire.port == "CIN" => 0,
            (true, _) => INTO_A_TILE,
            (false, true) => wire_delay(tiles[wire.from.cell], tiles[wire.to]),
            (false, false) => wire_delay(tiles[wire.from.cell], tiles[wire.to]) + INTO_A_CONTROL,
        };
        self.connections.iter().map(guess).collect()
    }

    pub fn lengths(&self, delays: &[u32]) -> PathLengths {
        // Indexed by cell, and then by whether it is the carry. Flip-flops cut the paths.
        let at = |output: CellOutput| usize::from(output.kind == OutputKind::Carry);
        let starts = |output: CellOutput| output.kind == OutputKind::FlipFlop;
        let mut before = vec![[0; 2]; self.logic.len()];
        let mut after = before.clone();
        let mut through = Vec::new();
        for (wire, delay) in self.connections.iter().zip(delays) {
            let start = if starts(wire.from) { 0 } else { before[wire.from.cell][at(wire.from)] };
            let arrival = start + delay;
            let [lut, carry] = &mut before[wire.to];
            if wire.feeds_lut {
                *lut = (*lut).max(arrival + self.logic[wire.to]);
            }
            if wire.feeds_carry {
                *carry = (*carry).max(arrival + THROUGH_A_CARRY);
            }
            through.push(arrival);
        }
        for ((wire, delay), through) in self.connections.iter().zip(delays).zip(&mut through).rev()
        {
            let [lut, carry] = after[wire.to];
            let rest = u32::max(
                if wire.feeds_lut { self.logic[wire.to] + lut } else { 0 },
                if wire.feeds_carry { THROUGH_A_CARRY + carry } else { 0 },
            );
            *through += rest;
            if !starts(wire.from) {
                let longest = &mut after[wire.from.cell][at(wire.from)];
                *longest = (*longest).max(rest + delay);
            }
        }
        PathLengths { longest: through.iter().copied().fold(1, u32::max), through }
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
