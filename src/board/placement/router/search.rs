//! The cheapest tree for one net, at the present prices of the wires.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use super::graph::WireGraph;
use super::nets::{Sink, WantedNet};
use crate::board::isolation::Suspects;
use crate::netlist::TileAt;
use crate::netlist::ice40::{ChipDatabase, WireId};

/// In picoseconds. A little more than the best spans take, so that the search heads for its goal.
const GUESS_A_TILE: u32 = 100;
const GUESS_INTO_A_TILE: u32 = 330;

/// For a short to the output of a cell. No haggling moves that, so any detour is better.
const NEAR_A_CELL: u32 = 20_000;

/// One wire of a net, and the multiplexer that drives it.
#[derive(Clone, Copy)]
pub struct Branch {
    pub wire: WireId,
    pub from: WireId,
    pub tile: TileAt,
    /// The sink that it was laid for.
    pub sink: usize,
    /// From the net's source.
    pub delay: u32,
}

#[derive(Clone, Copy)]
struct SearchMark {
    search: usize,
    cost: u32,
    way: Option<Branch>,
}

/// The chip's wires, who is on them, and what they cost on top of their delay.
pub struct WireMarket<'a> {
    /// For each wire, what earlier fights have added.
    pub grudges: Vec<u32>,
    /// For each fight that taking a wire would start.
    pub price: u32,
    /// Whether a short counts as a fight.
    pub is_strict: bool,
    /// Bounds the work, and the same way on every machine.
    pub visits_left: usize,
    database: &'a ChipDatabase,
    graph: &'a WireGraph,
    /// For each wire, the suspects of each net on it.
    users: Vec<Vec<Suspects>>,
    /// For each wire, the suspects of each cell's output that is within a bit of it.
    cells_near: Vec<Vec<Suspects>>,
    marks: Vec<SearchMark>,
    searches: usize,
}

impl<'a> WireMarket<'a> {
    pub fn new(database: &'a ChipDatabase, graph: &'a WireGraph, visits: usize) -> Self {
        let wires = database.wires.len();
        Self {
            grudges: vec![0; wires],
            price: 0,
            is_strict: true,
            visits_left: visits,
            database,
            graph,
            users: vec![Vec::new(); wires],
            cells_near: vec![Vec::new(); wires],
            marks: vec![SearchMark { search: 0, cost: 0, way: None }; wires],
            searches: 0,
        }
    }

    /// Notes the output of a cell, which will not make way.
    pub fn add_output(&mut self, wire: WireId, suspects: Suspects) {
        for &near in &self.graph.within_a_bit[wire] {
            self.cells_near[near].push(suspects);
        }
    }

    pub fn take(&mut self, wire: WireId, suspects: Suspects) {
        self.users[wire].push(suspects);
    }

    pub fn release(&mut self, tree: &[Branch], suspects: Suspects) {
        for branch in tree {
            let users = &mut self.users[branch.wire];
            if let Some(own) = users.iter().position(|&user| user == suspects) {
                users.swap_remove(own);
            }
        }
    }

    /// Whether a wire that a net has taken is fought over.
    pub fn is_contested(&self, wire: WireId, suspects: Suspects) -> bool {
        self.users[wire].len() > 1 || self.shorts(wire, suspects) != (0, 0)
    }

    /// Finds a tree, and takes its wires. `None` if a sink is out of reach or the visits run out.
    pub fn route(&mut self, net: &WantedNet, urgencies: &[f32]) -> Option<Vec<Branch>> {
        let mut tree: Vec<Branch> = Vec::new();
        for (index, sink) in net.sinks.iter().enumerate() {
            // The flip-flops of a tile share their clock, enable and reset.
            if sink.lut_input.is_some() || tree.iter().all(|branch| branch.wire != sink.wires[0]) {
                let Some(path) = self.search(net, &tree, index, urgencies[sink.connection]) else {
                    self.release(&tree, net.suspects);
                    return None;
                };
                path.iter().for_each(|branch| self.take(branch.wire, net.suspects));
                tree.extend(path);
            }
        }
        Some(tree)
    }

