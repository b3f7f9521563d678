//! What one upset costs.
//!
//! The upset node counts as faulty, so the others miss no count. It remains to show that it counts
//! with them again within `rejoin` rounds, in a network that has run for its bound.

use itertools::Itertools;

use super::argument::{Argument, Attempted, Fact, Inquiry, Obstacle};
use super::recovery::{Met, leaders, without};
use super::solver::first_of;
use super::symmetry::Symmetries;
use crate::Result;
use crate::counters::lemma::Lemma;

/// `bound` has been proved, and is greater than `rejoin`.
pub fn check(
    inquiry: Inquiry,
    symmetries: &Symmetries,
    bound: u128,
    rejoin: u128,
) -> Result<Option<Met>> {
    let (nodes, lemmas) = ((0..inquiry.design.nodes()).collect_vec(), inquiry.design.lemmas());
    first_of(&symmetries.classes(&nodes, 1).classes.concat(), |&node| {
        let name = format!("rejoin_{node}");
        let upset = OneUpset { inquiry, name, nodes: &nodes, node, bound, rejoin };
        let obstacle = match upset.by_facts(&lemmas)? {
            Some(Obstacle::Time) => Some(Obstacle::Time),
            Some(_) => upset.as_a_whole()?,
            None => None,
        };
        Ok(obstacle.map(|obstacle| (obstacle, format!("with node {node} upset in round {bound}"))))
    })
}

/// `node` is scrambled as round `bound` begins, or any later one.
struct OneUpset<'a> {
    inquiry: Inquiry<'a>,
    name: String,
    nodes: &'a [usize],
    node: usize,
    bound: u128,
    rejoin: u128,
}

impl OneUpset<'_> {
    /// Lets the node lie until the upset. Any later state of it is then an upset too, so one round
    /// of counting shows all. Looks back further and further, until the others' state is known well enough.
    fn by_facts(&self, lemmas: &[Lemma]) -> Attempted {
        let (inquiry, others) = (self.inquiry, without(self.nodes.to_vec(), &[self.node]));
        let leaders = without(leaders(inquiry.design), &[self.node]);
        let mut argument = Argument::new(inquiry, self.name.clone(), leaders);
        // Those that fail are only missed as facts.
        argument.establish(lemmas)?;
        let mut facts = argument.facts;
        facts.push(Fact::new("the others count", self.bound, &inquiry.promise(&others)));
        let claims = inquiry.promise(self.nodes).parts();
        let mut back = 0;
        loop {
            let mut run = inquiry.unrolling(&others);
            if !run.can_hold(back) {
                return Ok(Some(Obstacle::Size));
            }
            run.run_to(back as usize);
            run.scramble(self.node, |_| true);
            let (known, rejoined) = ((self.bound - back, &facts[..]), self.bound + self.rejoin);
            match inquiry.deduce(&self.name, &mut run, known, (rejoined, &claims))? {
                Some(Obstacle::Broken(_)) if back < self.bound => {
                    back = (2 * back).clamp(1, self.bound);
                }
                outcome => return Ok(outcome),
            }
        }
    }

    /// A real run: all nodes are correct throughout. A bound after the upset, the promise takes over.
    fn as_a_whole(&self) -> Attempted {
        let mut run = self.inquiry.unrolling(self.nodes);
        if !run.can_hold(self.bound.saturating_mul(2)) {
            return Ok(Some(Obstacle::Size));
        }
        run.run_to(self.bound as usize);
        run.scramble(self.node, |_| true);
        let promise = [self.inquiry.promise(self.nodes)];
        for round in self.bound + self.rejoin..2 * self.bound {
            let obstacle =
                self.inquiry.deduce(&self.name, &mut run, (0, &[]), (round, &promise))?;
            if obstacle.is_some() {
                return Ok(obstacle);
            }
        }
        Ok(None)
    }
}
