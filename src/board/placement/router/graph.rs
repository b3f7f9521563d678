//! The wires of the chip as the router sees them.

use crate::netlist::TileAt;
use crate::netlist::ice40::{ChipDatabase, WireId, WireRole};

/// The way onto a wire, through a multiplexer in some tile.
#[derive(Clone, Copy)]
pub struct Hop {
    pub to: WireId,
    pub tile: TileAt,
    /// Whether the wire leads to the cells of this tile only.
    pub stays_in_tile: bool,
    /// In picoseconds, on an HX part.
    pub delay: u32,
}

pub struct WireGraph {
    pub hops: Vec<Vec<Hop>>,
    /// For each wire, those that one flipped bit would short it to, if both were in use.
    pub within_a_bit: Vec<Vec<WireId>>,
}

impl WireGraph {
    pub fn new(database: &ChipDatabase) -> Self {
        let wires = database.wires.len();
        let mut drivers = vec![0; wires];
        database.multiplexers.iter().for_each(|multiplexer| drivers[multiplexer.target] += 1);
        let mut graph =
            Self { hops: vec![Vec::new(); wires], within_a_bit: vec![Vec::new(); wires] };
        for multiplexer in &database.multiplexers {
            let (to, role) = (multiplexer.target, database.wires[multiplexer.target].role);
            let stays_in_tile = !matches!(role, WireRole::ShortSpan | WireRole::LongSpan);
            let hop = Hop { to, tile: multiplexer.tile, stays_in_tile, delay: delay(role) };
            for &(pattern, source) in database.choices_of(multiplexer) {
                graph.hops[source].push(hop);
                // A wire in use with only one multiplexer can change its source, but not gain one.
                if drivers[to] > 1 && pattern.is_power_of_two() && !is_lut_feed(database, source) {
                    graph.within_a_bit[to].push(source);
                    graph.within_a_bit[source].push(to);
                }
            }
        }
        graph
    }
}

/// A LUT's third input has a second multiplexer, for the cascade. We never use that one, so it is
/// the only one that can come on beside the other.
fn is_lut_feed(database: &ChipDatabase, source: WireId) -> bool {
    database.wires[source].role == WireRole::Local
}

fn delay(role: WireRole) -> u32 {
    match role {
        WireRole::ShortSpan | WireRole::Local => 330,
        WireRole::LongSpan => 500,
        // With the LUT behind it, whose later inputs are the quicker.
        WireRole::LutInput(_, input) => 310 - 45 * u32::from(input),
        WireRole::Enable => 600,
        WireRole::Reset => 460,
        _ => 260,
    }
}
