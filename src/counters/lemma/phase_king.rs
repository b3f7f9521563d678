//! The phase-king pipeline is a consensus. Two constructions build on that.

use super::statement::Lemma;
use super::term::Term;
use crate::counters::consensus::PhaseKing;
use crate::counters::states::Field;

const PHASES: &str = "each phase keeps a common opinion, and makes one if its king is correct";
pub const AGREEMENT: &str = "the nodes decide alike";
pub const VALIDITY: &str = "a common proposal is decided";

/// Agreement and validity, and what they rest on. `decision` is a node's outcome
/// of the last stage.
pub fn of_phase_king(stages: PhaseKing, core: &[usize], decision: fn(usize) -> Term) -> Vec<Lemma> {
    let phase = |position: usize| (core[position], stages.phase(position).opinion);
    let phases: Vec<_> = (0..stages.kings()).map(phase).collect();
    let (proposal, last_stage) = (stages.proposal(), stages.rounds() - 1);
    let each_phase = Lemma::new(PHASES, 0, move |correct| {
        Term::all(phases.iter().enumerate().map(|(position, &(king, opinion))| {
            let outcome = |node: usize| match phases.get(position + 1) {
                Some(&(_, next_opinion)) => Term::field(node, next_opinion).later(3),
                None => decision(node).later(2),
            };
            let outcomes = correct.iter().map(|&node| outcome(node));
            let made = correct.contains(&king).then(|| Term::same(outcomes));
            keeps(correct, opinion, outcome) & Term::all(made)
        }))
    });
    let agreement = Lemma::new(AGREEMENT, last_stage as u128, move |correct| {
        Term::same(correct.iter().map(|&node| decision(node)))
    });
    let validity = Lemma::new(VALIDITY, 0, move |correct| {
        keeps(correct, proposal, |node| decision(node).later(last_stage))
    });
    vec![each_phase, agreement.given([PHASES]), validity.given([PHASES])]
}

/// If the correct nodes have one opinion, that is the outcome of each.
fn keeps(correct: &[usize], opinion: Field, outcome: impl Fn(usize) -> Term) -> Term {
    Term::all([0, 1].map(|bit| {
        let common = Term::all(correct.iter().map(|&node| Term::field(node, opinion).is(bit)));
        common.implies(Term::all(correct.iter().map(|&node| outcome(node).is(bit))))
    }))
}
