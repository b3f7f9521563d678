//! What a construction tells the prover about itself.

pub(super) mod phase_king;
mod statement;
mod term;

pub use statement::Lemma;
pub(crate) use statement::LemmaRule;
pub use term::Term;
pub(crate) use term::TermForm;
