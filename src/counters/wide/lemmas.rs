//! The schedule recovers, a correct king's turn brings agreement, and agreement lasts.

use super::vote::Vote;
use crate::counters::construction::Construction;
use crate::counters::lemma::{Lemma, Voting};
use crate::counters::states::Field;

/// The schedule's lemmas, and then the vote's. `sure` is the vote's private flag.
pub fn of_vote(
    vote: &Vote,
    schedule: &dyn Construction,
    sure: Field,
    core: &[usize],
) -> Vec<Lemma> {
    let (slot, turn) = (schedule.shape().count, vote.steps().len());
    let mut lemmas = schedule.lemmas(core);
    lemmas.push(Lemma::Vote(Voting { slot, turn, sure: sure.offset }));
    lemmas
}
