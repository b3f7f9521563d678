//! A design, and all that can be asked of it.

use std::sync::Arc;

use super::outputs::Outputs;
use super::plan::Decisions;
use super::request::{Request, Wanted};
use crate::circuit::{Blueprint, Register, bits};
use crate::counters::{
    Adversary, ChosenTable, CountBits, Guarantee, Lemma, Lineup, Modulus, NodeLogic, Random,
    StateLayout, States,
};
use crate::link::{RoundNodes, Wiring};
use crate::network::{CoreLayout, Role};

/// A counter, ready to be simulated or written out.
///
/// ```
/// use byzcount::{Design, Request};
///
/// let design = Design::new(&Request::default().nodes(7).faults(2).modulus(60))?;
/// assert!(design.bound() <= Some(150));
/// assert!(design.verilog().contains("module byzcount_node_6"));
/// # Ok::<(), byzcount::Error>(())
/// ```
pub struct Design {
    pub(super) request: Request,
    pub(super) plan: Decisions,
    pub(super) shape: StateLayout,
    pub(super) outputs: Outputs,
    pub(super) nodes: Vec<BuiltNode>,
    /// The bits beside the count's own that are all zero while a node shows a count.
    pub(super) transient: Vec<u64>,
    pub(super) wiring: Wiring,
    pub(super) advice: Option<String>,
}

pub(super) struct BuiltNode {
    pub logic: Box<dyn NodeLogic>,
    pub module: Arc<Blueprint>,
    /// The bits of the state that this node has. The others are always zero.
    pub flip_flops: Vec<u64>,
}

impl Design {
    /// The number of nodes, n.
    pub fn nodes(&self) -> usize {
        self.plan.network.nodes()
    }

    /// How many nodes may be faulty, f.
    pub fn faults(&self) -> usize {
        self.plan.faults
    }

    /// The number of counts, C.
    pub fn modulus(&self) -> u128 {
        self.plan.modulus.counts()
    }

    /// The width of a node's `count`, B.
    pub fn count_bits(&self) -> usize {
        self.shape.count.bits
    }

    /// The width of a node's `tx`, W.
    pub fn wire_bits(&self) -> usize {
        self.plan.wire_bits
    }

    /// The nodes on a node's `rx`, from its lowest bits up. Empty if there is no such node.
    pub fn listens_to(&self, node: usize) -> &[usize] {
        self.plan.listens_to.get(node).map_or(&[], Vec::as_slice)
    }

    /// After this many rounds from any state, all correct nodes show the same count, and it rises
    /// by one each round. `None` for the randomised counter.
    pub fn bound(&self) -> Option<u128> {
        self.plan.bound()
    }

    /// For the randomised counter: a bound on the expected rounds.
    pub(crate) fn mean_bound(&self) -> Option<f64> {
        match self.guarantee() {
            Guarantee::Within(_) => None,
            Guarantee::OnAverage(rounds) => Some(rounds),
        }
    }

    pub(crate) fn counting(&self) -> Modulus {
        self.plan.modulus
    }

    pub(crate) fn guarantee(&self) -> Guarantee {
        self.plan.guarantee()
    }

    pub(crate) fn request(&self) -> &Request {
        &self.request
    }

    /// The name of the top module, and the prefix of the others.
    pub fn name(&self) -> &str {
        self.request.name.as_deref().unwrap_or("byzcount")
    }

    /// The construction's name, never `auto`.
    pub fn counter(&self) -> &str {
        &self.plan.counter
    }

    /// Whether the construction is ours, so that a broken bound is our bug.
    pub(crate) fn is_built_in(&self) -> bool {
        !matches!(self.request.counter, Wanted::Own(_))
    }

    /// Why this construction was chosen.
    pub(crate) fn reason(&self) -> &str {
        &self.plan.reason
    }

    /// What another construction would gain, where the choice was left to us and one would.
    pub fn advice(&self) -> Option<&str> {
        self.advice.as_deref()
    }

    /// What may have been meant otherwise in the topology file.
    pub fn warnings(&self) -> &[String] {
        &self.plan.network.warnings
    }

    /// How the design works, and where its bound comes from.
    pub(crate) fn explanation(&self) -> String {
        let roles = &self.plan.layout.roles;
        let predictors = roles.iter().filter(|role| **role == Role::Predictor).count();
        let followers = roles.len() - predictors - self.shape.core;
        let mut text = self.plan.construction.explanation();
        if predictors > 0 {
            text += &format!(
                " Further nodes that predict the core's next state, at no cost in time: {predictors}."
            );
        }
        if followers > 0 {
            let rings = self.plan.layout.delay();
            text += &format!(
                " Further nodes that follow a majority: {followers}. Each ring of them adds a round: {rings} in all."
            );
        }
        text
    }

    pub(crate) fn table(&self) -> Option<&ChosenTable> {
        self.plan.table.as_ref()
    }

    pub(crate) fn lemmas(&self) -> Vec<Lemma> {
        self.plan.construction.lemmas(&self.plan.layout.core)
    }

    /// The link, with its figures.
    pub(crate) fn wiring(&self) -> &Wiring {
        &self.wiring
    }

    pub(crate) fn round_nodes(&self) -> RoundNodes {
        RoundNodes {
            name: self.name().to_owned(),
            modules: self.nodes.iter().map(|node| node.module.clone()).collect(),
            listens_to: self.plan.listens_to.clone(),
            faults: self.faults(),
            wire_bits: self.wire_bits(),
            sent_bits: self.shape.wire_bits,
            bound: self.bound(),
        }
    }

