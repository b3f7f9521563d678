//! One graph's vertices by their rounds to agreement, and what a few new edges would do to them.

use std::hint::select_unpredictable as select;

use super::edge_matrix::EdgeMatrix;
use super::masks::{Mask, meets};
use crate::synth::space::{AGREED, OpenGraph};

/// A vertex that just meets its deadline costs this share of one that misses it. Earlier ones cost
/// less in proportion, which leaves room for the vertices that lead to them.
const COST_AT_DEADLINE: f32 = 0.4;

const UNMOVED: (usize, usize) = (usize::MAX, 0);

/// Layers are read so many at a time, which spares a branch on each.
const AT_ONCE: usize = 8;

pub struct Ranking<const W: usize> {
    deadline: usize,
    cost_of_round: f32,
    /// What each vertex costs while it is late.
    penalty: Box<[f32]>,
    successors: Box<[Mask<W>]>,
    edges: EdgeMatrix<W>,
    now: Layers<W>,
    /// The same with the proposed successors, once [`Ranking::exact_rise`] has worked it out.
    then: Layers<W>,
    proposed: Vec<(usize, Mask<W>)>,
    /// The first layer that the proposal changes, and the last that it changes by itself.
    moved: (usize, usize),
}

/// For each number of rounds, the vertices from which agreement can take longer. The last set is
/// that of the deadline, or one that no further round makes smaller: the late vertices.
#[derive(Clone)]
struct Layers<const W: usize> {
    sets: Box<[Mask<W>]>,
    last: usize,
}

impl<const W: usize> Ranking<W> {
    pub fn new(open: &OpenGraph) -> Self {
        let vertices = open.movers.len();
        let deadline = open.deadline.unwrap_or(open.cells.len() - AGREED);
        let mut unagreed = [0; W];
        (AGREED..vertices).for_each(|vertex| unagreed[vertex / 64] |= 1 << (vertex % 64));
        let now = Layers {
            sets: vec![unagreed; (deadline + 1).next_multiple_of(AT_ONCE)].into(),
            last: 0,
        };
        Self {
            deadline,
            cost_of_round: COST_AT_DEADLINE / deadline.max(1) as f32,
            penalty: vec![1.0; vertices].into(),
            successors: vec![[0; W]; vertices].into(),
            edges: EdgeMatrix::new(),
            then: now.clone(),
            now,
            proposed: Vec::new(),
            moved: UNMOVED,
        }
    }

    /// Starts over with these successors, and with no vertex singled out.
    pub fn restart(&mut self, mut successors: impl FnMut(usize) -> Mask<W>) {
        self.penalty.fill(1.0);
        (0..self.penalty.len()).for_each(|vertex| self.set_successors(vertex, successors(vertex)));
        self.moved = (1, self.deadline);
        self.now.last = 0;
        self.exact_rise(&mut 0);
        self.accept();
    }

    /// The vertices that miss the deadline.
    #[inline(always)]
    pub fn late(&self) -> usize {
        count(&self.now.sets[self.now.last]) as usize
    }

    /// Raises the cost of each late vertex, and lets all added cost fade by a share.
    pub fn penalise(&mut self, added: f32, fading: f32) {
        self.penalty.iter_mut().for_each(|penalty| *penalty -= (*penalty - 1.0) * fading);
        for (word, mut late) in self.now.sets[self.now.last].into_iter().enumerate() {
            while late != 0 {
                self.penalty[64 * word + late.trailing_zeros() as usize] += added;
                late &= late - 1;
            }
        }
    }

    /// Proposes other successors for a vertex. Returns the rise in its own cost if all others keep
    /// their rounds, and whether its rounds fall.
    #[inline(always)]
    pub fn propose(&mut self, vertex: usize, successors: Mask<W>) -> (f32, bool) {
        self.proposed.push((vertex, successors));
        let (old, new) = (self.rounds(&self.successors[vertex]), self.rounds(&successors));
        let (first, last) = select(old == new, UNMOVED, (old.min(new), old.max(new) - 1));
        self.moved = (self.moved.0.min(first), self.moved.1.max(last));
        (self.cost(vertex, new) - self.cost(vertex, old), new < old)
    }

