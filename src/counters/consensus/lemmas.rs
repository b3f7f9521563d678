//! The pipeline is a consensus, and its decisions drive the timers.

use super::pipeline::Pipeline;
use crate::counters::lemma::phase_king::of_phase_king;
use crate::counters::lemma::{Lemma, Term};

pub fn of_pipeline(pipeline: &Pipeline, core: &[usize]) -> Vec<Lemma> {
    let pipeline = *pipeline;
    let timers = Lemma::new("a decided 1 clears the timers", 0, move |correct| {
        Term::all(correct.iter().map(|&node| timer_rule(pipeline, node)))
    });
    [of_phase_king(pipeline.stages, core, decided), vec![timers]].concat()
}

fn decided(node: usize) -> Term {
    Term::wire(node, "decided")
}

/// The timer runs up to its stop unless it is cleared, and the node proposes 1 at the stop.
fn timer_rule(pipeline: Pipeline, node: usize) -> Term {
    let (timer, stop) = (|| Term::field(node, pipeline.timer()), pipeline.rounds() as u64);
    let runs = || timer().is_below(stop.into());
    let risen = timer().plus_one(u128::from(stop) + 1);
    let proposal = Term::field(node, pipeline.stages.proposal());
    Term::all([
        decided(node).implies(timer().later(1).is(0)),
        (!decided(node) & runs()).implies(timer().later(1).equals(risen)),
        (!decided(node) & !runs()).implies(timer().later(1).is(stop)),
        proposal.equals(timer().is(stop)).later(1),
    ])
}
