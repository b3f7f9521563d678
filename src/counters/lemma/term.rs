//! The language of lemmas.

use std::ops::{BitAnd, BitOr, Not};
use std::sync::Arc;

use crate::counters::states::{CountBits, Field};

/// A number, or a claim, about the correct nodes in some round and those after it.
///
/// Numbers have no sign, and a narrower one is filled up with zeros. A claim is 1 if it is true
/// and 0 if not, and a number in the place of a claim is true unless it is 0. `!`, `&` and `|`
/// join claims. See [`Lemma`](crate::counters::Lemma) for an example.
#[derive(Clone, Debug)]
pub struct Term {
    form: Arc<TermForm>,
    /// How many rounds ahead it looks.
    reach: usize,
}

#[derive(Debug)]
pub enum TermForm {
    Constant(u64),
    State(usize, CountBits),
    Wire(usize, String),
    Later(Term, usize),
    Not(Term),
    All(Vec<Term>),
    Implies(Term, Term),
    AtLeast(usize, Vec<Term>),
    Equals(Term, Term),
    Exceeds(Term, u64),
    /// The count after this one, which is 0 after the given last.
    Successor(Term, u64),
}

impl Term {
    fn new(form: TermForm) -> Self {
        let reach = match &form {
            TermForm::Constant(_) | TermForm::State(..) | TermForm::Wire(..) => 0,
            TermForm::Later(term, rounds) => term.reach.saturating_add(*rounds),
            TermForm::Not(term) | TermForm::Exceeds(term, _) | TermForm::Successor(term, _) => {
                term.reach
            }
            TermForm::Implies(a, b) | TermForm::Equals(a, b) => a.reach.max(b.reach),
            TermForm::All(terms) | TermForm::AtLeast(_, terms) => {
                terms.iter().map(|term| term.reach).max().unwrap_or(0)
            }
        };
        Self { form: Arc::new(form), reach }
    }

    /// This number in every round.
    pub fn constant(value: u64) -> Self {
        Self::new(TermForm::Constant(value))
    }

    /// Some bits of a node's state, as the round begins.
    pub fn field(node: usize, field: Field) -> Self {
        Self::count(node, CountBits::packed(field))
    }

    /// A count in a node's state, as the round begins.
    pub fn count(node: usize, count: CountBits) -> Self {
        Self::new(TermForm::State(node, count))
    }

    /// A named wire in a node's module, during the round. It may depend on what the node hears.
    pub fn wire(node: usize, name: impl Into<String>) -> Self {
        Self::new(TermForm::Wire(node, name.into()))
    }

    /// The same, so many rounds later.
    #[must_use]
    pub fn later(self, rounds: usize) -> Self {
        Self::new(TermForm::Later(self, rounds))
    }

    /// One more, but 0 for `modulus` − 1 and beyond.
    #[must_use]
    pub fn plus_one(self, modulus: u128) -> Self {
        match last_below(modulus) {
            0 => Self::constant(0),
            last => Self::new(TermForm::Successor(self, last)),
        }
    }

    /// The two are the same number.
    #[must_use]
    pub fn equals(self, other: Self) -> Self {
        Self::new(TermForm::Equals(self, other))
    }

    /// It is this number.
    #[must_use]
    pub fn is(self, value: u64) -> Self {
        self.equals(Self::constant(value))
    }

    /// It is less than `limit`, which is at most 2^64.
    #[must_use]
    pub fn is_below(self, limit: u128) -> Self {
        match limit {
            0 => Self::constant(0),
            _ => !Self::new(TermForm::Exceeds(self, last_below(limit))),
        }
    }

    /// If this is true, so is `other`.
    #[must_use]
    pub fn implies(self, other: Self) -> Self {
        Self::new(TermForm::Implies(self, other))
    }

    /// Each of these is true. The prover takes them one at a time, also after an `implies`.
    pub fn all(claims: impl IntoIterator<Item = Self>) -> Self {
        Self::new(TermForm::All(claims.into_iter().collect()))
    }

    /// One of these is true, or more.
    pub fn any(claims: impl IntoIterator<Item = Self>) -> Self {
        !Self::all(claims.into_iter().map(Not::not))
    }

    /// At least `count` of these are true.
    pub fn at_least(count: usize, claims: impl IntoIterator<Item = Self>) -> Self {
        Self::new(TermForm::AtLeast(count, claims.into_iter().collect()))
    }

    /// These are all the same number.
    pub fn same(numbers: impl IntoIterator<Item = Self>) -> Self {
        let mut numbers = numbers.into_iter();
        let Some(first) = numbers.next() else { return Self::constant(1) };
        Self::all(numbers.map(|number| number.equals(first.clone())))
    }

    /// These are one count below `modulus`, and a round later they are all the next.
    pub fn counting(counts: impl IntoIterator<Item = Self>, modulus: u128) -> Self {
        let counts: Vec<_> = counts.into_iter().collect();
        let Some(first) = counts.first().cloned() else { return Self::constant(1) };
        let next = first.clone().plus_one(modulus);
        let rise =
            Self::all(counts.iter().map(|count| count.clone().later(1).equals(next.clone())));
        Self::all([first.is_below(modulus), Self::same(counts), rise])
    }

    pub(crate) fn form(&self) -> &TermForm {
        &self.form
    }

    pub(crate) fn reach(&self) -> usize {
        self.reach
    }

    /// Claims that are all true exactly if this one is, each as small as its form allows.
    pub(crate) fn parts(&self) -> Vec<Self> {
        match self.form() {
            TermForm::All(claims) => claims.iter().flat_map(Self::parts).collect(),
            TermForm::Implies(condition, claim) => {
                claim.parts().into_iter().map(|part| condition.clone().implies(part)).collect()
            }
            TermForm::Later(claim, rounds) => {
                claim.parts().into_iter().map(|part| part.later(*rounds)).collect()
            }
            _ => vec![self.clone()],
        }
    }
}

fn last_below(limit: u128) -> u64 {
    u64::try_from(limit.saturating_sub(1)).unwrap_or(u64::MAX)
}

impl Not for Term {
    type Output = Self;

    fn not(self) -> Self {
        Self::new(TermForm::Not(self))
    }
}

impl BitAnd for Term {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self::all([self, other])
    }
}

impl BitOr for Term {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self::any([self, other])
    }
}
