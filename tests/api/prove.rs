//! Proofs of a construction from outside the crate.

use byzcount::board::{Plan, Target};
use byzcount::circuit::Expr;
use byzcount::counters::{
    Adversary, Construction, CountBits, Field, Guarantee, Lemma, Lies, Modulus, NodeBuilder,
    NodeLogic, Random, StateLayout, States, Term,
};
use byzcount::prove::{Evidence, Proof, Status};
use byzcount::sim::Scenario;
use byzcount::{Design, ErrorKind, Request, Stop, Toolbox, conformance};

const COUNTS: u128 = 8;

fn value() -> Field {
    Field::new(0, 3)
}

/// Without faults: each of four nodes takes the count of the one before, so all agree after three rounds.
#[derive(Clone)]
struct Relay {
    modulus: Modulus,
    lemmas: Vec<Lemma>,
}

struct RelayNode {
    modulus: Modulus,
    source: usize,
    is_first: bool,
}

impl Construction for Relay {
    fn state_layout(&self) -> StateLayout {
        StateLayout::new(4, CountBits::packed(value()))
    }

    fn guarantee(&self) -> Guarantee {
        Guarantee::Within(3)
    }

    fn explanation(&self) -> String {
        "Each node follows the one before.".into()
    }

    fn logic(&self, node: usize, _core: &[usize]) -> Box<dyn NodeLogic> {
        let (modulus, source) = (self.modulus, node.saturating_sub(1));
        Box::new(RelayNode { modulus, source, is_first: node == 0 })
    }

    fn lemmas(&self, _core: &[usize]) -> Vec<Lemma> {
        self.lemmas.clone()
    }
}

impl NodeLogic for RelayNode {
    fn step(&self, seen: &States, _coin: bool, next: &mut [u64]) {
        value().set(next, self.modulus.after(seen.get(self.source, value())));
    }

    fn build(&self, node: &mut NodeBuilder) -> Expr {
        let own = node.register("value", value());
        let taken = if self.is_first { own.clone() } else { node.heard(self.source, value()) };
        let taken = node.wire("taken", taken);
        node.each_round(&own, self.modulus.build_after(&taken));
        own
    }
}

fn relay(lemmas: Vec<Lemma>) -> Design {
    let plan = move |needs: &byzcount::counters::Needs| {
        Ok(Relay { modulus: needs.modulus(), lemmas: lemmas.clone() })
    };
    Design::new(&Request::default().faults(0).modulus(COUNTS).construction("relay", plan)).unwrap()
}

fn evidence(proof: Proof) -> Evidence {
    let folder = tempfile::tempdir().unwrap();
    proof.run(&folder, &Toolbox::default().no_install()).unwrap().evidence().clone()
}

fn about_recovery(evidence: &Evidence) -> &str {
    evidence.levels()[0].findings()[1].text()
}

fn counts(nodes: &[usize]) -> Vec<Term> {
    nodes.iter().map(|&node| Term::field(node, value())).collect()
}

#[test]
fn a_constructions_own_lemmas_carry_the_proof() {
    let passes_on = Lemma::new("each passes its count on", 0, |correct| {
        Term::all(correct.iter().map(|&node| {
            let (taken, source) = (Term::wire(node, "taken"), node.saturating_sub(1));
            let next = Term::field(node, value()).later(1).equals(taken.clone().plus_one(COUNTS));
            taken.equals(Term::field(source, value())) & next
        }))
    });
    let agree = Lemma::new("all agree", 3, |correct| Term::same(counts(correct)));
    let design = relay(vec![passes_on, agree.given(["each passes its count on"])]);
    let evidence = evidence(Proof::new(&design));
    assert_eq!((evidence.status(), evidence.proved_bound()), (Status::Proved, Some(3)));
    assert!(about_recovery(&evidence).ends_with("each passes its count on; all agree."));
    assert!(!evidence.is_complete());
}

#[test]
fn a_wrong_lemma_is_named_and_proves_nothing() {
    let count = CountBits::packed(value());
    let wrong = [
        (Lemma::new("a", 0, |correct| Term::counting(counts(correct), COUNTS)), "does not hold"),
        (Lemma::new("a", 0, |_| Term::constant(0)), "does not hold"),
        (Lemma::layers("a", count, 0), "does not hold"),
        (Lemma::new("a", 0, |_| Term::constant(0)).given(["a"]), "no earlier lemma"),
        (Lemma::new("a", 0, |_| Term::wire(0, "absent")), "no wire `absent`"),
        (Lemma::new("a", 0, |_| Term::field(4, value())), "node 4"),
        (Lemma::new("a", 0, |_| Term::field(0, Field::new(2, 2))), "reads past"),
        (Lemma::new("a", 0, |_| Term::field(0, value()).later(usize::MAX).later(1)), "limit"),
    ];
    for (number, (lemma, cause)) in wrong.into_iter().enumerate() {
        let design = relay(vec![lemma]);
        let right = evidence(Proof::new(&design));
        assert_eq!(right.status(), Status::Proved);
        let text = about_recovery(&right);
        assert!(text.contains("stopped at the lemma \"a\"") && text.contains(cause), "{text}");
        // Taken on trust, each of the first four would give any bound.
        if number < 4 {
            let short = evidence(Proof::new(&design).bound(2));
            assert_eq!((short.status(), short.proved_bound()), (Status::Failed, None));
            assert_eq!(short.levels()[0].waveform(), Some("counterexample.vcd"));
        }
    }
}

#[test]
fn a_proof_that_is_stopped_claims_nothing() {
    let (design, folder, stop) = (relay(Vec::new()), tempfile::tempdir().unwrap(), Stop::default());
    let stop_at_the_solver = |line: &str| {
        if line.contains("rounds at once") {
            stop.raise();
        }
    };
    let toolbox = Toolbox::default().no_install().progress(&stop_at_the_solver).stop(&stop);
    let error = Proof::new(&design).run(&folder, &toolbox).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Undecided);
    let report = std::fs::read_to_string(folder.path().join("report.json")).unwrap();
    assert!(report.contains("\"proved_bound\": null") && report.contains("was stopped"));
}

/// Tells node 2 that the count is always 5.
struct Frozen;

impl Adversary for Frozen {
    fn attack(&mut self, _: &States, lies: &mut Lies, _: &mut Random) {
        lies.all_tell(2, value(), 5);
    }
}

#[test]
fn an_own_construction_is_checked_attacked_proved_and_built() {
    let design = relay(Vec::new());
    let verdict = conformance::check(&design).unwrap();
    assert!(verdict.holds(), "{verdict}");
    let failed = |liar| {
        let scenario = Scenario::new(&design).own_adversary("frozen", |_| Frozen).faulty([liar]);
        scenario.runs(5).campaign().unwrap().failed()
    };
    assert_eq!((failed(3), failed(1)), (0, 5));

    let plan = Plan::new(&design, &Target::new("icestick").unwrap()).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let report = Proof::on_board(&plan).run(&folder, &Toolbox::default().no_install()).unwrap();
    let evidence = report.evidence();
    assert!(evidence.is_complete() && evidence.status() <= Status::Simulated, "{evidence:?}");
    assert_eq!(evidence.proved_bound(), Some(3));
    assert!(report.bitstreams()[0].bytes().len() > 30_000);
}
