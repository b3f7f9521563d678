//! Negotiated congestion, as in McMurchie and Ebeling's PathFinder.
//!
//! Every net takes its cheapest path, even over wires that others use. Wires that are fought over
//! grow dearer, and the nets on them are routed again, until each has its own. We add one more
//! reason to fight: two wires within one bit of each other, whose nets no single node can answer for.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use super::graph::WireGraph;
use super::nets::{Sink, WantedNet};
use crate::board::isolation::Suspects;
use crate::netlist::TileAt;
use crate::netlist::ice40::{ChipDatabase, WireId};

/// Rounds in which shorts are fought too. The rest are for settling who gets which wire.
const STRICT_ROUNDS: u32 = 100;
const ROUNDS: u32 = 140;

/// The wires that the searches may visit for each sink, all rounds together.
const VISITS_A_SINK: usize = 4000;

/// Prices, in picoseconds of delay.
const FIRST_PRICE: u32 = 150;
const HIGHEST_PRICE: u32 = 3000;
const GRUDGE: u32 = 200;
/// A little more than the best spans take, so that the search heads for its goal.
const GUESS_A_TILE: u32 = 100;
const GUESS_INTO_A_TILE: u32 = 330;

/// One wire of a net, and the multiplexer that drives it.
#[derive(Clone, Copy)]
pub struct Branch {
    pub wire: WireId,
    pub from: WireId,
    pub tile: TileAt,
    /// The sink that it was laid for.
    pub sink: usize,
    /// From the net's source.
    delay: u32,
}

#[derive(Clone, Copy)]
struct SearchMark {
    search: usize,
    cost: u32,
    way: Option<Branch>,
}

pub struct Negotiation<'a> {
    database: &'a ChipDatabase,
    graph: WireGraph,
    nets: &'a [WantedNet],
    trees: Vec<Vec<Branch>>,
    /// For each wire, the suspects of each net on it.
    users: Vec<Vec<Suspects>>,
    grudges: Vec<u32>,
    marks: Vec<SearchMark>,
    searches: usize,
    visits_left: usize,
    price: u32,
    is_strict: bool,
}

impl<'a> Negotiation<'a> {
    /// `fixed` are further wires in use, which no net may take.
    pub fn new(
        database: &'a ChipDatabase,
        nets: &'a [WantedNet],
        fixed: impl Iterator<Item = (WireId, Suspects)>,
    ) -> Self {
        let wires = database.wires.len();
        let mut users = vec![Vec::new(); wires];
        for (wire, suspects) in fixed.chain(nets.iter().map(|net| (net.source, net.suspects))) {
            users[wire].push(suspects);
        }
        Self {
            database,
            graph: WireGraph::new(database),
            nets,
            trees: vec![Vec::new(); nets.len()],
            users,
            grudges: vec![0; wires],
            marks: vec![SearchMark { search: 0, cost: 0, way: None }; wires],
            searches: 0,
            visits_left: VISITS_A_SINK * nets.iter().map(|net| net.sinks.len()).sum::<usize>(),
            price: FIRST_PRICE,
            is_strict: true,
        }
    }

    /// The branches of each net. They may leave shorts, but no wire has two nets.
    pub fn settle(mut self) -> Option<Vec<Vec<Branch>>> {
        let reserve = self.visits_left / 4;
        let mut unsettled = (0..self.nets.len()).collect_vec();
        for round in 0..ROUNDS {
            unsettled.iter().try_for_each(|&net| self.route(net))?;
            self.is_strict &= round < STRICT_ROUNDS && self.visits_left > reserve;
            unsettled.clear();
            for (net, tree) in self.trees.iter().enumerate() {
                for &Branch { wire, .. } in tree {
                    if self.users[wire].len() > 1 || self.shorts(wire, self.nets[net].suspects) > 0
                    {
                        self.grudges[wire] += GRUDGE;
                        unsettled.push(net);
                    }
                }
            }
            unsettled.dedup();
            if unsettled.is_empty() {
                return Some(self.trees);
            }
            self.price = HIGHEST_PRICE.min(self.price * 3 / 2);
        }
        None
    }

    fn route(&mut self, number: usize) -> Option<()> {
        let net = &self.nets[number];
        for branch in std::mem::take(&mut self.trees[number]) {
            let users = &mut self.users[branch.wire];
            users.swap_remove(users.iter().position(|&user| user == net.suspects)?);
        }
        let mut tree: Vec<Branch> = Vec::new();
        for (index, sink) in net.sinks.iter().enumerate() {
            // The flip-flops of a tile share their clock, enable and reset.
            if sink.lut_input.is_some() || tree.iter().all(|branch| branch.wire != sink.wires[0]) {
                let path = self.search(net, &tree, index)?;
                path.iter().for_each(|branch| self.users[branch.wire].push(net.suspects));
                tree.extend(path);
            }
        }
        self.trees[number] = tree;
        Some(())
    }

    /// The cheapest way from the tree to one more sink, by A*.
    fn search(&mut self, net: &WantedNet, tree: &[Branch], index: usize) -> Option<Vec<Branch>> {
        let sink = &net.sinks[index];
        self.searches += 1;
        let search = self.searches;
        let mut open = BinaryHeap::new();
        let laid = tree.iter().map(|it| (it.wire, it.delay, net.sinks[it.sink].listener));
        for (wire, delay, listener) in laid.chain([(net.source, 0, sink.listener)]) {
            // At no cost, so that no path enters the tree a second time.
            self.marks[wire] = SearchMark { search, cost: 0, way: None };
            if listener == sink.listener && !sink.wires.contains(&wire) {
                // Delay that is already laid counts half, between the shortest and the quickest tree.
                open.push(Reverse((delay / 2 + self.guess(wire, sink), delay / 2, delay, wire)));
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
                // A wire for two nets is worse than a short, which can be borne.
                let rivals =
                    2 * self.users[hop.to].len() as u32 + self.shorts(hop.to, net.suspects);
                let cost = cost + hop.delay + self.grudges[hop.to] + self.price * rivals;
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

    /// The bits that would take two nodes, if a net with these suspects ran on this wire.
    fn shorts(&self, wire: WireId, suspects: Suspects) -> u32 {
        let mut shorts = 0;
        if self.is_strict && suspects != Suspects::ANY && suspects != Suspects::NONE {
            for &near in &self.graph.within_a_bit[wire] {
                for &other in &self.users[near] {
                    shorts += u32::from(suspects.and(other) == Suspects::NONE);
                }
            }
        }
        shorts
    }
}
