//! Metropolis steps in all runs of a swarm at once.

use super::kernels::{Decide, PriceLeanings, RankGraphs, Update};
use super::sums::Costs;
use super::tables::{SLACK_PLANES, Standing, Swarm};
use crate::synth::local::moves::SlotChange;
use crate::vectors::Vectors;

/// Tries each change once. Beside each is the position of its slack. A run keeps a correct table.
pub fn sweep(swarm: &mut Swarm, steps: &[(SlotChange, usize)], vectors: Vectors) {
    let (mut now, mut then) = (Standing::default(), Standing::default());
    let states = swarm.layout.states;
    vectors.run(Update(swarm, None));
    vectors.run(RankGraphs(swarm, &mut now));
    for &(SlotChange { slot, shift }, slack) in steps {
        let (mut allowed, mut asked) = (Costs::default(), Costs::default());
        allowed[..SLACK_PLANES].copy_from_slice(&swarm.slacks[slack]);
        vectors.run(PriceLeanings(swarm, slot, &mut allowed));
        swarm.holds[states * slot..][..states].rotate_right(shift.into());
        vectors.run(Update(swarm, Some(slot)));
        vectors.run(RankGraphs(swarm, &mut then));
        vectors.run(PriceLeanings(swarm, slot, &mut asked));
        let holds = &mut swarm.holds[states * slot..][..states];
        vectors.run(Decide {
            now: &mut now,
            then: &then,
            allowed: &allowed,
            asked: &asked,
            holds,
            shift,
        });
        vectors.run(Update(swarm, Some(slot)));
    }
    vectors.run(RankGraphs(swarm, &mut now));
}
