//! The router's result, in nextpnr's names.

use super::negotiation::{Branch, Negotiation};
use super::nets::{self, WantedNet};
use crate::board::isolation::{Blame, Isolation};
use crate::netlist::ice40::{ChipDatabase, Die, WireId};

/// Where the nodes take more of the chip than this, too many spans are within a bit of their cells.
const ROOMY_PERCENT: usize = 35;

pub struct RoutedNet {
    pub name: String,
    pub source: String,
    pub steps: Vec<RouteStep>,
}

pub struct RouteStep {
    pub wire: String,
    /// The choice of a multiplexer that drives the wire.
    pub pip: String,
}

/// Whether it is worth trying.
pub fn has_room(chip: &Isolation, die: Die) -> bool {
    100 * chip.owners.len() <= ROOMY_PERCENT * 8 * die.logic_tiles().count()
}

/// `None` if the nets could not be given wires of their own.
pub fn route(chip: &Isolation, database: &ChipDatabase) -> Option<Vec<RoutedNet>> {
    let blame = Blame::new(chip);
    let nets = nets::wanted(&chip.netlist, &blame, database);
    let cascades = nets::cascades(&chip.netlist, &blame, database);
    let trees = Negotiation::new(database, &nets, cascades).settle()?;
    let named = |(net, tree): (&WantedNet, Vec<Branch>)| {
        Some(RoutedNet {
            name: chip.netlist.net_name(net.output)?.to_owned(),
            source: database.wire_name(net.source),
            steps: tree.iter().flat_map(|branch| steps(net, branch, database)).collect(),
        })
    };
    nets.iter().zip(trees).map(named).collect()
}

/// nextpnr has one more step at a LUT, from the pin to the input of the table that it stands for.
fn steps(net: &WantedNet, branch: &Branch, database: &ChipDatabase) -> Vec<RouteStep> {
    let dotted = |wire: WireId| {
        let wire = &database.wires[wire];
        format!("{}.{}.{}", wire.tile.x, wire.tile.y, wire.name)
    };
    let (tile, from, to) = (branch.tile, dotted(branch.from), dotted(branch.wire));
    let wire = database.wire_name(branch.wire);
    let mut steps = vec![RouteStep { wire, pip: format!("{tile}/{from}.->.{to}") }];
    let sink = &net.sinks[branch.sink];
    if let Some((cell, input)) = sink.lut_input.filter(|_| sink.wires.contains(&branch.wire)) {
        let input = format!("lutff_{cell}:in_{input}_lut");
        let pip = format!("{tile}/{to}.->.{}.{}.{input}", tile.x, tile.y);
        steps.push(RouteStep { wire: format!("{tile}/{input}"), pip });
    }
    steps
}
