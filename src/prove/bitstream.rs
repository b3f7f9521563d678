//! Level 4: the bitstream itself, run against the model, and with each LUT corrupted in turn.

use std::collections::HashSet;

use itertools::Itertools;
use rand::{RngCore, SeedableRng};

use super::comparison::{binary, doubt, finding};
use super::context::Prover;
use super::node::{NodeGates, NodeInputs, count_of};
use super::solver::{Question, first_of};
use super::unpacked::Unpacked;
use crate::Result;
use crate::board::isolation::Isolation;
use crate::circuit::bits;
use crate::counters::{Random, States};
use crate::design::Design;
use crate::evidence::{Level, Status};
use crate::logic::{Aig, Embedding, Lit};

/// Runs that are simulated at once, one in each bit of a word.
const LANES: usize = 64;
const BATCHES: usize = 4;
const MODEL_EDGES: usize = 200;

/// Rounds for which the other nodes must count, after the bound.
const WATCHED_ROUNDS: usize = 40;

/// Past this bound, runs with a corrupted LUT start from agreement and do not wait for recovery.
const LONGEST_RECOVERY: u128 = 1000;

pub fn check(
    prover: &Prover,
    verilog: &[NodeGates],
    chip: &Unpacked,
    layout: &Isolation,
    level: &mut Level,
) -> Result<()> {
    let design = prover.design;
    let (status, text) = against_verilog(prover, verilog, chip)?;
    level.add(status, text);
    let (status, text) = against_model(design, chip);
    level.add(status, text);
    if level.status != Status::Failed && design.faults() > 0 {
        let (status, text) = with_each_lut_corrupted(design, chip, layout)?;
        level.add(status, text);
    }
    Ok(())
}

/// Random runs can miss one wrong entry of a LUT. This cannot.
fn against_verilog(
    prover: &Prover,
    verilog: &[NodeGates],
    chip: &Unpacked,
) -> Result<(Status, String)> {
    let (design, solver, deadline) = (prover.design, &prover.solvers, prover.deadline());
    let obstacle = first_of(&(0..design.nodes()).collect_vec(), |&node| {
        let mut aig = Aig::new();
        let copy = chip.at_rest(&mut aig, &HashSet::new());
        let sent = |&sender: &usize| verilog[sender].sent(&copy.of_all(&chip.states[sender]));
        let inputs = NodeInputs {
            state: copy.of_all(&chip.states[node]),
            tick: copy.of(chip.tick),
            rx: design.listens_to(node).iter().flat_map(sent).collect(),
            coin: copy.of(chip.coins[node]),
        };
        let (expected, next) =
            (verilog[node].step(&mut aig, &inputs), copy.of_all(&chip.next[node]));
        let differ = aig.differ(&expected, &next);
        let difference = |values: &[u64]| {
            let [state, rx, next, expected] =
                [&inputs.state, &inputs.rx, &next, &expected].map(|word| binary(word, values));
            format!(
                "Node {node} differs from its Verilog: in state {state} with rx {rx}, it moves to {next} and not to {expected}."
            )
        };
        let name = format!("bitstream_{node}");
        let outcome = solver.decide(&name, Question::Comparison, &aig, differ, deadline)?;
        Ok(doubt(outcome, difference))
    })?;
    let equal = "with the demo's fault injector at rest, each node's next state equals its Verilog's in every state";
    Ok(finding(prover, equal, obstacle))
}

fn against_model(design: &Design, chip: &Unpacked) -> (Status, String) {
    let mut bench = ChipRuns::new(chip, &HashSet::new(), 0);
    for batch in 0..BATCHES {
        bench.fill(u64::MAX);
        let mut models = (0..LANES).map(|lane| bench.states(design, lane)).collect_vec();
        let mut next = models[0].clone();
        for edge in 1..=MODEL_EDGES {
            let ticks = bench.random.next_u64() | bench.random.next_u64();
            let coins = bench.edge(ticks);
            for (lane, model) in models.iter_mut().enumerate() {
                if ticks >> lane & 1 == 1 {
                    (0..design.nodes()).for_each(|node| {
                        design.step(node, model, coins[node] >> lane & 1 == 1, &mut next)
                    });
                    std::mem::swap(model, &mut next);
                }
                let found = bench.states(design, lane);
                if let Some(node) =
                    (0..design.nodes()).find(|&node| found.of(node) != model.of(node))
                {
                    let run = batch * LANES + lane;
                    return (
                        Status::Failed,
                        format!(
                            "Node {node} leaves the model at clock edge {edge} of random run {run}."
                        ),
                    );
                }
            }
        }
    }
    let runs = BATCHES * LANES;
    let text = format!(
        "{runs} runs of {MODEL_EDGES} clock edges, from random flip-flop contents and with a random tick, match the model bit for bit."
    );
    (Status::Simulated, text)
}

