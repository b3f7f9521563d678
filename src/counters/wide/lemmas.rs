//! The schedule recovers, a correct king's turn brings agreement, and agreement lasts.

use itertools::iproduct;

use super::vote::{Vote, VoteStep};
use crate::counters::construction::Construction;
use crate::counters::lemma::{Lemma, Term};
use crate::counters::states::{CountBits, Field};

/// The schedule's lemmas, and then the vote's. `sure` is the vote's private flag.
pub fn of_vote(
    vote: &Vote,
    schedule: &dyn Construction,
    sure: Field,
    core: &[usize],
) -> Vec<Lemma> {
    let voters = Voters { vote: *vote, slot: schedule.state_layout().count, sure };
    let kings = core.to_vec();
    let turn = Lemma::new("a correct king's turn brings agreement", 0, move |correct| {
        let king = kings.iter().enumerate().find(|(_, king)| correct.contains(king));
        Term::all(king.map(|(position, &king)| voters.turn(correct, position, king)))
    });
    let lasts = Lemma::new("agreement lasts", 0, move |correct| {
        let counting = Term::counting(voters.values(correct), voters.vote.modulus.counts());
        voters.settled(correct).implies(counting & voters.settled(correct).later(1))
    });
    [schedule.lemmas(core), vec![turn, lasts]].concat()
}

/// Where the vote's nodes keep what the lemmas speak of.
#[derive(Clone, Copy)]
struct Voters {
    vote: Vote,
    slot: CountBits,
    sure: Field,
}

impl Voters {
    /// What each step of a king's turn achieves, if the correct nodes take it together.
    fn turn(self, correct: &[usize], position: usize, king: usize) -> Term {
        let if_sure = |node: usize, claim: Term| Term::field(node, self.sure).implies(claim);
        let one_value_or_zero = Term::all(iproduct!(correct, correct).map(|(&node, &other)| {
            if_sure(node, self.value(other).equals(self.value(node)) | self.value(other).is(0))
        }));
        let king_has_it = Term::all(
            correct.iter().map(|&node| if_sure(node, self.value(node).equals(self.value(king)))),
        );
        let steps = self.vote.steps();
        Term::all((position * steps.len()..).zip(steps).map(|(slot, step)| {
            let together = correct.iter().map(|&node| Term::count(node, self.slot).is(slot as u64));
            let together = Term::all(together);
            let (before, after) = match step {
                VoteStep::Check => (together, one_value_or_zero.clone()),
                VoteStep::Confirm => (together & one_value_or_zero.clone(), king_has_it.clone()),
                VoteStep::Poll => (together, king_has_it.clone()),
                VoteStep::Follow => (together & king_has_it.clone(), self.settled(correct)),
            };
            before.implies(after.later(1))
        }))
    }

    /// All are sure of one count.
    fn settled(self, correct: &[usize]) -> Term {
        let counts = self.vote.modulus.counts();
        let each = |&node: &usize| Term::field(node, self.sure) & self.value(node).is_below(counts);
        Term::all(correct.iter().map(each)) & Term::same(self.values(correct))
    }

    fn value(self, node: usize) -> Term {
        Term::field(node, self.vote.value())
    }

    fn values(self, nodes: &[usize]) -> Vec<Term> {
        nodes.iter().map(|&node| self.value(node)).collect()
    }
}
