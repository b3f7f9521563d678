//! Lemmas, proved one after the other for one set of correct nodes.
//!
//! Every state is a possible start, so a run that has gone on for k rounds is again a run from some
//! start. A claim that holds in round R of all runs therefore holds in every later round too. One
//! question about a few rounds settles it for ever, with no induction.

use std::iter::repeat;

use itertools::Itertools;

use super::node::NodeGates;
use super::solver::{Deadline, Question, Ruling, Solvers};
use super::unrolling::{Evaluated, Unrolling};
use super::waveform;
use crate::Result;
use crate::counters::CountBits;
use crate::counters::lemma::{Lemma, LemmaRule, Term};
use crate::design::Design;
use crate::logic::Lit;

/// The nodes as the Verilog has them, and the means to ask about them from any thread.
#[derive(Clone, Copy)]
pub struct Inquiry<'a> {
    pub design: &'a Design,
    pub logic: &'a [NodeGates],
    pub solvers: &'a Solvers,
    pub deadline: Deadline<'a>,
}

/// Why a claim was not proved.
pub enum Obstacle {
    /// With the waveform of the rounds that break it.
    Broken(Vec<u8>),
    Meaningless(String),
    Time,
    Size,
}

/// `None` for a claim that is proved.
pub type Attempted = Result<Option<Obstacle>>;

/// A claim that has been proved for round `from` and all later ones.
#[derive(Clone)]
pub struct Fact {
    name: String,
    from: u128,
    /// Apart, so that each can be assumed in as many rounds as it fits.
    parts: Vec<Term>,
}

impl Fact {
    pub fn new(name: &str, from: u128, claim: &Term) -> Self {
        Self { name: name.to_owned(), from, parts: claim.parts() }
    }
}

impl<'a> Inquiry<'a> {
    pub fn unrolling(&self, correct: &[usize]) -> Unrolling<'a> {
        Unrolling::new(self.design, self.logic, correct)
    }

    /// The design's promise for one round: these nodes show one count, and then the next.
    pub fn promise(&self, nodes: &[usize]) -> Term {
        counting(nodes, self.design.count_in_state(), self.design.modulus())
    }

    /// Whether a run can make one of the `broken` signals true, while the `given` ones are.
    pub fn rule_out(
        &self,
        name: &str,
        run: &Unrolling,
        given: &[Lit],
        broken: &[Lit],
    ) -> Attempted {
        let Self { solvers, deadline, .. } = *self;
        Ok(match solvers.decide_any(name, Question::Rounds, &run.aig, given, broken, deadline)? {
            Ruling::Impossible => None,
            Ruling::Found(values) => Some(Obstacle::Broken(waveform::vcd(run, &values))),
            Ruling::Undecided => Some(Obstacle::Time),
        })
    }

    /// Whether each of `claims` holds in round `from`. `run` begins in round `since`, and may
    /// assume each fact in every round in which it holds.
    pub fn deduce(
        &self,
        name: &str,
        run: &mut Unrolling,
        (since, facts): (u128, &[Fact]),
        (from, claims): (u128, &[Term]),
    ) -> Attempted {
        let reach = claims.iter().map(Term::reach).max().unwrap_or(0);
        let last = (from - since).saturating_add(reach as u128);
        if !run.can_hold(last) {
            return Ok(Some(Obstacle::Size));
        }
        let mut signals = || -> Evaluated<_> {
            let mut given = Vec::new();
            for (fact, part) in facts.iter().flat_map(|fact| repeat(fact).zip(&fact.parts)) {
                let rounds = 0..(last as usize + 1).saturating_sub(part.reach());
                for round in rounds.filter(|&round| since + round as u128 >= fact.from) {
                    given.push(run.truth(part, round)?);
                }
            }
            let broken = |claim| run.truth(claim, (from - since) as usize).map(|holds| !holds);
            Ok((given, claims.iter().map(broken).collect::<Evaluated<Vec<_>>>()?))
        };
        match signals() {
            Ok((given, broken)) => self.rule_out(name, run, &given, &broken),
            Err(why) => Ok(Some(Obstacle::Meaningless(why))),
        }
    }
}

/// Where the question about a claim in round `from` begins: as soon as all facts hold.
fn first_round(facts: &[Fact], from: u128) -> u128 {
    facts.iter().map(|fact| fact.from).max().unwrap_or(0).min(from)
}

fn counting(nodes: &[usize], count: CountBits, modulus: u128) -> Term {
    Term::counting(nodes.iter().map(|&node| Term::count(node, count)), modulus)
}

/// What is known of some correct nodes, whatever all others do.
pub struct Argument<'a> {
    inquiry: Inquiry<'a>,
    /// For the solvers' files.
    name: String,
    correct: Vec<usize>,
    /// All questions share these two, since each begins in a free state.
    with_gates: Unrolling<'a>,
    without_gates: Unrolling<'a>,
    pub facts: Vec<Fact>,
}

impl<'a> Argument<'a> {
    pub fn new(inquiry: Inquiry<'a>, name: String, correct: Vec<usize>) -> Self {
        let with_gates = inquiry.unrolling(&correct);
        let without_gates = inquiry.unrolling(&correct).without_gates();
        Self { inquiry, name, correct, with_gates, without_gates, facts: Vec::new() }
    }

