//! 2-counters stacked into a binary counter.

use rust_hdl::prelude::*;

use super::lookup::Lookup;
use super::two_counter::TwoCounter;
use crate::{Error, Result, limits};

/// One node of a binary counter, with a [`TwoCounter`] for each bit.
///
/// Layer k steps only while this same node's lower layers all show 1, so nodes share no enable. Once
/// the layers below k have recovered, all nodes step layer k together, once in every 2^k rounds.
#[derive(LogicBlock)]
pub struct Chain<const S: usize, const K: usize> {
    /// The clock of all nodes.
    pub clk: Signal<In, Clock>,
    /// A round passes on each rising clock edge while this is high.
    pub tick: Signal<In, Bit>,
    /// For each layer, what the node sees of that layer at all nodes, itself included.
    pub views: Vec<Signal<In, Bits<K>>>,
    /// For each layer, what the node sends.
    pub states: Vec<Signal<Out, Bits<S>>>,
    /// The count, lowest bit first.
    pub count: Vec<Signal<Out, Bit>>,
    /// High with `tick` while the count is all ones.
    pub carry: Signal<Out, Bit>,
    layers: Vec<TwoCounter<S, K>>,
}

impl<const S: usize, const K: usize> Chain<S, K> {
    /// A node that counts modulo 2^`layers`, with this table in each layer.
    ///
    /// # Errors
    ///
    /// Unless there are 1 to 64 layers.
    pub fn new(lookup: &Lookup<K, S>, layers: usize) -> Result<Self> {
        if !(1..=limits::BITS).contains(&layers) {
            let limit = limits::BITS;
            return Err(Error::input(format!("a chain has 1 to {limit} layers, not {layers}")));
        }
        fn each<T>(layers: usize, make: impl FnMut() -> T) -> Vec<T> {
            std::iter::repeat_with(make).take(layers).collect()
        }
        Ok(Self {
            clk: Signal::default(),
            tick: Signal::default(),
            views: each(layers, Signal::default),
            states: each(layers, Signal::default),
            count: each(layers, Signal::default),
            carry: Signal::default(),
            layers: each(layers, || TwoCounter::new(lookup.twin())),
        })
    }

    /// The layers, lowest first, so that a simulation can [set](TwoCounter::set_state) their states.
    pub fn layers_mut(&mut self) -> impl Iterator<Item = &mut TwoCounter<S, K>> {
        self.layers.iter_mut()
    }

    pub(crate) fn layer(&self, layer: usize) -> &TwoCounter<S, K> {
        &self.layers[layer]
    }
}

impl<const S: usize, const K: usize> Logic for Chain<S, K> {
    #[hdl_gen]
    fn update(&mut self) {
        self.layers[0].step.next = self.tick.val();
        for k in 1..self.layers.len() {
            self.layers[k].step.next = self.layers[k - 1].carry.val();
        }
        for k in 0..self.layers.len() {
            self.layers[k].clk.next = self.clk.val();
            self.layers[k].view.next = self.views[k].val();
            self.states[k].next = self.layers[k].state.val();
            self.count[k].next = self.layers[k].shows.val();
            // The last layer has the last word.
            self.carry.next = self.layers[k].carry.val();
        }
    }
}
