//! What a link needs to know of the nodes that it connects.

use std::sync::Arc;

use crate::circuit::Blueprint;

/// The nodes of a design, which take a round at each `tick`.
#[derive(Clone)]
pub struct RoundNodes {
    /// The prefix of all modules.
    pub name: String,
    /// The inputs are `tick`, `rx` and perhaps `coin`; the outputs `tx`, `count` and any extras.
    /// `in_step` and `suspect` depend on `rx`, and `enable` on `tick`.
    pub modules: Vec<Arc<Blueprint>>,
    pub listens_to: Vec<Vec<usize>>,
    pub faults: usize,
    /// The width of `tx`.
    pub wire_bits: usize,
    /// The low bits of `tx` that carry something. The others are zero, and no node reads them.
    pub sent_bits: usize,
    /// The rounds to recover. `None` for the randomised counter.
    pub bound: Option<u128>,
}