    /// The rise in the cost of all vertices under the proposals. Adds the rounds ranked to `work`.
    #[inline(always)]
    pub fn exact_rise(&mut self, work: &mut u64) -> f32 {
        if self.moved == UNMOVED {
            return 0.0;
        }
        let (first, last) = self.moved;
        let (now, then) = (&self.now, &mut self.then);
        let mut round = (first - 1).min(now.last);
        let (mut set, mut more_rounds) = (now.sets[round], 0);
        then.sets[..=round].copy_from_slice(&now.sets[..=round]);
        let late = &now.sets[now.last];
        while round < self.deadline {
            let mut next = self.edges.staying_in(&set);
            for (vertex, successors) in &self.proposed {
                let (word, bit) = (vertex / 64 % W, vertex % 64);
                next[word] = next[word] & !(1 << bit) | u64::from(meets(successors, &set)) << bit;
            }
            *work += (4 + 6 * W * W) as u64;
            if next == set {
                break;
            }
            (set, round) = (next, round + 1);
            then.sets[round] = set;
            let former = &now.sets[round.min(now.last)];
            more_rounds += count(&set) - count(former);
            if set == *former && round >= last {
                // From here on, all is as it was.
                then.last = round.max(now.last);
                let rest = (round + 1).min(now.last + 1)..now.last + 1;
                then.sets[rest.clone()].copy_from_slice(&now.sets[rest]);
                return more_rounds as f32 * self.cost_of_round;
            }
        }
        then.last = round;
        for later in round + 1..=now.last {
            more_rounds += count(&set) - count(&now.sets[later]);
        }
        // A late vertex has been counted in each layer so far, but costs its penalty instead.
        let more_late = count(&set) - count(late);
        more_rounds -= more_late * (round.max(now.last) + 1) as i32;
        let mut rise = more_rounds as f32 * self.cost_of_round;
        for word in 0..W {
            let mut changed = set[word] ^ late[word];
            while changed != 0 {
                let bit = changed.trailing_zeros();
                let penalty = self.penalty[64 * word + bit as usize];
                rise += if set[word] >> bit & 1 == 1 { penalty } else { -penalty };
                changed &= changed - 1;
            }
        }
        rise
    }

    /// Takes on the proposals, after [`Ranking::exact_rise`].
    #[inline(always)]
    pub fn accept(&mut self) {
        while let Some((vertex, successors)) = self.proposed.pop() {
            self.set_successors(vertex, successors);
        }
        if std::mem::replace(&mut self.moved, UNMOVED) != UNMOVED {
            std::mem::swap(&mut self.now, &mut self.then);
            let Layers { sets, last } = &mut self.now;
            let late = sets[*last];
            sets[*last..last.next_multiple_of(AT_ONCE)].fill(late);
        }
    }

    #[inline(always)]
    pub fn reject(&mut self) {
        self.proposed.clear();
        self.moved = UNMOVED;
    }

    #[inline(always)]
    fn set_successors(&mut self, vertex: usize, successors: Mask<W>) {
        let former = std::mem::replace(&mut self.successors[vertex], successors);
        self.edges.toggle(vertex, &std::array::from_fn(|word| former[word] ^ successors[word]));
    }

    /// The rounds of a vertex with these successors, or one more than the deadline if it is late.
    #[inline(always)]
    fn rounds(&self, successors: &Mask<W>) -> usize {
        let Layers { sets, last } = &self.now;
        let mut rounds = 1;
        for some in &sets.as_chunks::<AT_ONCE>().0[..last.div_ceil(AT_ONCE)] {
            for set in some {
                rounds += usize::from(meets(successors, set));
            }
        }
        select(meets(successors, &sets[*last]), self.deadline + 1, rounds)
    }

    #[inline(always)]
    fn cost(&self, vertex: usize, rounds: usize) -> f32 {
        let in_time = rounds as i32 as f32 * self.cost_of_round;
        f32::from_bits(select(
            rounds > self.deadline,
            self.penalty[vertex].to_bits(),
            in_time.to_bits(),
        ))
    }
}

#[inline(always)]
fn count<const W: usize>(set: &Mask<W>) -> i32 {
    let (mut ones, mut word) = (0, 0);
    while word < W {
        ones += set[word].count_ones() as i32;
        word += 1;
    }
    ones
}
