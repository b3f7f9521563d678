//! The rounds to agreement of every vertex, kept up to date while single slots change.
//!
//! Sets of configurations are bit masks of `W` words. Most changes move no vertex to another level,
//! and are settled by looking at the few vertices that the slot serves.

use super::arena::{AGREED, Arena, OpenGraph};
use crate::table::Tally;

/// The most configurations that a graph may have: those of the widest mask in use.
pub const MOST_CONFIGS: usize = 64 * 12;

type Mask<const W: usize> = [u64; W];

/// A set of states, one bit for each.
type StateSet = u16;

pub struct Levels<'a, const W: usize> {
    arena: &'a Arena,
    pub values: Vec<u8>,
    /// For each choice, the states that its slots hold.
    allowed: Vec<StateSet>,
    /// For each slot, the choices that it is in.
    choices_of: Vec<Vec<usize>>,
    /// For each choice, the graphs and vertices that it serves.
    users: Vec<Vec<(usize, usize)>>,
    graphs: Vec<Ranked<'a, W>>,
    /// The slot that changed last, its state before, and the vertices and graphs that this touched.
    last: (usize, u8),
    touched: Vec<(usize, usize, Mask<W>)>,
    reranked: Vec<usize>,
    /// Basic steps taken, as a measure of time that is the same on every machine.
    pub work: u64,
}

struct Ranked<'a, const W: usize> {
    open: &'a OpenGraph,
    /// Levels are told apart up to this one.
    horizon: usize,
    members: Vec<Mask<W>>,
    /// For each block and rank, the configurations that have this tally.
    with_tally: Vec<Vec<Mask<W>>>,
    /// For each block, the configurations that its movers reach, by their counts and allowed states.
    reach: Vec<std::collections::BTreeMap<u128, Mask<W>>>,
    successors: Vec<Mask<W>>,
    now: Ranking<W>,
    before: Ranking<W>,
    pending: Vec<usize>,
}

#[derive(Clone)]
struct Ranking<const W: usize> {
    /// Each vertex's rounds to agreement, or one more than the horizon.
    level: Vec<usize>,
    /// The configurations at or below each level, as far as they grow.
    within: Vec<Mask<W>>,
    late: usize,
}

impl<'a, const W: usize> Levels<'a, W> {
    pub fn new(arena: &'a Arena, values: Vec<u8>) -> Self {
        let mut choices_of = vec![Vec::new(); arena.slots()];
        for (choice, slots) in arena.choices.iter().enumerate() {
            slots.iter().for_each(|&slot| choices_of[slot].push(choice));
        }
        let allowed: Vec<_> = arena.choices.iter().map(|slots| states_in(slots, &values)).collect();
        let mut users = vec![Vec::new(); arena.choices.len()];
        for (graph, open) in arena.graphs.iter().enumerate() {
            for (vertex, blocks) in open.movers.iter().enumerate() {
                blocks
                    .iter()
                    .flatten()
                    .for_each(|movers| users[movers.choice].push((graph, vertex)));
            }
        }
        let graphs = arena.graphs.iter().map(|open| Ranked::new(open, &allowed)).collect();
        let (touched, reranked) = (Vec::new(), Vec::new());
        Self {
            arena,
            values,
            allowed,
            choices_of,
            users,
            graphs,
            last: (0, 0),
            touched,
            reranked,
            work: 0,
        }
    }

    /// The vertices that miss their deadline. The table is correct when there is none.
    pub fn late(&self) -> usize {
        let mut late = 0;
        for graph in &self.graphs {
            late += graph.now.late;
        }
        late
    }

    /// Puts a state into a slot.
    pub fn change(&mut self, slot: usize, state: u8) {
        self.last = (slot, std::mem::replace(&mut self.values[slot], state));
        self.touched.clear();
        self.reranked.clear();
        self.work += 8;
        for &choice in &self.choices_of[slot] {
            let allowed = states_in(&self.arena.choices[choice], &self.values);
            if std::mem::replace(&mut self.allowed[choice], allowed) != allowed {
                for &(graph, vertex) in &self.users[choice] {
                    self.touched.push((graph, vertex, self.graphs[graph].successors[vertex]));
                }
            }
        }
        for &(index, vertex, _) in &self.touched {
            let graph = &mut self.graphs[index];
            graph.successors[vertex] = graph.successors_of(vertex, &self.allowed);
            if !graph.keeps_level(vertex) && !self.reranked.contains(&index) {
                self.reranked.push(index);
            }
            self.work += 12;
        }
        for &index in &self.reranked {
            self.work += self.graphs[index].rerank();
        }
    }

    /// Takes the last change back.
    pub fn undo(&mut self) {
        let (slot, state) = self.last;
        self.values[slot] = state;
        for &choice in &self.choices_of[slot] {
            self.allowed[choice] = states_in(&self.arena.choices[choice], &self.values);
        }
        for &(graph, vertex, successors) in &self.touched {
            self.graphs[graph].successors[vertex] = successors;
        }
        for &index in &self.reranked {
            let graph = &mut self.graphs[index];
            std::mem::swap(&mut graph.now, &mut graph.before);
        }
    }
}

