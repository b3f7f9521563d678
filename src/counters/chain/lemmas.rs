//! The chain recovers layer by layer.

use crate::counters::lemma::Lemma;
use crate::counters::states::CountBits;

/// For layers at `count`, whose table needs `steps` steps.
pub fn of_chain(count: CountBits, steps: usize, _core: &[usize]) -> Vec<Lemma> {
    vec![Lemma::Layers { count, steps }]
}
