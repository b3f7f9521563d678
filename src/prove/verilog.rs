//! Level 1: the emitted Verilog keeps its promise.

use itertools::Itertools;

use super::claim::{Claim, moves_between_steps, moves_without_tick};
use super::context::Prover;
use super::node::NodeGates;
use super::run::{Counter, Run};
use super::solver::{Deadline, Question, Ruling, first_of};
use super::symmetry::{FaultSets, fault_sets};
use super::waveform;
use crate::evidence::{Level, Status};
use crate::files::write_atomic;
use crate::logic::Lit;
use crate::{Result, limits};

pub const WAVEFORM: &str = "counterexample.vcd";

/// Up to this many flip-flops times rounds, one proof of the whole is quick, and so comes first.
const SMALL_WHOLE: u128 = 1000;

/// Why a claim was not proved.
pub(super) enum Obstacle {
    /// Where it fails, and the waveform.
    Broken(String, Vec<u8>),
    Time,
    Size,
}

/// The nodes as the Verilog has them, and the fault sets to try.
pub(super) struct Model<'a> {
    prover: &'a Prover<'a>,
    logic: &'a [NodeGates],
    sets: FaultSets,
}

pub fn check(
    prover: &Prover,
    logic: &[NodeGates],
    bound: Option<u128>,
    level: &mut Level,
) -> Result<()> {
    let deadline = prover.deadline();
    let Some(model) = Model::new(prover, logic, deadline) else {
        let limit = limits::PROVED_FAULT_SETS;
        level.add(
            Status::Undecided,
            format!("There are more fault sets than the limit of {limit}."),
        );
        return Ok(());
    };
    if let Some(obstacle) =
        model.each_node("hold", deadline, |node| moves_without_tick(prover.design, logic, node))?
    {
        return model.report(obstacle, "the flip-flops hold while tick is low", level);
    }
    level.add(
        Status::Proved,
        "No flip-flop changes while tick is low, so tick may come at any time.",
    );
    match bound {
        Some(rounds) => model.recovery(rounds, deadline, level),
        None => model.persistence(deadline, level),
    }
}

impl<'a> Model<'a> {
    /// `None` if there are too many fault sets.
    pub(super) fn new(
        prover: &'a Prover,
        logic: &'a [NodeGates],
        deadline: Deadline,
    ) -> Option<Self> {
        Some(Self { prover, logic, sets: fault_sets(prover.design, logic, deadline)? })
    }

    fn recovery(&self, rounds: u128, deadline: Deadline, level: &mut Level) -> Result<()> {
        let design = self.prover.design;
        let promise = format!(
            "from every flip-flop content, the correct nodes agree within {rounds} rounds and count for ever after"
        );
        let proved = format!("{} {}", sentence(&promise), self.scope());
        let small =
            rounds.saturating_mul((design.state_bits() * design.nodes()) as u128) <= SMALL_WHOLE;
        let parts = Claim::parts(design, rounds).filter(|parts| parts.len() > 1 && !small);
        let mut failed_part = None;
        if let Some(parts) = parts {
            match self.in_parts(&parts, deadline)? {
                None => {
                    level.add(Status::Proved, format!("{proved} {}", describe(&parts)));
                    return Ok(());
                }
                Some((name, Obstacle::Broken(place, _))) => failed_part = Some((name, place)),
                Some((_, obstacle)) => return self.report(obstacle, &promise, level),
            }
        }
        // A part asks for more than the promise does, so only a whole run can refute that.
        match self.prove(&Claim::whole(design, rounds), deadline)? {
            None => level.add(Status::Proved, proved),
            Some(obstacle) => self.report(obstacle, &promise, level)?,
        }
        if let Some((name, place)) = failed_part.filter(|_| level.status == Status::Undecided) {
            level.add(
                Status::Undecided,
                format!("A proof in parts fails at the part `{name}`, {place}."),
            );
        }
        Ok(())
    }

    /// All that can be proved of the randomised counter without probabilities.
    fn persistence(&self, deadline: Deadline, level: &mut Level) -> Result<()> {
        let promise = "correct nodes that agree count for ever after, whatever the coins";
        let claim = Claim::Lasts { goal: Counter::of(self.prover.design), sure: None };
        if let Some(obstacle) = self.prove(&claim, deadline)? {
            return self.report(obstacle, promise, level);
        }
        level.add(Status::Proved, format!("{} {}", sentence(promise), self.scope()));
        level.add(
            Status::Undecided,
            "Recovery is a matter of chance, so there is no bound to prove. `sim` measures it.",
        );
        Ok(())
    }