    /// The cheapest way from the tree to one more sink, by A*.
    fn search(
        &mut self,
        net: &WantedNet,
        tree: &[Branch],
        index: usize,
        urgency: f32,
    ) -> Option<Vec<Branch>> {
        let sink = &net.sinks[index];
        self.searches += 1;
        let search = self.searches;
        // An urgent sink pays less, so that the others make way for it.
        let sixteenths = 16 - (12.0 * urgency) as u32;
        let mut open = BinaryHeap::new();
        let laid = tree.iter().map(|it| (it.wire, it.delay, net.sinks[it.sink].listener));
        for (wire, delay, listener) in laid.chain([(net.source, 0, sink.listener)]) {
            // At no cost, so that no path enters the tree a second time.
            self.marks[wire] = SearchMark { search, cost: 0, way: None };
            if listener == sink.listener && !sink.wires.contains(&wire) {
                // The more urgent the sink, the more the delay of wires already laid counts.
                let cost = (delay as f32 * (0.4 + 0.6 * urgency)) as u32;
                open.push(Reverse((cost + self.guess(wire, sink), cost, delay, wire)));
            }
        }
        while let Some(Reverse((_, cost, delay, wire))) = open.pop() {
            let mark = self.marks[wire];
            if mark.way.is_some() && mark.cost < cost {
                continue;
            }
            if sink.wires.contains(&wire) {
                let back = std::iter::successors(mark.way, |branch| self.marks[branch.from].way);
                return Some(back.collect_vec().into_iter().rev().collect());
            }
            self.visits_left = self.visits_left.checked_sub(1)?;
            for hop in &self.graph.hops[wire] {
                if hop.stays_in_tile && (hop.tile.x != sink.tile.x || hop.tile.y != sink.tile.y) {
                    continue;
                }
                let known = &self.marks[hop.to];
                let best = if known.search == search { known.cost } else { u32::MAX };
                if best <= cost + hop.delay
                    || self.graph.hops[hop.to].is_empty() && !sink.wires.contains(&hop.to)
                {
                    continue;
                }
                let (to_wires, to_cells) = self.shorts(hop.to, net.suspects);
                // A wire for two nets is worse than a short, which can be borne.
                let rivals = 2 * self.users[hop.to].len() as u32 + to_wires;
                let toll = self.grudges[hop.to] + self.price * rivals;
                let cost = cost + hop.delay + toll * sixteenths / 16 + NEAR_A_CELL * to_cells;
                if cost < best {
                    let delay = delay + hop.delay;
                    let way =
                        Branch { wire: hop.to, from: wire, tile: hop.tile, sink: index, delay };
                    self.marks[hop.to] = SearchMark { search, cost, way: Some(way) };
                    let guess = if hop.stays_in_tile { 0 } else { self.guess(hop.to, sink) };
                    open.push(Reverse((cost + guess, cost, delay, hop.to)));
                }
            }
        }
        None
    }

    fn guess(&self, wire: WireId, sink: &Sink) -> u32 {
        match self.database.wires[wire].distance(sink.tile) {
            0 => GUESS_INTO_A_TILE,
            tiles => 2 * GUESS_INTO_A_TILE + GUESS_A_TILE * tiles,
        }
    }

    /// The bits that would take two nodes, if a net with these suspects ran on this wire: those that
    /// join it to another routed wire, and those that join it to the output of a cell.
    fn shorts(&self, wire: WireId, suspects: Suspects) -> (u32, u32) {
        if !self.is_strict || suspects.is_moot() {
            return (0, 0);
        }
        let clashes = |others: &Vec<Suspects>| match others.is_empty() {
            true => 0,
            false => others.iter().filter(|&&other| suspects.clash(other)).count() as u32,
        };
        let to_wires = self.graph.within_a_bit[wire].iter().map(|&near| clashes(&self.users[near]));
        (to_wires.sum(), clashes(&self.cells_near[wire]))
    }
}
