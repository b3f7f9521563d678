//! A lemma: a named claim, the round from which it holds, and the lemmas that it builds on.

use std::fmt;
use std::sync::Arc;

use super::term::Term;
use crate::counters::states::CountBits;

/// A step on the way to a construction's bound.
///
/// The prover checks each lemma against the emitted Verilog, for every set of faulty nodes, and
/// then that the bound follows from them all. It takes none on trust: a wrong lemma fails, and the
/// prover then tries the design as a whole. A small design needs no lemmas.
///
/// ```
/// use byzcount::counters::{Field, Lemma, Term};
///
/// let counts = |correct: &[usize]| {
///     correct.iter().map(|&node| Term::field(node, Field::new(0, 8))).collect::<Vec<_>>()
/// };
/// let lemmas = [
///     Lemma::new("the nodes agree", 3, move |correct| Term::same(counts(correct))),
///     Lemma::new("nodes that agree count on", 0, move |correct| {
///         Term::same(counts(correct)).implies(Term::counting(counts(correct), 256))
///     }),
/// ];
/// assert_eq!(lemmas[0].name(), "the nodes agree");
/// ```
#[derive(Clone)]
pub struct Lemma {
    name: String,
    pub(crate) from: u128,
    pub(crate) given: Vec<String>,
    pub(crate) rule: LemmaRule,
}

type ClaimOf = dyn Fn(&[usize]) -> Term + Send + Sync;

/// How a lemma is to be shown.
#[derive(Clone)]
pub enum LemmaRule {
    /// By looking at some rounds. The claim depends on which nodes are correct.
    Rounds(Arc<ClaimOf>),
    /// Layer by layer, since the rounds are too many to look at.
    Layers { count: CountBits, steps: usize },
}

impl Lemma {
    /// `claim` holds in round `from` of every run, and in every later round. A run starts in round
    /// 0, from any content of the flip-flops.
    ///
    /// `claim` gets the correct nodes among those that run the construction, in rising order, and
    /// may speak of these alone. The prover's work grows with the rounds that it must look at:
    /// from 0, or from the latest round at which a [given](Lemma::given) lemma starts to hold, to
    /// the last that the claim mentions.
    pub fn new(
        name: impl Into<String>,
        from: u128,
        claim: impl Fn(&[usize]) -> Term + Send + Sync + 'static,
    ) -> Self {
        let rule = LemmaRule::Rounds(Arc::new(claim));
        Self { name: name.into(), from, given: Vec::new(), rule }
    }

    /// The bits of `count` are a binary counter that recovers from the lowest bit up, so that the
    /// correct nodes count together from round `steps` · (2^bits − 1) on.
    ///
    /// A *layer* is a bit of the count with the rest of its stride. The prover shows that a layer
    /// changes only while the node's lower bits are all 1, and that it counts after `steps` such
    /// rounds in common, whatever the rest of the state does. That is quick at any width.
    pub fn layers(name: impl Into<String>, count: CountBits, steps: usize) -> Self {
        let rounds_a_step = u128::from(u64::MAX >> (64 - count.bits.clamp(1, 64)));
        let (from, rule) = (steps as u128 * rounds_a_step, LemmaRule::Layers { count, steps });
        Self { name: name.into(), from, given: Vec::new(), rule }
    }

    /// Lets the proof of this lemma use the earlier lemmas of these names.
    #[must_use]
    pub fn given(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.given.extend(names.into_iter().map(Into::into));
        self
    }

    /// What the evidence calls it. Best a short clause, such as "agreement lasts".
    pub fn name(&self) -> &str {
        &self.name
    }
}

impl fmt::Debug for Lemma {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lemma = out.debug_struct("Lemma");
        lemma.field("name", &self.name).field("from", &self.from).field("given", &self.given);
        lemma.finish_non_exhaustive()
    }
}
