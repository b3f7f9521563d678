//! What a construction tells the prover about itself.

use super::states::CountBits;

/// A vote in which the members of the core are king one after the other.
#[derive(Clone, Copy, Debug)]
pub struct Voting {
    /// The schedule's count, which is 0 in the first round of the first turn.
    pub slot: CountBits,
    /// The rounds of one king's turn.
    pub turn: usize,
    /// The bit of the state that says that a node is sure of its count.
    pub sure: usize,
}

pub enum Lemma {
    /// The state holds a chain of 2-counters, each of which recovers within `steps` of its steps.
    Layers {
        count: CountBits,
        steps: usize,
    },
    Vote(Voting),
}
