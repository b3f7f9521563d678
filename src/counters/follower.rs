//! A node outside the core. It takes the majority of 2f + 1 counts and adds one.
//!
//! Once the correct ones among its sources agree, they are a majority in every bit. So a follower
//! recovers one round after the last of its sources.

use super::construction::NodeLogic;
use super::modulus::Modulus;
use super::node::NodeBuilder;
use super::states::{CountBits, States};
use crate::circuit::Expr;

pub struct Follower {
    pub sources: Vec<usize>,
    pub count: CountBits,
    pub modulus: Modulus,
}

/// The word that has a one wherever at least `threshold` of `words` have.
pub fn bitwise_vote(words: impl Iterator<Item = u64>, threshold: usize) -> u64 {
    // `reached[k]` marks the positions with at least k ones so far.
    let mut reached = [0; crate::limits::NODES / 2 + 2];
    reached[0] = u64::MAX;
    for word in words {
        for k in (1..=threshold).rev() {
            reached[k] |= reached[k - 1] & word;
        }
    }
    reached[threshold]
}

impl Follower {
    fn majority(&self) -> usize {
        self.sources.len() / 2 + 1
    }
}

impl NodeLogic for Follower {
    fn step(&self, seen: &States, _: bool, next: &mut [u64]) {
        let counts = self.sources.iter().map(|&source| self.count.get(seen.of(source)));
        self.count.set(next, self.modulus.after(bitwise_vote(counts, self.majority())));
    }

    fn build(&self, node: &mut NodeBuilder) -> Expr {
        // The count keeps the places that it has in the core's messages, so that others can follow.
        let pieces = self.count.pieces();
        node.comment("Take the majority of the sources' counts, bit by bit, and add one.");
        let count_of =
            |&source: &usize| Expr::concat(pieces.iter().map(|&piece| node.heard(source, piece)));
        let counts = self.sources.iter().map(count_of).collect();
        let ones = node.tally("ones", counts);
        let majority = node.wire("majority", ones.at_least(self.majority()));
        let next = self.modulus.build_after(&majority);
        let next = node.wire("next", next);
        let mut registers = Vec::new();
        for (low, &piece) in pieces.iter().enumerate() {
            let name = if pieces.len() == 1 { "value".to_owned() } else { format!("value_{low}") };
            let register = node.register(name, piece);
            node.each_round(&register, next.slice(low, piece.width));
            registers.push(register);
        }
        Expr::concat(registers)
    }
}
