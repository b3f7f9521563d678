//! The inner loop of a swarm: Metropolis steps in all runs at once.
//!
//! # Safety
//!
//! Each unsafe function needs what those of [`sums`](super::sums) need.

use super::layout::{SwarmLayout, low_configs};
use super::sums::{AT_ONCE, COST_PLANES, RUNS, RunBits, add, count, exceeds, not};
use crate::synth::local::anneal::SlotChange;
use crate::synth::local::likeness::Likeness;
use crate::vectors::{Kernel, Lanes, count_up};

pub const PENALTY_PLANES: usize = 9;
pub const SLACK_PLANES: usize = 9;
pub const WEIGHT_PLANES: usize = 5;

/// The tables of all runs, and what they cost. The unit is a round of one configuration.
pub struct Swarm {
    pub layout: SwarmLayout,
    /// By slot and state, whether the slot holds it.
    holds: Vec<RunBits>,
    /// By plane and row, what a configuration costs on top of its rounds while it is late.
    pub penalties: Vec<RunBits>,
    /// Draws of the rise in cost that a step may bring.
    pub slacks: Vec<[RunBits; SLACK_PLANES]>,
    /// What an exception to each costs.
    pub leanings: Vec<(Likeness, [RunBits; WEIGHT_PLANES])>,
    /// After a sweep: for each row, whether it misses its deadline.
    pub late: Vec<RunBits>,
    /// For each row, whether its last nodes can reach each of their configurations, and then the
    /// same for the others. Its successors are the products of these.
    reach: Vec<RunBits>,
    /// Of one row in `reach`.
    stride: usize,
    /// For each row, whether it can miss agreement in the next round.
    slow: Vec<RunBits>,
    scratch: Vec<RunBits>,
}

/// Tries each change once. Beside each is the position of its slack. A run keeps a correct table.
pub struct Sweep<'a>(pub &'a mut Swarm, pub &'a [(SlotChange, usize)]);

impl Kernel for Sweep<'_> {
    #[inline(always)]
    unsafe fn run<V: Lanes>(self) {
        count_up!(part < RUNS / 64 / V::WORDS, {
            unsafe {
                match self.0.layout.states {
                    2 => self.0.sweep::<V, 2, { low_configs(2) }>(self.1, part),
                    3 => self.0.sweep::<V, 3, { low_configs(3) }>(self.1, part),
                    _ => self.0.sweep::<V, 4, { low_configs(4) }>(self.1, part),
                }
            }
        });
    }
}

impl Swarm {
    pub fn new(layout: SwarmLayout) -> Self {
        let low = low_configs(layout.states);
        let stride = low + layout.graphs.iter().map(|graph| graph.configs / low).max().unwrap_or(0);
        let rows = |each: usize| vec![RunBits::default(); each * layout.rows];
        Self {
            holds: vec![RunBits::default(); layout.served.len() * layout.states],
            penalties: rows(PENALTY_PLANES),
            slacks: Vec::new(),
            leanings: Vec::new(),
            late: rows(1),
            reach: rows(stride),
            stride,
            slow: rows(1),
            scratch: vec![RunBits::default(); layout.rows.max(256)],
            layout,
        }
    }

    /// The states in one run's slots.
    pub fn values(&self, run: usize) -> Vec<u8> {
        let state = |holds: &[RunBits]| holds.iter().position(|it| it.has(run)).unwrap_or(0) as u8;
        self.holds.chunks(self.layout.states).map(state).collect()
    }

    pub fn set_values(&mut self, run: usize, values: &[u8]) {
        for (holds, &value) in self.holds.chunks_mut(self.layout.states).zip(values) {
            (0..).zip(holds).for_each(|(state, holds)| holds.put(run, state == value));
        }
    }

    #[inline(always)]
    unsafe fn sweep<V: Lanes, const S: usize, const LOW: usize>(
        &mut self,
        steps: &[(SlotChange, usize)],
        part: usize,
    ) {
        unsafe {
            let all = V::splat(u64::MAX);
            count_up!(row < self.layout.rows, { self.update::<V, S, LOW>(row, part) });
            let (mut cost, mut is_wrong) = self.rank::<V, LOW>(part);
            count_up!(step < steps.len(), {
                let (SlotChange { slot, shift }, slack) = steps[step];
                let (mut allowed, mut old, mut new) = (cost, [all; S], [all; S]);
                self.add_leanings::<V, S>(slot, &mut allowed, part);
                let mut planes = [all; SLACK_PLANES];
                count_up!(plane < SLACK_PLANES, {
                    planes[plane] = self.slacks[slack][plane].get(part)
                });
                add(&mut allowed, &planes, 0, all);

                count_up!(state < S, {
                    old[state] = self.holds[S * slot + state].get(part);
                    new[(state + shift as usize) % S] = old[state];
                });
                self.put::<V, S, LOW>(slot, &new, part);
                let (new_cost, would_be_wrong) = self.rank::<V, LOW>(part);
                let mut asked = new_cost;
                self.add_leanings::<V, S>(slot, &mut asked, part);

                let takes = is_wrong.and(not(exceeds(&asked, &allowed).and(would_be_wrong)));
                count_up!(plane < COST_PLANES, {
                    cost[plane] = either(takes, new_cost[plane], cost[plane])
                });
                count_up!(state < S, { new[state] = either(takes, new[state], old[state]) });
                is_wrong = either(takes, would_be_wrong, is_wrong);
                self.put::<V, S, LOW>(slot, &new, part);
            });
            self.rank::<V, LOW>(part);
        }
    }

