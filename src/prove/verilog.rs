//! Level 1: the emitted Verilog keeps its promises.

use itertools::Itertools;

use super::argument::{Inquiry, Obstacle};
use super::comparison::{finding, open_finding};
use super::context::Prover;
use super::node::NodeGates;
use super::recovery::{Gap, Met, Recovery, each_set, without};
use super::solver::first_of;
use super::symmetry::{FaultSets, Symmetries};
use super::waveform::WAVEFORM;
use super::{outputs, rejoin};
use crate::counters::lemma::{Lemma, Term};
use crate::evidence::{Level, Status};
use crate::files::write_atomic;
use crate::link::Wiring;
use crate::logic::Lit;
use crate::{Result, limits};

/// Returns `bound` if that was proved.
pub fn check(
    prover: &Prover,
    logic: &[NodeGates],
    bound: Option<u128>,
    level: &mut Level,
) -> Result<Option<u128>> {
    let (design, deadline) = (prover.design, prover.deadline());
    let inquiry = Inquiry { design, logic, solvers: &prover.solvers, deadline };
    let nodes = (0..design.nodes()).collect_vec();
    let limit = limits::PROVED_FAULT_SETS;
    if nodes.iter().combinations(design.faults()).nth(limit).is_some() {
        level.add(
            Status::Undecided,
            format!("There are more fault sets than the limit of {limit}."),
        );
        return Ok(None);
    }
    let mut findings = Findings { prover, level };
    let holds = "no flip-flop changes while tick is low";
    let any_time = match design.wiring() {
        Wiring::Parallel => " So tick may come at any time.",
        _ => {
            " So tick may come at any time. This level is about the counters inside the link, and \
             takes their rounds as common. The next is about the link, which makes them so."
        }
    };
    if !findings.add(holds, any_time, first_of(&nodes, |&node| holds_still(inquiry, node))?)? {
        return Ok(None);
    }

    let symmetries = prover.patiently(|| Symmetries::find(design, logic, deadline));
    let sets = symmetries.classes(&nodes, design.faults());
    let recovery = Recovery { prover, inquiry, symmetries: &symmetries, sets: &sets };
    let proved = match bound {
        Some(bound) => findings.recovery(&recovery, bound)?.then_some(bound),
        None => findings.persistence(inquiry, &sets).map(|()| None)?,
    };
    match (proved, design.bound(), design.rejoin()) {
        (Some(proved), Some(own), _) if proved > own => {
            let text = format!(
                "The design's own bound of {own} rounds, and what rests on it, was not checked."
            );
            findings.level.add(Status::NotTried, text);
        }
        (Some(proved), Some(own), Some(rejoin)) if design.faults() > 0 => {
            let claim = format!(
                "after one node's flip-flops are scrambled in a network that has recovered, the \
                 others miss no count, and that node is right again within {rejoin} round{}",
                if rejoin == 1 { "" } else { "s" }
            );
            // The state after an upset is one more state from which all recover.
            let met = match rejoin < proved {
                true => prover.patiently(|| rejoin::check(inquiry, &symmetries, own, rejoin))?,
                false => None,
            };
            findings.add(&claim, "", met)?;
        }
        _ => {}
    }
    outputs::check(prover, inquiry, proved, level)?;
    Ok(proved)
}

fn holds_still(inquiry: Inquiry, node: usize) -> Result<Option<Met>> {
    let mut run = inquiry.unrolling(&[node]);
    run.step(Lit::FALSE);
    let moved = run.aig.differ(&run.states[0][&node], &run.states[1][&node]);
    let obstacle = inquiry.rule_out(&format!("hold_{node}"), &run, &[], &[moved])?;
    Ok(obstacle.map(|obstacle| (obstacle, format!("at node {node}"))))
}

/// Puts what came of each claim into words.
struct Findings<'a> {
    prover: &'a Prover<'a>,
    level: &'a mut Level,
}

