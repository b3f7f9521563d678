//! Decisions become common, the nodes become equal and sure, and the last restart passes.

use itertools::Itertools;

use super::node::{Poll, Quick};
use crate::counters::consensus::PhaseKing;
use crate::counters::lemma::phase_king::{AGREEMENT, of_phase_king};
use crate::counters::lemma::{Lemma, Term};

const POLL: &str = "the poll is fed with the flags";
const RELAYS: &str = "the relays give all the same view of the flags";
const MEANING: &str = "the nodes go on if all were sure, and only if more than f were";
const ROUND: &str = "sure nodes hold one value, which the others take and all then keep";

pub fn of_quick(quick: &Quick, core: &[usize]) -> Vec<Lemma> {
    let quick = *quick;
    let mut lemmas = match quick.poll {
        Poll::Relays(_) => of_relays(quick, core.to_vec()),
        Poll::Kings(stages) => of_kings(quick, stages, core),
    };
    let poll = lemmas.iter().map(|lemma| lemma.name().to_owned()).collect_vec();
    let meaning = Lemma::new(MEANING, 0, move |correct| {
        let decisions = || correct.iter().map(|&node| goes_on(node).later(quick.latency() - 1));
        let if_all = Term::all(flags(quick, correct)).implies(Term::all(decisions()));
        if_all & Term::all(decisions().map(|decision| decision.implies(many_sure(quick, correct))))
    });
    let round = Lemma::new(ROUND, 0, move |correct| one_round(quick, correct));
    let (name, from) = ("all become equal and sure", 2 * quick.latency() as u128);
    let settles = Lemma::new(name, from, move |correct| settled(quick, correct));
    lemmas.extend([meaning.given(poll), round, settles.given([AGREEMENT, MEANING, ROUND])]);
    lemmas
}

fn of_relays(quick: Quick, core: Vec<usize>) -> Vec<Lemma> {
    let faults = quick.faults;
    let agreement = Lemma::new(AGREEMENT, faults as u128, |correct| {
        Term::same(correct.iter().map(|&node| goes_on(node)))
    });
    if faults == 0 {
        return vec![agreement];
    }
    let relays = Lemma::new(RELAYS, 0, move |correct| {
        let view = |node: usize, of: usize| Term::wire(node, format!("agreed_{of}"));
        let each_flag = core.iter().map(|&of| {
            let views = correct.iter().map(|&node| view(node, of).later(faults));
            let truth = correct.contains(&of).then(|| Term::field(of, quick.sure()));
            Term::same(truth.into_iter().chain(views))
        });
        let decisions = correct.iter().map(|&node| {
            let views = core.iter().map(|&of| view(node, of));
            goes_on(node).equals(Term::at_least(quick.quorum(), views)).later(faults)
        });
        Term::all(each_flag.chain(decisions))
    });
    vec![relays, agreement.given([RELAYS])]
}

fn of_kings(quick: Quick, stages: PhaseKing, core: &[usize]) -> Vec<Lemma> {
    let proposals = Lemma::new(POLL, 0, move |correct| {
        Term::all(correct.iter().flat_map(|&node| {
            let proposes = Term::field(node, stages.proposal()).later(1);
            let if_all = Term::all(flags(quick, correct)).implies(proposes.clone());
            [if_all, proposes.implies(many_sure(quick, correct))]
        }))
    });
    [of_phase_king(stages, core, goes_on), vec![proposals]].concat()
}

/// What a common decision does.
fn one_round(quick: Quick, correct: &[usize]) -> Term {
    let all_restart = Term::all(correct.iter().map(|&node| !goes_on(node)));
    let all_go_on = Term::all(correct.iter().map(|&node| goes_on(node)));
    let nodes = flags(quick, correct).into_iter().zip(values(quick, correct));
    let one_value = Term::all(nodes.collect_vec().into_iter().array_combinations().map(
        |[(sure, value), (also_sure, other)]| (sure & also_sure).implies(other.equals(value)),
    ));
    let counting = Term::counting(values(quick, correct), quick.modulus.counts());
    Term::all([
        in_range(quick, correct).later(1),
        all_restart.implies((one_value.clone() & settled(quick, correct)).later(1)),
        all_go_on.implies(Term::all([
            one_value.clone().later(1),
            (one_value & many_sure(quick, correct)).implies(equal(quick, correct).later(1)),
            equal(quick, correct).implies(counting & settled(quick, correct).later(1)),
        ])),
    ])
}

fn goes_on(node: usize) -> Term {
    !Term::wire(node, "restart")
}

fn flags(quick: Quick, nodes: &[usize]) -> Vec<Term> {
    nodes.iter().map(|&node| Term::field(node, quick.sure())).collect()
}

fn values(quick: Quick, nodes: &[usize]) -> Vec<Term> {
    nodes.iter().map(|&node| Term::field(node, quick.value())).collect()
}

/// As many as a quorum must have among the correct nodes, which is more than f.
fn many_sure(quick: Quick, correct: &[usize]) -> Term {
    Term::at_least(quick.quorum() - quick.faults, flags(quick, correct))
}

fn in_range(quick: Quick, correct: &[usize]) -> Term {
    let values = values(quick, correct).into_iter();
    Term::all(values.map(|value| value.is_below(quick.modulus.counts())))
}

fn equal(quick: Quick, correct: &[usize]) -> Term {
    in_range(quick, correct) & Term::same(values(quick, correct))
}

fn settled(quick: Quick, correct: &[usize]) -> Term {
    equal(quick, correct) & Term::all(flags(quick, correct))
}
