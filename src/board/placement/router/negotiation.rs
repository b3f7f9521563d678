//! Negotiated congestion, as in McMurchie and Ebeling's PathFinder.
//!
//! Every net takes its cheapest path, even over wires that others use. Wires that are fought over
//! grow dearer, and the nets on them are routed again, until each has its own. We add one more
//! reason to fight: two wires within one bit of each other, whose nets no single node can answer for.

use std::cmp::min_by_key;

use itertools::Itertools;

use super::nets::WantedNet;
use super::search::{Branch, WireMarket};
use crate::board::placement::timing::PathModel;

/// Rounds in which shorts are fought too. The rest are for settling who gets which wire.
const STRICT_ROUNDS: u32 = 50;
const ROUNDS: u32 = 90;

/// In picoseconds of delay.
const FIRST_PRICE: u32 = 150;
const HIGHEST_PRICE: u32 = 3000;
const GRUDGE: u32 = 200;
const PROHIBITIVE: u32 = 50_000;

/// Passes over the nets that are at least this urgent, once all have their own wires.
const POLISHES: usize = 2;
const WORTH_POLISHING: f32 = 0.3;

const REMATCHES: usize = 4;
const WORTH_A_REMATCH: f32 = 0.6;

pub struct Negotiation<'a> {
    market: WireMarket<'a>,
    nets: &'a [WantedNet],
    paths: &'a PathModel,
    /// For each connection. They start as guesses.
    delays: Vec<u32>,
    urgencies: Vec<f32>,
    trees: Vec<Vec<Branch>>,
}

/// No wire has two nets.
pub struct Settlement {
    /// For each net.
    pub trees: Vec<Vec<Branch>>,
    /// The wires that are still within a bit of another node's.
    pub shorts: usize,
    pub longest_path: u32,
}

impl<'a> Negotiation<'a> {
    pub fn new(
        market: WireMarket<'a>,
        nets: &'a [WantedNet],
        paths: &'a PathModel,
        delays: Vec<u32>,
    ) -> Self {
        let (urgencies, trees) = (vec![0.0; delays.len()], vec![Vec::new(); nets.len()]);
        Self { market, nets, paths, delays, urgencies, trees }
    }

    /// While shorts remain or the longest path is not `quick`, the urgent nets open the fight again.
    pub fn settle(mut self, quick: u32) -> Option<Settlement> {
        let reserve = self.market.visits_left / 4;
        self.negotiate((0..self.nets.len()).collect(), reserve)?;
        let mut best = self.polished();
        for _ in 0..REMATCHES {
            if best.shorts == 0 && best.longest_path <= quick || self.market.visits_left <= reserve
            {
                break;
            }
            let urgent = self.nets.iter().positions(|net| self.is_urgent(net, WORTH_A_REMATCH));
            let urgent = urgent.collect();
            if self.negotiate(urgent, reserve).is_none() {
                break;
            }
            best = min_by_key(best, self.polished(), |it| (it.shorts, it.longest_path));
        }
        Some(best)
    }

    fn polished(&mut self) -> Settlement {
        self.polish();
        let wires = self.nets.iter().zip(&self.trees);
        let wires = wires.flat_map(|(net, tree)| tree.iter().map(|it| (it.wire, net.suspects)));
        let shorts =
            wires.filter(|&(wire, suspects)| self.market.is_contested(wire, suspects)).count();
        Settlement { shorts, longest_path: self.time(), trees: self.trees.clone() }
    }

    /// Gives up on shorts when only a `reserve` of visits is left.
    fn negotiate(&mut self, mut unsettled: Vec<usize>, reserve: usize) -> Option<()> {
        self.market.price = FIRST_PRICE;
        for round in 0..ROUNDS {
            self.time();
            for net in unsettled {
                self.market.release(&self.trees[net], self.nets[net].suspects);
                self.trees[net] = self.market.route(&self.nets[net], &self.urgencies)?;
                self.note_delays(net);
            }
            self.market.is_strict &= round < STRICT_ROUNDS && self.market.visits_left > reserve;
            unsettled = Vec::new();
            for (net, tree) in self.trees.iter().enumerate() {
                for branch in tree {
                    if self.market.is_contested(branch.wire, self.nets[net].suspects) {
                        self.market.grudges[branch.wire] += GRUDGE;
                        unsettled.push(net);
                    }
                }
            }
            unsettled.dedup();
            if unsettled.is_empty() {
                return Some(());
            }
            self.market.price = HIGHEST_PRICE.min(self.market.price * 3 / 2);
        }
        None
    }

    /// Old grudges leave detours around wires that are free by now. A net that matters for the
    /// clock rate takes a new tree if that is quicker and starts no fight.
    fn polish(&mut self) {
        self.market.grudges.fill(0);
        (self.market.price, self.market.is_strict) = (PROHIBITIVE, true);
        for _ in 0..POLISHES {
            self.time();
            for (number, net) in self.nets.iter().enumerate() {
                if !self.is_urgent(net, WORTH_POLISHING) {
                    continue;
                }
                self.market.release(&self.trees[number], net.suspects);
                if let Some(tree) = self.market.route(net, &self.urgencies) {
                    let is_free =
                        tree.iter().all(|it| !self.market.is_contested(it.wire, net.suspects));
                    self.market.release(&tree, net.suspects);
                    if is_free
                        && self.slowness(net, &tree) < self.slowness(net, &self.trees[number])
                    {
                        self.trees[number] = tree;
                        self.note_delays(number);
                    }
                }
                self.trees[number].iter().for_each(|it| self.market.take(it.wire, net.suspects));
            }
        }
    }

    /// Finds the longest path, and how urgent each connection is.
    fn time(&mut self) -> u32 {
        let lengths = self.paths.lengths(&self.delays);
        for (connection, urgency) in self.urgencies.iter_mut().enumerate() {
            *urgency = f32::max(0.7 * *urgency, lengths.urgency(connection));
        }
        lengths.longest
    }

    fn is_urgent(&self, net: &WantedNet, least: f32) -> bool {
        net.sinks.iter().any(|sink| self.urgencies[sink.connection] >= least)
    }

    fn note_delays(&mut self, net: usize) {
        for (connection, delay) in delays(&self.nets[net], &self.trees[net]) {
            self.delays[connection] = delay;
        }
    }

    fn slowness(&self, net: &WantedNet, tree: &[Branch]) -> f32 {
        delays(net, tree).map(|(connection, delay)| self.urgencies[connection] * delay as f32).sum()
    }
}

/// That of each of a net's connections.
fn delays(net: &WantedNet, tree: &[Branch]) -> impl Iterator<Item = (usize, u32)> {
    net.sinks.iter().enumerate().filter_map(|(index, sink)| {
        let end = match sink.lut_input {
            Some(_) => tree.iter().rfind(|branch| branch.sink == index),
            None => tree.iter().find(|branch| branch.wire == sink.wires[0]),
        };
        Some((sink.connection, end?.delay))
    })
}
