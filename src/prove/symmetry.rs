//! The fault sets that need a proof of their own.
//!
//! A symmetry of the table says nothing about a Verilog file with a slip in one node. So each
//! renaming of the nodes is first proved to leave the Verilog's behaviour as it is.

use std::collections::HashSet;

use itertools::Itertools;

use super::node::{NodeGates, NodeInputs};
use super::solver::{Deadline, quickly_impossible};
use crate::design::Design;
use crate::logic::{Aig, Lit};

pub struct FaultSets {
    /// One set from each class. Those of exactly f nodes cover the smaller ones, since a faulty
    /// node may behave, and any two nodes lie outside some full set.
    pub classes: Vec<Vec<usize>>,
    pub total: usize,
}

/// Renamings of the nodes that leave the Verilog's behaviour as it is.
pub struct Symmetries(Vec<Vec<usize>>);

impl Symmetries {
    pub fn find(design: &Design, logic: &[NodeGates], deadline: Deadline) -> Self {
        let holds =
            |to: &Vec<usize>| !deadline.has_passed() && is_symmetry(design, logic, to, deadline);
        Self(candidates(design).filter(holds).collect())
    }

    /// The sets of `size` nodes `among` some, under the renamings that keep those among themselves.
    pub fn classes(&self, among: &[usize], size: usize) -> FaultSets {
        let keeps = |to: &&Vec<usize>| among.iter().all(|&node| among.contains(&to[node]));
        let symmetries = self.0.iter().filter(keeps).collect_vec();
        let mut seen = HashSet::new();
        let mut classes = Vec::new();
        for set in among.iter().copied().combinations(size) {
            if !seen.insert(set.clone()) {
                continue;
            }
            let mut open = vec![set.clone()];
            while let Some(member) = open.pop() {
                let images = symmetries
                    .iter()
                    .map(|to| member.iter().map(|&node| to[node]).sorted().collect_vec());
                open.extend(images.filter(|image| seen.insert(image.clone())));
            }
            classes.push(set);
        }
        FaultSets { classes, total: seen.len() }
    }
}

/// Swaps of neighbouring nodes, and rotations of the core.
fn candidates(design: &Design) -> impl Iterator<Item = Vec<usize>> {
    let unchanged = || (0..design.nodes()).collect_vec();
    let swaps = (1..design.nodes()).map(move |node| {
        let mut renaming = unchanged();
        renaming.swap(node - 1, node);
        renaming
    });
    let core = &design.layout().core;
    let rotations = (1..core.len()).filter(|&by| core.len().is_multiple_of(by)).map(move |by| {
        let mut renaming = unchanged();
        core.iter().zip(core.iter().cycle().skip(by)).for_each(|(&from, &to)| renaming[from] = to);
        renaming
    });
    swaps.chain(rotations)
}

/// Whether node `to[i]` does what node i does, when each node `to[j]` tells it what j tells i.
fn is_symmetry(design: &Design, logic: &[NodeGates], to: &[usize], deadline: Deadline) -> bool {
    (0..design.nodes()).all(|node| {
        let stored = |node: usize| logic[node].inputs.state.iter().map(|&lit| lit != Lit::FALSE);
        let sent = |node: usize| logic[node].sent(&vec![Lit::TRUE; design.state_bits()]);
        if !stored(node).eq(stored(to[node])) || sent(node) != sent(to[node]) {
            return false;
        }
        let mut aig = Aig::new();
        let messages = (0..design.nodes()).map(|_| aig.inputs(design.wire_bits())).collect_vec();
        let state =
            stored(node).map(|stored| if stored { aig.input() } else { Lit::FALSE }).collect();
        let rx = design.listens_to(node).iter().flat_map(|&sender| messages[to[sender]].clone());
        let own = NodeInputs { state, tick: aig.input(), rx: rx.collect(), coin: aig.input() };
        let rx = design.listens_to(to[node]).iter().flat_map(|&sender| messages[sender].clone());
        let renamed = NodeInputs { rx: rx.collect(), ..own.clone() };
        let (a, b) = (logic[node].step(&mut aig, &own), logic[to[node]].step(&mut aig, &renamed));
        let differ = aig.differ(&a, &b);
        quickly_impossible(&aig, differ, deadline)
    })
}