    /// The first part that is not proved.
    pub(super) fn in_parts(
        &self,
        parts: &[Claim],
        deadline: Deadline,
    ) -> Result<Option<(String, Obstacle)>> {
        let moves = |node| moves_between_steps(self.prover.design, self.logic, node, parts);
        if let Some(obstacle) = self.each_node("layers_hold", deadline, moves)? {
            return Ok(Some(("layers_hold".into(), obstacle)));
        }
        for part in parts {
            if let Some(obstacle) = self.prove(part, deadline)? {
                return Ok(Some((part.name(), obstacle)));
            }
        }
        Ok(None)
    }

    fn prove(&self, claim: &Claim, deadline: Deadline) -> Result<Option<Obstacle>> {
        let each_round: usize = self.logic.iter().map(|node| node.circuit.aig.variables()).sum();
        if claim.edges().saturating_mul(each_round as u128) > limits::PROOF_GATES {
            return Ok(Some(Obstacle::Size));
        }
        let (name, sets) = (claim.name(), self.sets.classes.iter().enumerate().collect_vec());
        self.prover.say(format!(
            "level 1: {name} (clock edges: {}, fault sets: {})",
            claim.edges(),
            sets.len()
        ));
        let (design, logic, solver) = (self.prover.design, self.logic, &self.prover.solvers);
        first_of(&sets, |&(number, faulty)| {
            let mut run =
                Run::new(design, logic, (0..design.nodes()).filter(|node| !faulty.contains(node)));
            let broken = claim.unroll(&mut run);
            let outcome = solver.decide(
                &format!("{name}_{number}"),
                Question::Rounds,
                &run.aig,
                broken,
                deadline,
            )?;
            let place = match faulty[..] {
                [] => "with no faulty node".to_owned(),
                [node] => format!("with node {node} faulty"),
                _ => format!("with nodes {} faulty", faulty.iter().join(", ")),
            };
            Ok(obstacle(outcome, place, &run))
        })
    }

    fn each_node<'d>(
        &self,
        name: &str,
        deadline: Deadline,
        question: impl Fn(usize) -> (Run<'d>, Lit) + Sync,
    ) -> Result<Option<Obstacle>> {
        let solver = &self.prover.solvers;
        first_of(&(0..self.logic.len()).collect_vec(), |&node| {
            let (run, broken) = question(node);
            let outcome = solver.decide(
                &format!("{name}_{node}"),
                Question::Rounds,
                &run.aig,
                broken,
                deadline,
            )?;
            Ok(obstacle(outcome, format!("at node {node}"), &run))
        })
    }

    fn scope(&self) -> String {
        let FaultSets { classes, total } = &self.sets;
        let sets = match self.prover.design.faults() {
            0 => return "No node is faulty.".to_owned(),
            1 => format!("each of the {total} nodes as the faulty one"),
            faults => format!("all {total} sets of {faults} faulty nodes"),
        };
        let reduced = match classes.len() {
            all if all == *total => String::new(),
            fewer => format!(" (proved symmetries of the Verilog reduce them to {fewer})"),
        };
        format!("That covers every lie, and {sets}{reduced}.")
    }

    fn report(&self, obstacle: Obstacle, promise: &str, level: &mut Level) -> Result<()> {
        let why = match obstacle {
            Obstacle::Broken(place, vcd) => {
                let path = self.prover.folder.join(WAVEFORM);
                write_atomic(&path, vcd)?;
                level.waveform = Some(WAVEFORM.into());
                let text = format!(
                    "It is not true that {promise}. {WAVEFORM} ends in a round that breaks this, {place}."
                );
                level.add(Status::Failed, text);
                return Ok(());
            }
            Obstacle::Time => {
                format!("{} s ran out; --timeout allows more", self.prover.timeout.as_secs_f64())
            }
            Obstacle::Size => {
                format!("its rounds unroll to more than the limit of {} gates", limits::PROOF_GATES)
            }
        };
        level.add(
            Status::Undecided,
            format!("It is neither proved nor refuted that {promise}: {why}."),
        );
        Ok(())
    }
}

fn obstacle(outcome: Ruling, place: String, run: &Run) -> Option<Obstacle> {
    match outcome {
        Ruling::Impossible => None,
        Ruling::Found(values) => Some(Obstacle::Broken(place, waveform::vcd(run, &values))),
        Ruling::Undecided => Some(Obstacle::Time),
    }
}

fn describe(parts: &[Claim]) -> String {
    format!("The proof is in parts: {}.", parts.iter().map(Claim::summary).dedup().join("; "))
}

fn sentence(clause: &str) -> String {
    format!("{}{}.", clause[..1].to_uppercase(), &clause[1..])
}
