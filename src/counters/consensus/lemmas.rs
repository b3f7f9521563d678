//! The pipeline is a consensus, and its decisions drive the timers.

use std::ops::Range;

use super::pipeline::Pipeline;
use crate::counters::lemma::phase_king::{AGREEMENT, VALIDITY, of_phase_king};
use crate::counters::lemma::{Lemma, Term};

const TIMERS: &str = "a decided 1 clears the timers";
const RHYTHM: &str = "a 1 is decided soon, and then not for a whole consensus";

pub fn of_pipeline(pipeline: &Pipeline, core: &[usize]) -> Vec<Lemma> {
    let (pipeline, rounds) = (*pipeline, pipeline.rounds());
    let common_from = rounds as u128 - 1;
    let timers = Lemma::new(TIMERS, 0, move |correct| {
        Term::all(correct.iter().map(|&node| timer_rule(pipeline, node)))
    });
    let rhythm = Lemma::new(RHYTHM, common_from, move |correct| {
        let clears = |round: usize| {
            Term::all(correct.iter().take(1).map(|&node| decided(node))).later(round)
        };
        let quiet = |rounds: Range<usize>| Term::all(rounds.map(|round| !clears(round)));
        Term::all([
            Term::any((0..2 * rounds).map(clears)),
            clears(0).implies(quiet(rounds..2 * rounds)),
            (clears(0) & quiet(1..rounds)).implies(run_together(pipeline, correct).later(1)),
        ])
    });
    let runs =
        Lemma::new("the timers run through all slots together", common_from, move |correct| {
            let (run, last_start) = (run_together(pipeline, correct), 3 * rounds - 1);
            Term::any((1..=last_start).map(|start| run.clone().later(start)))
        });
    let own = [timers, rhythm.given([AGREEMENT, VALIDITY, TIMERS]), runs.given([RHYTHM])];
    of_phase_king(pipeline.stages, core, decided).into_iter().chain(own).collect()
}

/// From this round on, all timers go from 0 through every slot.
fn run_together(pipeline: Pipeline, correct: &[usize]) -> Term {
    Term::all((0..pipeline.rounds()).map(|slot| {
        let timers =
            correct.iter().map(|&node| Term::field(node, pipeline.timer()).is(slot as u64));
        Term::all(timers).later(slot)
    }))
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