    /// After one node's flip-flops are scrambled in a network that has recovered and has no other
    /// fault, the others miss no count, and that node is right again within this many rounds.
    /// `None` if no node may be faulty, or if there is no bound.
    pub fn rejoin(&self) -> Option<u128> {
        // To the others that node is a faulty one, and all recover within the bound from any state.
        let bound = self.bound().filter(|_| self.faults() > 0)?;
        // A follower takes one round.
        let own = self.plan.construction.rejoin().map(|rounds| rounds.max(1));
        Some(own.map_or(bound, |rounds| rounds.min(bound)))
    }

    pub(crate) fn layout(&self) -> &CoreLayout {
        &self.plan.layout
    }

    /// What the topology file calls each node.
    pub(crate) fn node_names(&self) -> &[String] {
        &self.plan.network.names
    }

    pub(crate) fn has_coin(&self) -> bool {
        self.bound().is_none()
    }

    pub(crate) fn outputs(&self) -> &Outputs {
        &self.outputs
    }

    /// The name and width of each output of node 0 after `tx` and `count`.
    pub(crate) fn extra_outputs(&self) -> Vec<(&str, usize)> {
        self.extra_outputs_of(0)
    }

    /// On a sparse network, the width of `suspect` differs from node to node.
    pub(crate) fn extra_outputs_of(&self, node: usize) -> Vec<(&str, usize)> {
        self.nodes[node].module.output_ports().skip(2).collect()
    }

    /// The inputs are `tick`, `rx` and perhaps `coin`; the outputs `tx`, `count` and any extras.
    pub(crate) fn node_module(&self, node: usize) -> &Arc<Blueprint> {
        &self.nodes[node].module
    }

    /// Every flip-flop of a node. A register's name is that of its `reg` in the node's module.
    pub(crate) fn registers(&self, node: usize) -> Vec<Register> {
        self.nodes[node].module.registers().cloned().collect()
    }

    /// The length of a state. Not every node has a flip-flop for every bit.
    pub fn state_bits(&self) -> usize {
        self.shape.state_bits.max(self.wire_bits())
    }

    /// Where a state, or a message, holds the count.
    pub fn count_in_state(&self) -> CountBits {
        self.shape.count
    }

    /// Whether a node is between counts: some layer of its chain is in a state past 1.
    #[inline]
    pub(crate) fn is_transient(&self, state: &[u64]) -> bool {
        state.iter().zip(&self.transient).any(|(word, transient)| word & transient != 0)
    }

    /// The count that all these nodes show, if none of them is between counts.
    #[inline(always)]
    pub(crate) fn agreed_count(&self, states: &States, nodes: &[usize]) -> Option<u64> {
        let first = states.of(nodes[0]);
        let count = self.shape.count.get(first);
        let agree = match states.single_words() {
            Some(words) => {
                let end = self.shape.count.position(self.shape.count.bits);
                let same = |&node: &usize| (words[node] ^ first[0]) & bits::mask(end) == 0;
                first[0] & self.transient[0] == 0 && nodes[1..].iter().all(same)
            }
            None => nodes.iter().all(|&node| {
                !self.is_transient(states.of(node))
                    && self.shape.count.get(states.of(node)) == count
            }),
        };
        agree.then_some(count)
    }

    /// Clears the bits for which a node has no flip-flop. [`Design::step`] expects that.
    pub(crate) fn trim(&self, node: usize, state: &mut [u64]) {
        state
            .iter_mut()
            .zip(&self.nodes[node].flip_flops)
            .for_each(|(word, present)| *word &= present);
    }

    /// A state in which nodes are in step at `count`, and stay so.
    pub(crate) fn steady_state(&self, count: u64) -> Vec<u64> {
        let mut state = vec![0; bits::words_for(self.state_bits())];
        self.shape.count.set(&mut state, count);
        self.plan.construction.make_steady(&mut state);
        state
    }

    /// Random bits in every flip-flop.
    pub(crate) fn random_states(&self, random: &mut Random) -> States {
        let mut states = States::zeros(self.nodes(), self.state_bits());
        states.randomise(random);
        (0..self.nodes()).for_each(|node| self.trim(node, states.of_mut(node)));
        states
    }

    /// The model of one round of one node. `seen` has its own state and what the others send it.
    /// Only the node's own entry of `next` is written.
    #[inline]
    pub(crate) fn step(&self, node: usize, seen: &States, coin: bool, next: &mut States) {
        next.copy(node, seen, node);
        self.nodes[node].logic.step(seen, coin, next.of_mut(node));
    }

    /// The name and a description of each adversary that knows the construction.
    pub(crate) fn attacks(&self) -> &'static [(&'static str, &'static str)] {
        self.plan.construction.attacks()
    }

    /// The `count` nodes that hurt most when faulty. Needs fewer than the core has.
    pub(crate) fn weak_spots(&self, count: usize, random: &mut Random) -> Vec<usize> {
        let members = self.plan.construction.weak_spots(count, random);
        members.into_iter().map(|member| self.plan.layout.core[member]).collect()
    }

    /// One of [`Design::attacks`]. Some node of the core must be correct.
    pub(crate) fn adversary(&self, name: &str, lineup: &Lineup) -> Box<dyn Adversary + '_> {
        self.plan.construction.adversary(name, lineup)
    }
}