fn with_each_lut_corrupted(
    design: &Design,
    chip: &Unpacked,
    layout: &Isolation,
) -> Result<(Status, String)> {
    let owned =
        layout.owners.iter().map(|(&cell, &node)| (layout.netlist.cells[cell].bel.as_str(), node));
    let luts = owned.filter(|(place, _)| chip.switches.contains_key(*place)).collect_vec();
    let recovery =
        design.bound().filter(|&bound| bound <= LONGEST_RECOVERY).map(|bound| bound as usize);
    let failure = first_of(&luts, |&(place, node)| {
        let round = first_miscount(design, chip, place, node, recovery);
        Ok(round.map(|round| format!("With the LUT at {place} of node {node} corrupted, the other nodes miscount in round {round}.")))
    })?;
    let start = match recovery {
        Some(bound) => format!("recovered from random contents within {bound} rounds, and counted"),
        None => "started from power-up, and counted".to_owned(),
    };
    let passed = format!(
        "Each of the {} LUTs of the nodes and their wires was stuck at 0, stuck at 1, inverted and made random in turn. \
         In {LANES} runs for each LUT, the other nodes {start} for {WATCHED_ROUNDS} rounds.",
        luts.len()
    );
    Ok(failure.map_or((Status::Simulated, passed), |failure| (Status::Failed, failure)))
}

/// The first round after `recovery` in which the nodes other than `faulty` do not count together.
pub(super) fn first_miscount(
    design: &Design,
    chip: &Unpacked,
    lut: &str,
    faulty: usize,
    recovery: Option<usize>,
) -> Option<usize> {
    // A quarter of the lanes each: stuck at 0, stuck at 1, inverted, and random.
    const STUCK_AT_1: u64 = 0x2222_2222_2222_2222;
    const INVERTED: u64 = STUCK_AT_1 << 1;
    const RANDOM: u64 = STUCK_AT_1 << 2;
    let mut bench = ChipRuns::new(chip, &HashSet::from([lut]), faulty as u64);
    let (count, last) = (design.count_in_state(), (design.modulus() - 1) as u64);
    let others = (0..design.nodes()).filter(|&node| node != faulty).collect_vec();
    let read =
        |states: &[Vec<Lit>], node: usize| bench.copy.of_all(&count_of(count, &states[node]));
    let (now, next): (Vec<_>, Vec<_>) =
        others.iter().map(|&node| (read(&chip.states, node), read(&chip.next, node))).unzip();
    let (aig, first) = (&mut bench.aig, &now[0]);
    let successor = aig.successor(first, last);
    let mut faults = vec![aig.exceeds(first, last)];
    for (now, next) in now.iter().zip(&next) {
        faults.extend([aig.differ(now, first), aig.differ(next, &successor)]);
    }
    let miscounts = aig.any(faults);
    let switch = chip.switches[lut];
    bench.values.resize(bench.aig.variables(), 0);
    bench.fill(if recovery.is_some() { u64::MAX } else { 0 });
    bench.set(switch.keep, INVERTED);
    let settled = recovery.unwrap_or(0);
    (0..settled + WATCHED_ROUNDS).find(|&round| {
        let noise = bench.random.next_u64();
        bench.set(switch.flip, STUCK_AT_1 | INVERTED | RANDOM & noise);
        bench.settle(u64::MAX);
        let wrong = round >= settled && miscounts.value(&bench.values) != 0;
        bench.load();
        wrong
    })
}

/// The chip in 64 runs at once.
struct ChipRuns<'c> {
    chip: &'c Unpacked,
    aig: Aig,
    copy: Embedding,
    values: Vec<u64>,
    random: Random,
}

impl<'c> ChipRuns<'c> {
    fn new(chip: &'c Unpacked, live: &HashSet<&str>, seed: u64) -> Self {
        let mut aig = Aig::new();
        let copy = chip.at_rest(&mut aig, live);
        Self {
            chip,
            values: vec![0; aig.variables()],
            aig,
            copy,
            random: Random::seed_from_u64(seed),
        }
    }

    fn get(&self, lit: Lit) -> u64 {
        self.copy.of(lit).value(&self.values)
    }

    /// Sets an input of the chip. A constant stays as it is.
    fn set(&mut self, input: Lit, value: u64) {
        if input.variable() != 0 {
            self.values[self.copy.of(input).variable()] = value;
        }
    }

    /// Gives the nodes' flip-flops random contents in these lanes, and zeros in the others.
    fn fill(&mut self, lanes: u64) {
        for &bit in self.chip.states.iter().flatten() {
            let value = self.random.next_u64() & lanes;
            self.set(bit, value);
        }
    }

    /// Tosses the coins, and lets the logic settle.
    fn settle(&mut self, ticks: u64) {
        self.set(self.chip.tick, ticks);
        for &coin in &self.chip.coins {
            let value = self.random.next_u64();
            self.set(coin, value);
        }
        self.aig.simulate(&mut self.values);
    }

    fn load(&mut self) {
        let next = self.chip.next.iter().flatten().map(|&bit| self.get(bit)).collect_vec();
        self.chip.states.iter().flatten().zip(next).for_each(|(&bit, value)| self.set(bit, value));
    }

    /// One clock edge. Returns the coin that each node had.
    fn edge(&mut self, ticks: u64) -> Vec<u64> {
        self.settle(ticks);
        self.load();
        self.chip.coins.iter().map(|&coin| self.get(coin)).collect()
    }

    fn states(&self, design: &Design, lane: usize) -> States {
        let mut states = States::zeros(design.nodes(), design.state_bits());
        for (node, state) in self.chip.states.iter().enumerate() {
            for (position, &bit) in state.iter().enumerate() {
                bits::set(states.of_mut(node), position, 1, self.get(bit) >> lane);
            }
        }
        states
    }
}
