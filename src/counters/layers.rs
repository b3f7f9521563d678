//! 2-counters stacked into a binary counter.
//!
//! The circuit is [`Chain`](crate::circuit::blocks::Chain). Here are its model, and the wires that
//! bring each layer its view.

use super::construction::NodeLogic;
use super::node::NodeBuilder;
use super::states::{CountBits, Field, States};
use crate::circuit::{Blueprint, Expr, LookupRows};

/// The 2-counter of one node.
pub trait LayerRule: Send + Sync {
    /// The next state, given the code of each member of the core.
    fn next(&self, codes: impl Iterator<Item = u64>, coin: bool) -> u64;

    /// The next state for each view.
    fn rows(&self) -> LookupRows;

    /// What the rule does, for a comment.
    fn purpose(&self) -> &'static str;

    /// A layer's view, given the code of each member of the core.
    fn build_view(&self, node: &mut NodeBuilder, layer: usize, codes: Vec<Expr>) -> Expr;
}

pub struct LayerStack<R> {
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

impl<R: LayerRule> NodeLogic for LayerStack<R> {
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
        let rows = self.rule.rows();
        let (mut layers, mut count) = (Vec::new(), Vec::new());
        node.comment("Each layer's state, and what it sees of that layer at all nodes.");
        for layer in 0..self.count.bits {
            let field = layer_field(self.count, layer);
            let state = node.module.declare(format!("layer_{layer}"), rows.width);
            let codes = node.heard_from_all(&self.core, field, &state);
            let view = self.rule.build_view(node, layer, codes);
            count.push(state.bit(0));
            layers.push((field.offset, state, node.wire(format!("view_{layer}"), view)));
        }
        let chain = Blueprint::of_chain(self.rule.purpose(), rows, self.count.bits);
        node.module.chain(&node.library.share(chain), &node.tick, layers);
        Expr::concat(count)
    }
}