    #[inline(always)]
    unsafe fn put<V: Lanes, const S: usize, const LOW: usize>(
        &mut self,
        slot: usize,
        holds: &[V; S],
        part: usize,
    ) {
        unsafe {
            count_up!(state < S, { self.holds[S * slot + state].set(part, holds[state]) });
            count_up!(at < self.layout.served[slot].len(), {
                self.update::<V, S, LOW>(self.layout.served[slot][at], part);
            });
        }
    }

    /// Works out where a row can go.
    #[inline(always)]
    unsafe fn update<V: Lanes, const S: usize, const LOW: usize>(
        &mut self,
        row: usize,
        part: usize,
    ) {
        let (nodes, reach) = (&self.layout.choices[row], &mut self.reach[row * self.stride..]);
        if nodes.is_empty() {
            return;
        }
        unsafe {
            let (mut some_allow, mut first, mut known) = ([V::splat(0); S], 0, 1);
            reach[0].set(part, V::splat(u64::MAX));
            reach[LOW].set(part, V::splat(u64::MAX));
            count_up!(back < nodes.len(), {
                let (slots, mut allows) = (&nodes[nodes.len() - 1 - back], [V::splat(0); S]);
                count_up!(at < slots.len(), {
                    count_up!(state < S, {
                        allows[state] =
                            allows[state].or(self.holds[S * slots[at] + state].get(part));
                    });
                });
                count_up!(at < known, {
                    let later: V = reach[first + at].get(part);
                    count_up!(state < S, {
                        reach[first + state * known + at].set(part, later.and(allows[state]))
                    });
                });
                count_up!(state < S, { some_allow[state] = some_allow[state].or(allows[state]) });
                known *= S;
                if first == 0 && known == LOW {
                    (first, known) = (LOW, 1);
                }
            });
            let mut is_slow = some_allow[0].and(some_allow[1]);
            count_up!(spare < S - 2, { is_slow = is_slow.or(some_allow[2 + spare]) });
            self.slow[row].set(part, is_slow);
        }
    }

    /// Fills `late`. Gives the cost, and the runs in which some row is late.
    #[inline(always)]
    unsafe fn rank<V: Lanes, const LOW: usize>(&mut self, part: usize) -> ([V; COST_PLANES], V) {
        unsafe {
            let (all, mut cost, mut is_wrong) =
                (V::splat(u64::MAX), [V::splat(0); COST_PLANES], V::splat(0));
            count_up!(graph < self.layout.graphs.len(), {
                let graph = &self.layout.graphs[graph];
                let (first, rows) = (graph.first_row, graph.rows());
                let reach = &self.reach[first * self.stride..][..rows * self.stride];
                let (mut now, mut next) =
                    (&mut self.late[first..][..rows], &mut self.scratch[..rows]);
                // The last round has to land in `late`.
                if graph.deadline.is_multiple_of(2) {
                    (now, next) = (next, now);
                }
                count_up!(row < rows, {
                    now[row].set::<V>(part, self.slow[first + row].get(part))
                });
                count_up!(_round < graph.deadline - 1, {
                    add(&mut cost, &count::<V>(now, now, part), 0, all);
                    predecessors::<V, LOW>(reach, &now[..graph.configs], next, part);
                    (now, next) = (next, now);
                });
                count_up!(plane < PENALTY_PLANES, {
                    let penalties = &self.penalties[plane * self.layout.rows + first..][..rows];
                    add(&mut cost, &count::<V>(now, penalties, part), plane, all);
                });
                count_up!(row < rows, { is_wrong = is_wrong.or(now[row].get(part)) });
            });
            (cost, is_wrong)
        }
    }

    /// Adds what the exceptions cost that a slot has a part in.
    #[inline(always)]
    unsafe fn add_leanings<V: Lanes, const S: usize>(
        &mut self,
        slot: usize,
        cost: &mut [V; COST_PLANES],
        part: usize,
    ) {
        unsafe {
            count_up!(kind < self.leanings.len(), {
                let (likeness, weight) = &self.leanings[kind];
                let neighbours = &likeness.neighbours[slot];
                let rows = &mut self.scratch[..neighbours.len().next_multiple_of(AT_ONCE)];
                count_up!(at < rows.len(), {
                    let mut is_exception = V::splat(0);
                    if at < neighbours.len() {
                        let (other, clashes) = neighbours[at];
                        count_up!(own < S, {
                            let mut clashing = V::splat(0);
                            count_up!(state < S, {
                                if likeness.clashes[clashes][own] >> state & 1 == 1 {
                                    clashing = clashing.or(self.holds[S * other + state].get(part));
                                }
                            });
                            is_exception =
                                is_exception.or(clashing.and(self.holds[S * slot + own].get(part)));
                        });
                    }
                    rows[at].set(part, is_exception);
                });
                let exceptions = count::<V>(rows, rows, part);
                count_up!(plane < WEIGHT_PLANES, {
                    add(cost, &exceptions, plane, weight[plane].get(part))
                });
            });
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

#[inline(always)]
unsafe fn either<V: Lanes>(condition: V, yes: V, no: V) -> V {
    unsafe { V::ternary::<0xca>(condition, yes, no) }
}
