//! The router as a whole, and its result in nextpnr's names.

use itertools::Itertools;

use super::graph::WireGraph;
use super::negotiation::{Negotiation, Settlement};
use super::nets::{self, WantedNet};
use super::search::{Branch, WireMarket};
use crate::board::isolation::{Blame, Isolation};
use crate::board::placement::timing::PathModel;
use crate::netlist::ice40::{ChipDatabase, WireId};

/// The wires that the searches may visit, all rounds together. The default design takes a twentieth
/// of that. One that takes all is too crowded for this router, and nextpnr's takes over.
const VISITS: usize = 800_000;

pub struct Router {
    database: ChipDatabase,
    graph: WireGraph,
}

pub struct Routing {
    pub nets: Vec<RoutedNet>,
    /// The wires that are still within a bit of another node's.
    pub shorts: usize,
    /// In picoseconds, by the [`PathModel`].
    pub longest_path: u32,
}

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

impl Router {
    pub fn new(database: ChipDatabase) -> Self {
        Self { graph: WireGraph::new(&database), database }
    }

    /// Tries for a longest path of `quick`. `None` if the nets could not be given wires of their own.
    pub fn route(&self, chip: &Isolation, paths: &PathModel, quick: u32) -> Option<Routing> {
        let (netlist, database, blame) = (&chip.netlist, &self.database, Blame::new(chip));
        let nets = nets::wanted(netlist, paths, &blame, database);
        let mut market = WireMarket::new(database, &self.graph, VISITS);
        let sources = nets.iter().map(|net| (net.source, net.suspects));
        for (wire, suspects) in sources.chain(nets::cascades(netlist, &blame, database)) {
            market.add_output(wire, suspects);
        }
        let guesses = paths.guess_delays(&netlist.tiles()?);
        let Settlement { trees, shorts, longest_path } =
            Negotiation::new(market, &nets, paths, guesses).settle(quick)?;
        let named = |(net, tree): (&WantedNet, Vec<Branch>)| {
            Some(RoutedNet {
                name: netlist.net_name(net.output)?.to_owned(),
                source: database.wire_name(net.source),
                steps: tree.iter().flat_map(|branch| steps(net, branch, database)).collect_vec(),
            })
        };
        let nets = nets.iter().zip(trees).map(named).collect::<Option<_>>()?;
        Some(Routing { nets, shorts, longest_path })
    }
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
