//! Some rounds of the correct nodes, from any state and with any lies, as one circuit.

use std::collections::{BTreeMap, HashMap};

use super::node::{NodeGates, NodeInputs};
use crate::counters::CountBits;
use crate::counters::lemma::{Term, TermForm};
use crate::design::Design;
use crate::limits;
use crate::logic::{Aig, Embedding, Lit, constant_word, widened};

/// A term's bits, or why it means nothing in this design.
pub type Evaluated<T> = Result<T, String>;

pub struct Unrolling<'d> {
    pub design: &'d Design,
    pub logic: &'d [NodeGates],
    pub aig: Aig,
    /// Without the nodes' gates, nothing ties a round to the next, or a wire to its round.
    with_gates: bool,
    /// The state of each correct node as each round begins.
    pub states: Vec<BTreeMap<usize, Vec<Lit>>>,
    /// What each had and heard in each round that has ended, and its gates there.
    pub edges: Vec<BTreeMap<usize, (NodeInputs, Embedding)>>,
    free_wires: HashMap<(usize, usize, String), Vec<Lit>>,
    /// By the address of a term and its round. Keeping the term keeps its address its own.
    known: HashMap<(*const TermForm, usize), (Term, Vec<Lit>)>,
}

impl<'d> Unrolling<'d> {
    /// Every flip-flop of the correct nodes starts as a free input.
    pub fn new(design: &'d Design, logic: &'d [NodeGates], correct: &[usize]) -> Self {
        let mut run = Self {
            design,
            logic,
            aig: Aig::new(),
            with_gates: true,
            states: vec![BTreeMap::new()],
            edges: Vec::new(),
            free_wires: HashMap::new(),
            known: HashMap::new(),
        };
        correct.iter().for_each(|&node| run.scramble(node, |_| true));
        run
    }

    /// One in which every state and wire is free in every round, so that only lemmas tie them.
    pub fn without_gates(self) -> Self {
        Self { with_gates: false, ..self }
    }

    /// Whether so many rounds stay within the limit on a question's size.
    pub fn can_hold(&self, rounds: u128) -> bool {
        let size = |&node: &usize| match self.with_gates {
            true => self.logic[node].circuit.aig.variables(),
            false => self.design.state_bits(),
        };
        let each_round: usize = self.states[0].keys().map(size).sum();
        rounds.saturating_mul(each_round.max(1) as u128) <= limits::PROOF_GATES
    }

    /// The round that has not ended yet.
    pub fn now(&self) -> usize {
        self.states.len() - 1
    }

    /// A node's present state. A node that was not correct is from now on.
    pub fn state_mut(&mut self, node: usize) -> &mut Vec<Lit> {
        let (now, bits) = (self.now(), self.design.state_bits());
        self.states[now].entry(node).or_insert_with(|| vec![Lit::FALSE; bits])
    }

    /// Makes a node's flip-flops at some positions free inputs.
    pub fn scramble(&mut self, node: usize, at: impl Fn(usize) -> bool) {
        for (position, &own) in self.logic[node].inputs.state.iter().enumerate() {
            if at(position) {
                let content = if own == Lit::FALSE { own } else { self.aig.input() };
                self.state_mut(node)[position] = content;
            }
        }
    }

    /// One clock edge. Each wire from a node that is not correct is a new free input, as is each coin.
    pub fn step(&mut self, tick: Lit) {
        let states = self.states[self.now()].clone();
        self.states.push(BTreeMap::new());
        if !self.with_gates {
            return states.keys().for_each(|&node| self.scramble(node, |_| true));
        }
        let wire_bits = self.design.wire_bits();
        let mut edge = BTreeMap::new();
        for (&node, state) in &states {
            let sent = |sender: &usize| match states.get(sender) {
                Some(state) => self.logic[*sender].sent(state),
                None => self.aig.inputs(wire_bits),
            };
            let rx = self.design.listens_to(node).iter().flat_map(sent).collect();
            let inputs = NodeInputs { state: state.clone(), tick, rx, coin: self.aig.input() };
            let copy = self.logic[node].apply(&mut self.aig, &inputs);
            *self.state_mut(node) = copy.of_all(&self.logic[node].next);
            edge.insert(node, (inputs, copy));
        }
        self.edges.push(edge);
    }

