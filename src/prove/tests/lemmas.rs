//! The constructions' lemmas, and the rejoin that rests on them.

use itertools::Itertools;

use super::planted::{Specimen, TABLE};
use crate::design::Request;
use crate::prove::argument::{Inquiry, Obstacle};
use crate::prove::levels::read_verilog;
use crate::prove::recovery::Recovery;
use crate::prove::rejoin;
use crate::prove::symmetry::Symmetries;

fn with_recovery<T>(specimen: &Specimen, ask: impl FnOnce(Recovery) -> T) -> T {
    let (design, prover) = (&specimen.design, &specimen.prover());
    let (logic, deadline) = (&read_verilog(prover).unwrap().nodes, prover.deadline());
    let inquiry = Inquiry { design, logic, solvers: &prover.solvers, deadline };
    let symmetries = &Symmetries::find(design, logic, deadline);
    let sets = &symmetries.classes(&(0..design.nodes()).collect_vec(), design.faults());
    ask(Recovery { prover, inquiry, symmetries, sets })
}

/// The first step that fails in the proof of a bound that is so many rounds too short.
fn failing_step(recovery: &Recovery, short_by: u128) -> Option<String> {
    let bound = recovery.inquiry.design.bound().unwrap() - short_by;
    recovery.by_lemmas(&recovery.lemmas(bound).unwrap(), bound).unwrap().map(|gap| gap.step)
}

fn small(counter: &str) -> Request {
    let request = Request::default().counter(counter).modulus(4);
    if ["chain", "wide"].contains(&counter) { request.table(TABLE) } else { request }
}

#[test]
fn each_lemma_catches_a_slip_in_what_it_is_about() {
    let node = "module byzcount_node_2";
    let cases = [
        (small("chain"), node, ".views$1(view_1)", ".views$1(view_0)", "each layer"),
        (
            small("chain"),
            "",
            "layers$1$step = layers$0$carry",
            "layers$1$step = tick",
            "each layer",
        ),
        (small("consensus"), node, "decided = ", "decided = rx[0] ? 0 : ", "each phase"),
        (small("consensus"), node, "timer <= ", "timer <= &rx ? 3 : ", "clears the timers"),
        (small("wide"), node, "follows_1 = ", "follows_1 = 1 ? 0 : ", "turn"),
        (small("wide"), node, " kept = ", " kept = slot == 7 && &value ? 1 : ", "lasts"),
        (small("quick"), node, "agreed_0 = ", "agreed_0 = said_0 | ", "relays"),
        (small("quick"), node, " kept = ", " kept = !quorum ? value : ", "one value"),
        (
            small("quick").nodes(5),
            "module byzcount_node_4",
            "<= ",
            "<= &from_0 ? 0 : ",
            "followers",
        ),
    ];
    for (request, place, old, new, lemma) in cases {
        let specimen = Specimen::new(request);
        specimen.plant(place, old, new);
        let step = with_recovery(&specimen, |recovery| failing_step(&recovery, 0));
        assert!(step.as_ref().is_some_and(|step| step.contains(lemma)), "{step:?}, not {lemma}");
    }
}

#[test]
fn the_lemmas_give_the_bound_and_not_a_round_less() {
    for counter in ["wide", "consensus", "quick"] {
        with_recovery(&Specimen::new(small(counter)), |recovery| {
            assert_eq!(failing_step(&recovery, 0), None, "{counter}");
            assert!(failing_step(&recovery, 1).unwrap().contains("to the bound"), "{counter}");
        });
    }
}

#[test]
fn a_rejoin_one_round_too_short_is_refuted() {
    with_recovery(&Specimen::new(small("quick")), |Recovery { inquiry, symmetries, .. }| {
        let attempt = |rounds| rejoin::check(inquiry, symmetries, 5, rounds).unwrap();
        assert!(attempt(2).is_none());
        assert!(matches!(attempt(1), Some((Obstacle::Broken(_), _))));
    });
}