    /// Makes a fact of each lemma, up to the first that it cannot prove.
    pub fn establish<'l>(&mut self, lemmas: &'l [Lemma]) -> Result<Option<(&'l Lemma, Obstacle)>> {
        for lemma in lemmas {
            match self.prove(lemma)? {
                Ok(claim) => {
                    self.facts.push(Fact::new(lemma.name(), lemma.from, &claim));
                }
                Err(obstacle) => return Ok(Some((lemma, obstacle))),
            }
        }
        Ok(None)
    }

    /// Whether the correct nodes keep the promise from this round on, given the `lemmas` that
    /// have been established. Those that others build on may have done their job, and would only
    /// distract the solver, so it first tries without them.
    pub fn conclude(&mut self, lemmas: &[Lemma], from: u128) -> Attempted {
        let (promise, all) = (self.inquiry.promise(&self.correct), self.facts.clone());
        let is_last = |fact: &&Fact| lemmas.iter().all(|lemma| !lemma.given.contains(&fact.name));
        let last = all.iter().filter(is_last).cloned().collect_vec();
        if last.len() < all.len() && self.follows_without_gates(&promise, from, &last)? {
            return Ok(None);
        }
        self.follows(&promise, from, &all)
    }

    fn prove(&mut self, lemma: &Lemma) -> Result<std::result::Result<Term, Obstacle>> {
        let is_known = |name: &&String| self.facts.iter().any(|fact| fact.name == **name);
        if let Some(name) = lemma.given.iter().find(|name| !is_known(name)) {
            return Ok(Err(Obstacle::Meaningless(format!(
                "no earlier lemma is called \"{name}\""
            ))));
        }
        let (obstacle, claim) = match lemma.rule {
            LemmaRule::Rounds(ref claim_of) => {
                let given = self.facts.iter().filter(|fact| lemma.given.contains(&fact.name));
                let (claim, given) = (claim_of(&self.correct), given.cloned().collect_vec());
                (self.follows(&claim, lemma.from, &given)?, claim)
            }
            LemmaRule::Layers { count, steps } => {
                let modulus = 1 << count.bits.min(64);
                (self.layers_recover(count, steps)?, counting(&self.correct, count, modulus))
            }
        };
        Ok(obstacle.map_or(Ok(claim), Err))
    }

    /// Tries the facts alone first: without the gates, many rounds are still a small question.
    fn follows(&mut self, claim: &Term, from: u128, facts: &[Fact]) -> Attempted {
        if !facts.is_empty() && self.follows_without_gates(claim, from, facts)? {
            return Ok(None);
        }
        let known = (first_round(facts, from), facts);
        self.inquiry.deduce(&self.name, &mut self.with_gates, known, (from, &claim.parts()))
    }

    fn follows_without_gates(&mut self, claim: &Term, from: u128, facts: &[Fact]) -> Result<bool> {
        let (known, claim) = ((first_round(facts, from), facts), std::slice::from_ref(claim));
        Ok(self
            .inquiry
            .deduce(&self.name, &mut self.without_gates, known, (from, claim))?
            .is_none())
    }

    /// Once the k layers below it count, a layer steps in common once in 2^k rounds, and holds in
    /// between. So it counts `steps` · 2^k rounds later, and these times add up to the lemma's.
    fn layers_recover(&mut self, count: CountBits, steps: usize) -> Attempted {
        let end =
            count.bits.checked_mul(count.stride).and_then(|all| all.checked_add(count.offset));
        let fits = end.is_some_and(|end| end <= self.inquiry.design.state_bits());
        if !fits || !(1..=64).contains(&count.bits) || count.stride == 0 {
            let why = "its layers are not 1 to 64 parts of a state".to_owned();
            return Ok(Some(Obstacle::Meaningless(why)));
        }
        if !self.with_gates.can_hold(steps as u128 + 1) {
            return Ok(Some(Obstacle::Size));
        }
        let below = |layer: usize| CountBits { bits: layer, ..count };
        let whole = |layer: usize| CountBits {
            offset: count.position(layer),
            stride: 1,
            bits: count.stride,
        };
        let holds = itertools::iproduct!(&self.correct, 1..count.bits).map(|(&node, layer)| {
            let (steps, content) =
                (Term::count(node, below(layer)), Term::count(node, whole(layer)));
            steps.is(u64::MAX >> (64 - layer)) | content.clone().later(1).equals(content)
        });
        if let Some(obstacle) = self.follows(&Term::all(holds), 0, &[])? {
            return Ok(Some(obstacle));
        }
        for layer in 0..count.bits {
            let own = count.position(layer)..count.position(layer + 1);
            let mut run = self.inquiry.unrolling(&self.correct);
            for _ in 0..=steps {
                for &node in &self.correct {
                    run.scramble(node, |position| !own.contains(&position));
                    (0..layer).for_each(|bit| run.state_mut(node)[count.position(bit)] = Lit::TRUE);
                }
                run.step(Lit::TRUE);
            }
            let counts = counting(&self.correct, CountBits { bits: 1, ..whole(layer) }, 2);
            let obstacle =
                self.inquiry.deduce(&self.name, &mut run, (0, &[]), (steps as u128, &[counts]))?;
            if obstacle.is_some() {
                return Ok(obstacle);
            }
        }
        Ok(None)
    }
}
