//! How the pipeline aligns the timers.

use super::pipeline::Pipeline;
use crate::counters::lemma::Lemma;

pub fn of_pipeline(_pipeline: &Pipeline, _core: &[usize]) -> Vec<Lemma> {
    Vec::new()
}