    /// Takes rounds until this one has begun.
    pub fn run_to(&mut self, round: usize) {
        while self.now() < round {
            self.step(Lit::TRUE);
        }
    }

    /// Whether a claim is true in a round.
    pub fn truth(&mut self, claim: &Term, round: usize) -> Evaluated<Lit> {
        let word = self.word(claim, round)?;
        Ok(self.aig.any(word))
    }

    fn truths(&mut self, claims: &[Term], round: usize) -> Evaluated<Vec<Lit>> {
        claims.iter().map(|claim| self.truth(claim, round)).collect()
    }

    fn word(&mut self, term: &Term, round: usize) -> Evaluated<Vec<Lit>> {
        let key = (std::ptr::from_ref(term.form()), round);
        if let Some((_, word)) = self.known.get(&key) {
            return Ok(word.clone());
        }
        let word = match term.form() {
            TermForm::Constant(value) => constant_word(*value),
            TermForm::State(node, bits) => self.stored(*node, *bits, round)?,
            TermForm::Wire(node, name) => self.wire(*node, name, round)?,
            TermForm::Later(term, rounds) => self.word(term, round + rounds)?,
            TermForm::Not(claim) => vec![!self.truth(claim, round)?],
            TermForm::All(claims) => {
                let claims = self.truths(claims, round)?;
                vec![self.aig.all(claims)]
            }
            TermForm::Implies(condition, claim) => {
                let (condition, claim) = (self.truth(condition, round)?, self.truth(claim, round)?);
                vec![self.aig.or(!condition, claim)]
            }
            TermForm::AtLeast(count, claims) => {
                let claims = self.truths(claims, round)?;
                vec![self.aig.at_least(*count, &claims)]
            }
            TermForm::Equals(a, b) => {
                let (a, b) = (self.word(a, round)?, self.word(b, round)?);
                vec![self.aig.equal(&a, &b)]
            }
            TermForm::Exceeds(number, limit) => {
                let number = widened(&self.word(number, round)?, constant_word(*limit).len());
                vec![self.aig.exceeds(&number, *limit)]
            }
            TermForm::Successor(count, last) => {
                let count = widened(&self.word(count, round)?, constant_word(*last).len());
                self.aig.successor(&count, *last)
            }
        };
        self.known.insert(key, (term.clone(), word.clone()));
        Ok(word)
    }

    fn state(&mut self, node: usize, round: usize) -> Evaluated<&[Lit]> {
        self.run_to(round);
        let state = self.states[round].get(&node).map(Vec::as_slice);
        state
            .ok_or_else(|| format!("it speaks of node {node}, which is not among the correct ones"))
    }

    fn stored(&mut self, node: usize, count: CountBits, round: usize) -> Evaluated<Vec<Lit>> {
        let state = self.state(node, round)?;
        let bit = |bit: usize| state.get(bit.checked_mul(count.stride)?.checked_add(count.offset)?);
        let fits = count.bits <= state.len();
        let word = fits.then(|| (0..count.bits).map(|at| bit(at).copied()).collect()).flatten();
        word.ok_or_else(|| format!("it reads past the {} bits of a state", state.len()))
    }

    fn wire(&mut self, node: usize, name: &str, round: usize) -> Evaluated<Vec<Lit>> {
        self.state(node, round)?;
        let own = self.logic[node].circuit.vector(name);
        let own = own.ok_or_else(|| format!("node {node} has no wire `{name}`"))?;
        if !self.with_gates {
            let free = self.free_wires.entry((node, round, name.to_owned()));
            return Ok(free.or_insert_with(|| self.aig.inputs(own.len())).clone());
        }
        self.run_to(round + 1);
        Ok(self.edges[round][&node].1.of_all(&own))
    }
}
