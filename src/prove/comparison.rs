//! Two versions of one circuit, held equal.
//!
//! The reference's logic is laid on the other's own flip-flops and inputs. If the two then give the
//! same outputs and next state whatever those hold, every run of the other is a run of the reference.

use itertools::Itertools;

use super::blif::{FlipFlop, GateModule};
use super::context::Prover;
use super::solver::{Deadline, Question, Ruling};
use crate::evidence::Status;
use crate::logic::Lit;
use crate::{Error, Result};

/// Why a claim is not proved: a sentence about a case that breaks it, or `None` if none was found.
pub type Doubt = Option<String>;

/// What a search for a difference came to. `None` if there is none.
pub fn doubt(ruling: Ruling, difference: impl FnOnce(&[u64]) -> String) -> Option<Doubt> {
    match ruling {
        Ruling::Impossible => None,
        Ruling::Found(values) => Some(Some(difference(&values))),
        Ruling::Undecided => Some(None),
    }
}

/// The finding about a claim, which is a clause.
pub fn finding(prover: &Prover, claim: &str, doubt: Option<Doubt>) -> (Status, String) {
    match doubt {
        None => (Status::Proved, format!("{}{}.", claim[..1].to_uppercase(), &claim[1..])),
        Some(Some(case)) => (Status::Failed, format!("It is not true that {claim}. {case}")),
        Some(None) => open_finding(claim, &prover.why_undecided()),
    }
}

pub fn open_finding(claim: &str, why: &str) -> (Status, String) {
    (Status::Undecided, format!("It is neither proved nor refuted that {claim}: {why}."))
}

/// A word in the first of 64 runs, highest bit first.
pub fn binary(word: &[Lit], values: &[u64]) -> String {
    word.iter().rev().map(|lit| if lit.value(values) & 1 == 1 { '1' } else { '0' }).collect()
}

/// Which signal of a reference is which of the circuit that was made from it.
pub struct Pairing<'a> {
    reference: &'a GateModule,
    made: &'a GateModule,
    /// Inputs and flip-flops. One that is left out is free, so it can only make the two differ.
    sources: Vec<(Lit, Lit)>,
    compared: Vec<(String, Lit, Lit)>,
}

impl<'a> Pairing<'a> {
    pub fn new(reference: &'a GateModule, made: &'a GateModule) -> Self {
        Self { reference, made, sources: Vec::new(), compared: Vec::new() }
    }

    pub fn source(&mut self, of_reference: Lit, of_made: Lit) {
        self.sources.push((of_reference, of_made));
    }

    pub fn compare(&mut self, name: impl Into<String>, of_reference: Lit, of_made: Lit) {
        self.compared.push((name.into(), of_reference, of_made));
    }

    /// Pairs every flip-flop of the reference with what `find` gives for one of its names.
    pub fn flip_flops(&mut self, find: impl Fn(&str) -> Option<Lit>) -> Result<()> {
        let names = self.reference.named_nets().map(|(name, lit)| (lit, name)).into_group_map();
        for &FlipFlop { now, next, clock } in &self.reference.flip_flops {
            let names = names.get(&now).into_iter().flatten().copied().sorted().collect_vec();
            let stored = |&name: &&'a str| {
                let stored = find(name)?;
                Some((name, stored, self.made.after_edge(stored)?))
            };
            let (name, stored, loaded) = names.iter().find_map(stored).ok_or_else(|| {
                let name = names.first().map_or("a register without a name", |name| name);
                Error::refuted(format!("There is no flip-flop for {name}"))
            })?;
            self.source(now, stored);
            self.compare(format!("the next value of {name}"), next, loaded);
            // A bit that was left constant has no clock.
            if let Some(own) = self.made.flip_flop(stored) {
                self.compare(format!("the clock of {name}"), clock, own.clock);
            }
        }
        Ok(())
    }

    /// Pairs the clocks that come from neither a pin nor a flip-flop, as an oscillator's does. All
    /// flip-flops on one such clock must then still have one clock.
    pub fn hidden_clocks(&mut self) {
        let clocks: Vec<_> = self.reference.flip_flops.iter().map(|stored| stored.clock).collect();
        for &(_, clock, own) in self.compared.iter().filter(|(_, lit, _)| clocks.contains(lit)) {
            let is_free =
                clock.variable() != 0 && self.reference.aig.gate(clock.variable()).is_none();
            if is_free && self.sources.iter().all(|(known, _)| known.variable() != clock.variable())
            {
                self.sources.push((clock, own));
            }
        }
    }

    /// `what` names the circuit in a sentence, and `name` in the solvers' files.
    pub fn check(
        self,
        prover: &Prover,
        name: &str,
        what: &str,
        deadline: Deadline,
    ) -> Result<Option<Doubt>> {
        let mut aig = self.made.aig.clone();
        let copy = aig.embed(&self.reference.aig, self.sources);
        let differs = self.compared.iter().map(|&(_, a, b)| aig.xor(copy.of(a), b)).collect_vec();
        let any = aig.any(differs.iter().copied());
        let ruling = prover.solvers.decide(name, Question::Comparison, &aig, any, deadline)?;
        Ok(doubt(ruling, |values| {
            let wrong =
                self.compared.iter().zip(&differs).filter(|(_, lit)| lit.value(values) != 0);
            format!("{what} differs in {}.", wrong.take(3).map(|((name, ..), _)| name).join(", "))
        }))
    }
}
