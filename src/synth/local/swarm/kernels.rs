//! The parts of a swarm's step, each on the processor's widest vectors.
//!
//! # Safety
//!
//! Each unsafe function needs what those of [`sums`](super::sums) need.

use super::layout::{MOST_STATES, low_configs};
use super::sums::{AT_ONCE, COST_PLANES, Costs, RUNS, RunBits, add, count, exceeds, loaded, not};
use super::tables::{PENALTY_PLANES, Standing, Swarm, WEIGHT_PLANES};
use crate::vectors::{Kernel, Lanes, count_up};

/// Makes a kernel of a method `in_part`, which deals with as many runs as a vector has.
macro_rules! part_by_part {
    ($($kernel:ident)*) => {$(
        impl Kernel for $kernel<'_> {
            #[inline(always)]
            unsafe fn run<V: Lanes>(mut self) {
                count_up!(part < RUNS / 64 / V::WORDS, { unsafe { self.in_part::<V>(part) } });
            }
        }
    )*};
}
part_by_part!(Update RankGraphs PriceLeanings Decide);

/// Works out where the rows can go that a slot serves, or all rows.
pub struct Update<'a>(pub &'a mut Swarm, pub Option<usize>);

impl Update<'_> {
    #[inline(always)]
    unsafe fn in_part<V: Lanes>(&mut self, part: usize) {
        let Swarm { layout, holds, reach, stride, slow, .. } = self.0;
        let (states, low) = (layout.states, low_configs(layout.states));
        let rows = match self.1 {
            Some(slot) => &layout.served[slot],
            None => &layout.unagreed,
        };
        count_up!(at < rows.len(), {
            let (nodes, reach) = (&layout.choices[rows[at]], &mut reach[rows[at] * *stride..]);
            unsafe {
                let (mut some_allow, mut first, mut known) = ([V::splat(0); MOST_STATES], 0, 1);
                reach[0].set(part, V::splat(u64::MAX));
                reach[low].set(part, V::splat(u64::MAX));
                count_up!(back < nodes.len(), {
                    let slots = &nodes[nodes.len() - 1 - back];
                    // State 0 comes last, since it overwrites what the later nodes reach.
                    count_up!(down < states, {
                        let (state, mut allows) = (states - 1 - down, V::splat(0));
                        count_up!(lie < slots.len(), {
                            allows = allows.or(holds[states * slots[lie] + state].get(part))
                        });
                        count_up!(later < known, {
                            let both = allows.and(reach[first + later].get(part));
                            reach[first + state * known + later].set(part, both);
                        });
                        some_allow[state] = some_allow[state].or(allows);
                    });
                    known *= states;
                    if first == 0 && known == low {
                        (first, known) = (low, 1);
                    }
                });
                let [zero, one, spare, last_spare] = some_allow;
                slow[rows[at]].set(part, V::or_and(spare.or(last_spare), zero, one));
            }
        });
    }
}

/// Ranks all graphs anew, and fills `late`.
pub struct RankGraphs<'a>(pub &'a mut Swarm, pub &'a mut Standing);

impl RankGraphs<'_> {
    #[inline(always)]
    unsafe fn in_part<V: Lanes>(&mut self, part: usize) {
        let Swarm { layout, penalties, late, reach, stride, slow, scratch, .. } = self.0;
        unsafe {
            let (all, mut cost, mut is_wrong) =
                (V::splat(u64::MAX), [V::splat(0); COST_PLANES], V::splat(0));
            count_up!(graph < layout.graphs.len(), {
                let graph = &layout.graphs[graph];
                let (first, rows) = (graph.first_row, graph.rows());
                let reach = &reach[first * *stride..][..rows * *stride];
                let (mut now, mut next) = (&mut late[first..][..rows], &mut scratch[..rows]);
                // The last round has to land in `late`.
                if graph.deadline.is_multiple_of(2) {
                    (now, next) = (next, now);
                }
                count_up!(row < rows, { now[row].set::<V>(part, slow[first + row].get(part)) });
                count_up!(_round < graph.deadline - 1, {
                    add(&mut cost, &count::<V>(now, now, part), 0, all);
                    let set = &now[..graph.configs];
                    match layout.states {
                        2 => predecessors::<V, { low_configs(2) }>(reach, set, next, part),
                        3 => predecessors::<V, { low_configs(3) }>(reach, set, next, part),
                        _ => predecessors::<V, { low_configs(4) }>(reach, set, next, part),
                    }
                    (now, next) = (next, now);
                });
                count_up!(plane < PENALTY_PLANES, {
                    let penalties = &penalties[plane * layout.rows + first..][..rows];
                    add(&mut cost, &count::<V>(now, penalties, part), plane, all);
                });
                count_up!(row < rows, { is_wrong = is_wrong.or(now[row].get(part)) });
            });
            count_up!(plane < COST_PLANES, { self.1.costs[plane].set(part, cost[plane]) });
            self.1.is_wrong.set(part, is_wrong);
        }
    }
}

