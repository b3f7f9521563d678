//! CaDiCaL on a graph of gates. It gets only the gates behind the signals that it is asked about.

use std::collections::HashMap;

use rand::{Rng, RngCore, SeedableRng};

use super::aig::{Aig, Lit};
use crate::random::Random;
use crate::sat::{Cadical, Literal};

/// What it may cost to show two inner signals equal. The hardest that matter are tallies of the
/// same bits in another order.
const MERGE_CONFLICTS: u64 = 10_000;

pub struct ConeSolver<'a> {
    aig: &'a Aig,
    solver: Cadical,
    /// The solver's number for each variable of the graph, or 0 while it has none.
    numbers: Vec<Literal>,
    numbered: Literal,
}

impl<'a> ConeSolver<'a> {
    pub fn new(aig: &'a Aig, mut solver: Cadical) -> Self {
        let mut numbers = vec![0; aig.variables()];
        numbers[0] = 1;
        solver.add([-1]);
        Self { aig, solver, numbers, numbered: 1 }
    }

    /// Takes it as given, in every later question, that one of these signals is true.
    pub fn assume_any(&mut self, signals: &[Lit]) {
        let clause: Vec<_> = signals.iter().map(|&signal| self.encode(signal)).collect();
        self.solver.add(clause);
    }

    /// Whether these signals can all be true. `None` if the solver gave up.
    pub fn is_possible(&mut self, signals: &[Lit], conflicts: Option<u64>) -> Option<bool> {
        let assumptions: Vec<_> = signals.iter().map(|&signal| self.encode(signal)).collect();
        self.solver.solve_assuming(assumptions, conflicts)
    }

    /// The value of every variable in the case that was just found, the same in all 64 runs.
    pub fn case(&self) -> Vec<u64> {
        let value = |&number: &Literal| u64::from(number != 0 && self.solver.is_true(number));
        let mut values: Vec<_> = self.numbers.iter().map(value).map(u64::wrapping_neg).collect();
        self.aig.simulate(&mut values);
        values
    }

    /// Finds the signals behind `root` that are equal or opposite, from the inputs up, and keeps
    /// that knowledge. Comparing two versions of a circuit is then a series of small steps. Random
    /// runs suggest the pairs, and each case that tells a pair apart refines the suggestions.
    pub fn merge_equals(&mut self, root: Lit, give_up: impl Fn() -> bool) {
        let (cone, mut random) = (self.aig.cone(root), Random::seed_from_u64(0));
        let mut values: Vec<_> = (0..self.aig.variables()).map(|_| random.next_u64()).collect();
        values[0] = 0;
        self.aig.simulate(&mut values);
        let inputs: Vec<_> = cone.iter().filter(|&&at| self.aig.gate(at).is_none()).collect();
        // Each signal in the polarity that is false in the first run, and a hash of its values.
        let signal = |&variable: &usize| Lit::of(variable).negated_if(values[variable] & 1 == 1);
        let signals: Vec<_> = [0].iter().chain(&cone).map(signal).collect();
        let mut traces: Vec<_> = signals.iter().map(|signal| signal.value(&values)).collect();
        let mut lookalikes: HashMap<u64, Vec<usize>> = HashMap::new();
        for (at, &signal) in signals.iter().enumerate().take_while(|_| !give_up()) {
            let earlier = lookalikes.entry(signal.value(&values)).or_default();
            loop {
                let Some(&twin) = earlier.iter().find(|&&twin| traces[twin] == traces[at]) else {
                    earlier.push(at);
                    break;
                };
                let Some(mut case) = self.merge(signals[twin], signal) else { break };
                // Its neighbours are likely to tell further pairs apart.
                for run in 1..u64::BITS {
                    case[*inputs[random.random_range(0..inputs.len())]] ^= 1 << run;
                }
                self.aig.simulate(&mut case);
                for (trace, signal) in traces.iter_mut().zip(&signals) {
                    *trace = trace.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29)
                        ^ signal.value(&case);
                }
            }
        }
    }

    /// Notes that the two are equal if they are. Returns a case in which they differ, if it finds one.
    fn merge(&mut self, a: Lit, b: Lit) -> Option<Vec<u64>> {
        for [high, low] in [[a, b], [b, a]] {
            if self.is_possible(&[high, !low], Some(MERGE_CONFLICTS))? {
                return Some(self.case());
            }
            self.assume_any(&[!high, low]);
        }
        None
    }

    /// Gives the solver the gates behind a signal, on a stack of our own because cones can be deep.
    fn encode(&mut self, signal: Lit) -> Literal {
        let mut open = vec![signal.variable()];
        while let Some(&variable) = open.last() {
            if self.numbers[variable] != 0 {
                open.pop();
                continue;
            }
            let gate = self.aig.gate(variable);
            let mut operands = gate.iter().flatten().map(|operand| operand.variable());
            if let Some(missing) = operands.find(|&operand| self.numbers[operand] == 0) {
                open.push(missing);
                continue;
            }
            self.numbered += 1;
            self.numbers[variable] = self.numbered;
            if let Some([a, b]) = gate.map(|operands| operands.map(|lit| self.literal(lit))) {
                self.solver.add([-self.numbered, a]);
                self.solver.add([-self.numbered, b]);
                self.solver.add([self.numbered, -a, -b]);
            }
        }
        self.literal(signal)
    }

    fn literal(&self, lit: Lit) -> Literal {
        self.numbers[lit.variable()] * if lit.is_negated() { -1 } else { 1 }
    }
}
