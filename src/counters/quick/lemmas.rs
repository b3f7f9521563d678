//! Decisions become common, the nodes become equal and sure, and the last restart passes.

use super::node::Quick;
use crate::counters::lemma::Lemma;

pub fn of_quick(_quick: &Quick, _core: &[usize]) -> Vec<Lemma> {
    Vec::new()
}
