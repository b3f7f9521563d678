//! 2-counters stacked into a binary counter.
//!
//! Layer k of a node steps only while that same node's lower layers all show 1. So nodes share no
//! enable, and once the layers below k have recovered, layer k gets a common step every 2^k rounds.
//! A layer shows the low bit of its state, which is the state itself once it has recovered.

use std::sync::Arc;

use super::construction::NodeLogic;
use super::node::NodeBuilder;
use super::states::{CountBits, Field, States};
use crate::circuit::{Blueprint, Expr};

/// The 2-counter of one node.
pub trait LayerRule: Send + Sync {
    /// The flip-flops of one layer.
    fn own_bits(&self) -> usize;

    /// The next state, given the code of each member of the core.
    fn next(&self, codes: impl Iterator<Item = u64>, coin: bool) -> u64;

    /// A module that gives the next state, and the member that each input stands for. In a design
    /// with coins, the coin is one more input.
    fn build(&self, node: &mut NodeBuilder) -> (Arc<Blueprint>, Vec<usize>);
}

pub struct Layers<R> {
    pub rule: R,
    pub core: Vec<usize>,
    /// A layer takes `count.stride` bits of a message.
    pub count: CountBits,
}

/// The code of one layer in a message.
#[inline]
pub fn layer_field(count: CountBits, layer: usize) -> Field {
    Field { offset: count.position(layer), width: count.stride }
}

/// The rounds that `layers` layers need, in units of the steps that one needs: 1 + 2 + 4 + ….
pub fn slowdown(layers: usize) -> u128 {
    (1 << layers) - 1
}

impl<R: LayerRule> NodeLogic for Layers<R> {
    fn step(&self, seen: &States, coin: bool, next: &mut [u64]) {
        for layer in 0..self.count.bits {
            let field = layer_field(self.count, layer);
            let showed_one = field.get(next) & 1 == 1;
            field.set(
                next,
                self.rule.next(self.core.iter().map(|&node| seen.get(node, field)), coin),
            );
            if !showed_one {
                break;
            }
        }
    }

    fn build(&self, node: &mut NodeBuilder) -> Expr {
        let (rule, order) = self.rule.build(node);
        let senders: Vec<_> = order.iter().map(|&member| self.core[member]).collect();
        let mut shown: Vec<Expr> = Vec::new();
        let mut step = node.tick.clone();
        for layer in 0..self.count.bits {
            let field = layer_field(self.count, layer);
            let state = node
                .register(format!("layer_{layer}"), Field { width: self.rule.own_bits(), ..field });
            match shown.last() {
                None => node.module.comment("Layer 0 steps in every round."),
                Some(below) => {
                    node.module
                        .comment(format!("Layer {layer} steps when all layers below it show 1."));
                    step = node.module.wire(format!("step_{layer}"), step & below);
                }
            }
            let mut inputs = node.heard_from_all(&senders, field, &state);
            inputs.extend(node.coin.clone());
            let next = node.module.call(&format!("next_{layer}"), &rule, inputs);
            node.module.load(&state, &step, next);
            shown.push(state.bit(0));
        }
        Expr::concat(shown)
    }
}