impl<'a, const W: usize> Ranked<'a, W> {
    fn new(open: &'a OpenGraph, allowed: &[StateSet]) -> Self {
        let (configs, vertices) = (&open.configs, open.movers.len());
        let blocks = 0..configs.sizes().len();
        let mut members = vec![[0; W]; vertices];
        let mut with_tally: Vec<_> =
            blocks.clone().map(|block| vec![[0; W]; configs.tallies(block).len()]).collect();
        for (config, &vertex) in open.vertex_of.iter().enumerate() {
            members[vertex][config / 64] |= 1 << (config % 64);
            for block in blocks.clone() {
                with_tally[block][configs.rank_in(config, block)][config / 64] |=
                    1 << (config % 64);
            }
        }
        let now = Ranking { level: vec![0; vertices], within: Vec::new(), late: 0 };
        let mut graph = Self {
            open,
            horizon: open.deadline.unwrap_or(vertices),
            members,
            with_tally,
            reach: vec![Default::default(); blocks.len()],
            successors: Vec::new(),
            before: now.clone(),
            now,
            pending: Vec::new(),
        };
        graph.successors =
            (0..vertices).map(|vertex| graph.successors_of(vertex, allowed)).collect();
        graph.rerank();
        graph
    }

    fn successors_of(&mut self, vertex: usize, allowed: &[StateSet]) -> Mask<W> {
        let mut successors = [u64::MAX; W];
        let blocks = &self.open.movers[vertex];
        for block in 0..blocks.len() {
            let mut reached = [0; W];
            match blocks[block][..] {
                [] => continue,
                [only] if only.count == 1 => {
                    let mut states = allowed[only.choice];
                    while states != 0 {
                        reached = union(
                            reached,
                            &self.with_tally[block][states.trailing_zeros() as usize],
                        );
                        states &= states - 1;
                    }
                }
                _ => reached = self.reach_of(vertex, block, allowed),
            }
            for word in 0..W {
                successors[word] &= reached[word];
            }
        }
        successors
    }

    /// The configurations whose tally in a block of several nodes can be reached.
    fn reach_of(&mut self, vertex: usize, block: usize, allowed: &[StateSet]) -> Mask<W> {
        let (configs, movers) = (&self.open.configs, &self.open.movers[vertex][block]);
        let mut key = 0;
        for movers in movers {
            key = (key * 65 + u128::from(movers.count)) << configs.states()
                | u128::from(allowed[movers.choice]);
        }
        *self.reach[block].entry(key).or_insert_with(|| {
            // By Hall's theorem, no set of states may take fewer nodes than are confined to it.
            let reachable = |tally: &Tally| {
                (0..1 << configs.states()).all(|set: StateSet| {
                    let confined =
                        movers.iter().filter(|movers| allowed[movers.choice] & !set == 0);
                    let taken = tally.iter().enumerate().filter(|(state, _)| set >> state & 1 == 1);
                    confined.map(|movers| movers.count).sum::<u8>()
                        <= taken.map(|(_, count)| count).sum()
                })
            };
            let masks = configs.tallies(block).iter().zip(&self.with_tally[block]);
            masks
                .filter(|(tally, _)| reachable(tally))
                .fold([0; W], |all, (_, mask)| union(all, mask))
        })
    }

    /// Whether a vertex's successors, as they are now, give it the level that it has.
    fn keeps_level(&self, vertex: usize) -> bool {
        let Ranking { level, within, .. } = &self.now;
        let (level, successors) = (level[vertex], &self.successors[vertex]);
        let lies_within =
            |level: usize| is_subset(successors, &within[level.min(within.len() - 1)]);
        (level > self.horizon || lies_within(level - 1)) && (level < 2 || !lies_within(level - 2))
    }

    /// Ranks all vertices anew, keeps the old ranking, and returns the work done.
    fn rerank(&mut self) -> u64 {
        std::mem::swap(&mut self.now, &mut self.before);
        let Ranking { level, within, late } = &mut self.now;
        let mut settled = union(self.members[0], &self.members[1]);
        within.clear();
        within.push(settled);
        let pending = &mut self.pending;
        pending.clear();
        pending.extend(AGREED..level.len());
        let (mut left, mut work) = (pending.len(), 0);
        for round in 1..=self.horizon {
            let (below, waiting) = (settled, left);
            left = 0;
            for position in 0..waiting {
                let vertex = pending[position];
                if is_subset(&self.successors[vertex], &below) {
                    level[vertex] = round;
                    settled = union(settled, &self.members[vertex]);
                } else {
                    pending[left] = vertex;
                    left += 1;
                }
            }
            work += waiting as u64;
            if left == waiting {
                break;
            }
            within.push(settled);
        }
        for &vertex in &pending[..left] {
            level[vertex] = self.horizon + 1;
        }
        *late = left;
        work
    }
}

#[inline(always)]
fn states_in(slots: &[usize], values: &[u8]) -> StateSet {
    let mut states = 0;
    for &slot in slots {
        states |= 1 << values[slot];
    }
    states
}

#[inline(always)]
fn union<const W: usize>(mut first: Mask<W>, second: &Mask<W>) -> Mask<W> {
    for word in 0..W {
        first[word] |= second[word];
    }
    first
}

#[inline(always)]
fn is_subset<const W: usize>(inner: &Mask<W>, outer: &Mask<W>) -> bool {
    let mut outside = 0;
    for word in 0..W {
        outside |= inner[word] & !outer[word];
    }
    outside == 0
}
