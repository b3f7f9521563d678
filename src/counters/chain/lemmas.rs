//! The chain recovers layer by layer.

use crate::counters::lemma::Lemma;
use crate::counters::states::CountBits;

/// For layers at `count`, whose table needs `steps` steps.
pub fn of_chain(count: CountBits, steps: usize, _core: &[usize]) -> Vec<Lemma> {
    let name = format!("each layer recovers within {steps} of its own steps");
    vec![Lemma::layers(name, count, steps)]
}
