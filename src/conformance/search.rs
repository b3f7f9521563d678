//! A SAT search, on the circuit's own gates, for a run that breaks the bound.
//!
//! Every state is a start, so if all runs count rightly from round R to R + 1, they do so for ever.
//! Unlike [`prove`](crate::prove), this takes no yosys and no lemmas, and gives up early.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::attacks::Checked;
use crate::circuit::{Gates, bits};
use crate::counters::{Adversary, Lies, Random, States};
use crate::design::Design;
use crate::evidence::{Finding, Status};
use crate::logic::{Aig, ConeSolver, Lit};
use crate::sat::{Cadical, Tuning};
use crate::sim::Scenario;

/// Gates in all questions together, and conflicts in each.
const MOST_GATES: u128 = 200_000;
const MOST_CONFLICTS: u64 = 20_000;

pub fn for_a_break(design: &Design) -> Checked<'_> {
    let finding = |status, text: &str| Ok((Finding { status, text: text.to_owned() }, None));
    let Some(bound) = design.bound() else {
        return finding(Status::NotTried, "There is no bound that a search could break.");
    };
    let gates = (0..design.nodes()).map(|node| Gates::of(design.node_module(node))).collect_vec();
    let a_round = gates.iter().map(|gates| gates.aig.variables() as u128).sum::<u128>();
    let affordable = (MOST_GATES / a_round.saturating_mul(bound.saturating_add(1))) as usize;
    let sets = (0..design.nodes()).combinations(design.faults()).take(affordable + 1).collect_vec();
    let mut all_decided = sets.len() <= affordable;
    for faulty in sets.into_iter().take(affordable) {
        let run = SymbolicRun::new(design, &gates, &faulty, bound as usize + 1);
        let mut solver = ConeSolver::new(&run.aig, Cadical::new(Tuning::Balanced));
        match solver.is_possible(&[run.miscounts], Some(MOST_CONFLICTS)) {
            Some(false) => {}
            None => {
                all_decided = false;
                break;
            }
            Some(true) => {
                let (start, script) = run.case(design, &solver.case());
                let scenario =
                    Scenario::new(design).faulty(faulty).start(start).rounds(bound as u64 + 1);
                let trace = scenario.own_adversary("solver", move |_| script.clone()).trace()?;
                let text =
                    format!("A SAT solver found lies that break the bound of {bound} rounds.");
                return Ok((Finding { status: Status::Failed, text }, Some(trace)));
            }
        }
    }
    match all_decided {
        true => finding(
            Status::Proved,
            &format!(
                "On the circuit's gates, no start and no lies break the bound of {bound} rounds."
            ),
        ),
        false => finding(
            Status::NotTried,
            "The design is too large for a whole search for lies that break its bound. That is a job for the prover.",
        ),
    }
}

/// Some rounds from any state, with any lies.
struct SymbolicRun {
    aig: Aig,
    start: BTreeMap<usize, Vec<Lit>>,
    /// For each round, each liar and receiver with the message between them.
    lies: Vec<Vec<(usize, usize, Vec<Lit>)>>,
    /// Whether the last round fails to take the correct nodes from one count to the next.
    miscounts: Lit,
}

impl SymbolicRun {
    fn new(design: &Design, gates: &[Gates], faulty: &[usize], rounds: usize) -> Self {
        let mut aig = Aig::new();
        let mut states = BTreeMap::new();
        for node in (0..design.nodes()).filter(|node| !faulty.contains(node)) {
            let mut state = vec![Lit::FALSE; design.state_bits()];
            for register in design.registers(node) {
                state[register.offset..][..register.width]
                    .copy_from_slice(&aig.inputs(register.width));
            }
            states.insert(node, state);
        }
        let (start, mut before, mut lies) = (states.clone(), states.clone(), Vec::new());
        for _ in 0..rounds {
            before = states.clone();
            let mut told = Vec::new();
            for (&node, state) in &mut states {
                let message = |&sender: &usize| match before.get(&sender) {
                    Some(state) => state[..design.wire_bits()].to_vec(),
                    None => {
                        told.push((sender, node, aig.inputs(design.wire_bits())));
                        told[told.len() - 1].2.clone()
                    }
                };
                let rx = design.listens_to(node).iter().flat_map(message).collect_vec();
                step(design, node, &gates[node], &rx, state, &mut aig);
            }
            lies.push(told);
        }
        let (count, last) = (design.count_in_state(), design.counting().last);
        let shown =
            |state: &Vec<Lit>| (0..count.bits).map(|bit| state[count.position(bit)]).collect_vec();
        let first = shown(before.values().next().expect("some node is correct"));
        let (due, mut slips) = (aig.successor(&first, last), vec![aig.exceeds(&first, last)]);
        for (before, after) in before.values().zip(states.values()) {
            slips.extend([aig.differ(&shown(before), &first), aig.differ(&shown(after), &due)]);
        }
        Self { miscounts: aig.any(slips), aig, start, lies }
    }

    /// The start and the lies of the run that the solver found.
    fn case(&self, design: &Design, values: &[u64]) -> (Vec<Vec<u64>>, ScriptedLies) {
        let words = |lits: &[Lit]| {
            let mut words = vec![0; bits::words_for(design.state_bits())];
            lits.iter()
                .enumerate()
                .for_each(|(bit, lit)| bits::set(&mut words, bit, 1, lit.value(values)));
            words
        };
        let start =
            (0..design.nodes()).map(|node| words(self.start.get(&node).map_or(&[], Vec::as_slice)));
        let round = |told: &Vec<(usize, usize, Vec<Lit>)>| {
            told.iter()
                .map(|(liar, receiver, message)| (*liar, *receiver, words(message)))
                .collect()
        };
        (start.collect(), ScriptedLies(self.lies.iter().rev().map(round).collect()))
    }
}

fn step(design: &Design, node: usize, gates: &Gates, rx: &[Lit], state: &mut [Lit], aig: &mut Aig) {
    let registers = design.registers(node);
    let offset_of = |path: &str| {
        registers.iter().find(|own| own.name == path).expect("it is the node's").offset
    };
    let mut given = vec![(gates.inputs[0][0], Lit::TRUE)];
    given.extend(gates.inputs[1].iter().copied().zip(rx.iter().copied()));
    for register in &gates.registers {
        given.extend(
            register.now.iter().copied().zip(state[offset_of(&register.path)..].iter().copied()),
        );
    }
    let copy = aig.embed(&gates.aig, given);
    for register in &gates.registers {
        state[offset_of(&register.path)..][..register.next.len()]
            .copy_from_slice(&copy.of_all(&register.next));
    }
}

/// The rounds that are still to come, the last first.
#[derive(Clone)]
struct ScriptedLies(Vec<Vec<(usize, usize, Vec<u64>)>>);

impl Adversary for ScriptedLies {
    fn attack(&mut self, _: &States, lies: &mut Lies, _: &mut Random) {
        for (liar, receiver, message) in self.0.pop().unwrap_or_default() {
            lies.send(liar, receiver, &message);
        }
    }
}
