//! The outputs that make a masked fault visible.
//!
//! They have no state of their own, so they are right whenever the counts are.

use itertools::Itertools;

use crate::circuit::Expr;
use crate::counters::{CountBits, NodeBuilder};

/// `suspect[k]` is high while the k-th node on `rx` sends another count than this node's. `in_step`
/// is high while at most `faults` do.
pub fn build(
    node: &mut NodeBuilder,
    count: &Expr,
    sent: CountBits,
    listens_to: &[usize],
    faults: usize,
) {
    node.comment(
        "Suspect each node whose count differs. With at most f of them, this node is in step.",
    );
    let differs = |&sender: &usize| {
        let pieces = sent.pieces().into_iter().map(|piece| node.heard(sender, piece));
        let same = Expr::concat(pieces).equals(count);
        node.wire(format!("suspects_{sender}"), !&same)
    };
    let suspects = listens_to.iter().map(differs).collect_vec();
    let how_many = node.tally("suspected", suspects.clone());
    node.module.output("in_step", !&how_many.at_least(faults + 1));
    node.module.output("suspect", Expr::concat(suspects));
}