/// Marks the rows that have a successor in `set`. Two rows go together, to share the loads of `set`.
#[inline(always)]
unsafe fn predecessors<V: Lanes, const LOW: usize>(
    reach: &[RunBits],
    set: &[RunBits],
    marks: &mut [RunBits],
    part: usize,
) {
    let (stride, groups) = (reach.len() / marks.len(), set.as_chunks::<LOW>().0);
    unsafe {
        let none = V::splat(0);
        count_up!(pair < marks.len() / 2, {
            let (mut hit_a, mut hit_b) = (none, none);
            if 2 * pair < set.len() {
                let a = &reach[2 * pair * stride..][..LOW + groups.len()];
                let b = &reach[(2 * pair + 1) * stride..][..LOW + groups.len()];
                let (mut low_a, mut low_b) = ([none; LOW], [none; LOW]);
                count_up!(low < LOW, {
                    (low_a[low], low_b[low]) = (a[low].get(part), b[low].get(part))
                });
                count_up!(high < groups.len(), {
                    let (mut in_a, mut in_b) = (none, none);
                    count_up!(low < LOW, {
                        let member: V = groups[high][low].get(part);
                        (in_a, in_b) = (
                            V::or_and(in_a, member, low_a[low]),
                            V::or_and(in_b, member, low_b[low]),
                        );
                    });
                    hit_a = V::or_and(hit_a, in_a, a[LOW + high].get(part));
                    hit_b = V::or_and(hit_b, in_b, b[LOW + high].get(part));
                });
            }
            marks[2 * pair].set(part, hit_a);
            marks[2 * pair + 1].set(part, hit_b);
        });
    }
}

/// Adds what the exceptions cost that a slot has a part in.
pub struct PriceLeanings<'a>(pub &'a mut Swarm, pub usize, pub &'a mut Costs);

impl PriceLeanings<'_> {
    #[inline(always)]
    unsafe fn in_part<V: Lanes>(&mut self, part: usize) {
        let Swarm { layout, holds, leanings, scratch, .. } = self.0;
        let (states, slot) = (layout.states, self.1);
        unsafe {
            let mut cost = loaded::<V>(self.2, part);
            count_up!(kind < leanings.len(), {
                let (likeness, weight) = &leanings[kind];
                let neighbours = &likeness.neighbours[slot];
                let rows = &mut scratch[..neighbours.len().next_multiple_of(AT_ONCE)];
                count_up!(at < rows.len(), { rows[at].set(part, V::splat(0)) });
                count_up!(at < neighbours.len(), {
                    let ((other, side), mut is_exception) = (neighbours[at], V::splat(0));
                    count_up!(own < states, {
                        let (is_own, mut clashes) =
                            (holds[states * slot + own].get(part), likeness.clashes[side][own]);
                        while clashes != 0 {
                            let clashing =
                                &holds[states * other + clashes.trailing_zeros() as usize];
                            is_exception = V::or_and(is_exception, is_own, clashing.get(part));
                            clashes &= clashes - 1;
                        }
                    });
                    rows[at].set(part, is_exception);
                });
                let exceptions = count::<V>(rows, rows, part);
                count_up!(plane < WEIGHT_PLANES, {
                    add(&mut cost, &exceptions, plane, weight[plane].get(part))
                });
            });
            count_up!(plane < COST_PLANES, { self.2[plane].set(part, cost[plane]) });
        }
    }
}

/// Lets each run keep a change, or takes it back.
pub struct Decide<'a> {
    pub now: &'a mut Standing,
    pub then: &'a Standing,
    /// What comes on top of the costs before the change, and after it.
    pub allowed: &'a Costs,
    pub asked: &'a Costs,
    /// Of the slot that has changed, and how far round the states.
    pub holds: &'a mut [RunBits],
    pub shift: u8,
}

impl Decide<'_> {
    #[inline(always)]
    unsafe fn in_part<V: Lanes>(&mut self, part: usize) {
        let Self { now, then, holds, .. } = self;
        unsafe {
            let (all, old, new) =
                (V::splat(u64::MAX), loaded::<V>(&now.costs, part), loaded::<V>(&then.costs, part));
            let (mut allowed, mut asked) = (loaded(self.allowed, part), loaded(self.asked, part));
            add(&mut allowed, &old, 0, all);
            add(&mut asked, &new, 0, all);
            let (is_wrong, would_be_wrong): (V, V) =
                (now.is_wrong.get(part), then.is_wrong.get(part));
            let takes = is_wrong.and(not(exceeds(&asked, &allowed).and(would_be_wrong)));
            count_up!(plane < COST_PLANES, {
                now.costs[plane].set(part, either(takes, new[plane], old[plane]))
            });
            now.is_wrong.set(part, either(takes, would_be_wrong, is_wrong));

            let mut changed = [all; MOST_STATES];
            count_up!(state < holds.len(), { changed[state] = holds[state].get(part) });
            count_up!(state < holds.len(), {
                let former = changed[(state + self.shift as usize) % holds.len()];
                holds[state].set(part, either(takes, changed[state], former));
            });
        }
    }
}

#[inline(always)]
unsafe fn either<V: Lanes>(condition: V, yes: V, no: V) -> V {
    unsafe { V::ternary::<0xca>(condition, yes, no) }
}