impl Findings<'_> {
    fn recovery(&mut self, recovery: &Recovery, bound: u128) -> Result<bool> {
        let claim = format!(
            "from every flip-flop content, the correct nodes agree within {bound} rounds and count for ever after"
        );
        let scope = self.scope(recovery.sets);
        // The lemmas are made for the design's own bound, and a longer one follows from that.
        let aim = self.prover.design.bound().map_or(bound, |own| own.min(bound));
        let mut gap = None;
        if let Some(lemmas) = recovery.lemmas(aim) {
            gap = recovery.by_lemmas(&lemmas, aim)?;
            if gap.is_none() {
                return self.add(&claim, &(scope + &listed(&lemmas)), None);
            }
        }
        // A lemma asks for more than the promise does, so only a whole run can refute that.
        let proved = self.add(&claim, &scope, recovery.as_a_whole(bound)?)?;
        let expected =
            Some(aim) != self.prover.design.bound() && self.level.status != Status::Undecided;
        if let Some(Gap { step, met: (obstacle, place) }) = gap.filter(|_| !expected) {
            let why = match obstacle {
                Obstacle::Broken(_) => "it does not hold, or does not follow".to_owned(),
                other => self.why_open(other),
            };
            let finding = self.level.findings.last_mut().expect("one was just added");
            finding.text += &format!(" The proof by lemmas stopped at {step}, {place}: {why}.");
        }
        Ok(proved)
    }

    /// All that can be proved of the randomised counter without probabilities.
    fn persistence(&mut self, inquiry: Inquiry, sets: &FaultSets) -> Result<()> {
        let design = inquiry.design;
        let met = each_set(self.prover, "lasts", sets, |name, faulty| {
            let correct = without(0..design.nodes(), faulty);
            let counts = correct.iter().map(|&node| Term::count(node, design.count_in_state()));
            let in_range = counts.clone().map(|count| count.is_below(design.modulus()));
            let lasts =
                (Term::same(counts) & Term::all(in_range)).implies(inquiry.promise(&correct));
            inquiry.deduce(&name, &mut inquiry.unrolling(&correct), (0, &[]), (0, &[lasts]))
        })?;
        let claim = "correct nodes that agree count for ever after, whatever the coins";
        if self.add(claim, &self.scope(sets), met)? {
            self.level.add(
                Status::Undecided,
                "Recovery is a matter of chance, so there is no bound to prove. `sim` measures it.",
            );
        }
        Ok(())
    }

    fn scope(&self, FaultSets { classes, total }: &FaultSets) -> String {
        let sets = match self.prover.design.faults() {
            0 => return " No node is faulty.".to_owned(),
            1 => format!("each of the {total} nodes as the faulty one"),
            faults => format!("all {total} sets of {faults} faulty nodes"),
        };
        let reduced = match classes.len() {
            all if all == *total => String::new(),
            fewer => format!(" (proved symmetries of the Verilog reduce them to {fewer})"),
        };
        format!(" That covers every lie, and {sets}{reduced}.")
    }

    /// Says whether the claim is proved. If so, `more` follows it.
    fn add(&mut self, claim: &str, more: &str, met: Option<Met>) -> Result<bool> {
        let proved = met.is_none();
        let (status, text) = match met {
            None => {
                let (status, text) = finding(self.prover, claim, None);
                (status, text + more)
            }
            Some((Obstacle::Broken(vcd), place)) => {
                write_atomic(&self.prover.folder.join(WAVEFORM), vcd)?;
                self.level.waveform = Some(WAVEFORM.into());
                let case = format!("{WAVEFORM} ends in a round that breaks this, {place}.");
                finding(self.prover, claim, Some(Some(case)))
            }
            Some((other, _)) => open_finding(claim, &self.why_open(other)),
        };
        self.level.add(status, text);
        Ok(proved)
    }

    fn why_open(&self, obstacle: Obstacle) -> String {
        match obstacle {
            Obstacle::Meaningless(why) => why,
            Obstacle::Size => {
                format!("its rounds unroll to more than the limit of {} gates", limits::PROOF_GATES)
            }
            Obstacle::Time | Obstacle::Broken(_) => self.prover.why_undecided(),
        }
    }
}

fn listed(lemmas: &[Lemma]) -> String {
    match lemmas.iter().map(Lemma::name).unique().join("; ") {
        names if names.is_empty() => names,
        names => format!(" The proof is by lemmas, each of them proved: {names}."),
    }
}
