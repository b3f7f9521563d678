//! The rounds to agreement of every vertex of every graph, kept up to date while single slots change.
//!
//! Sets of vertices are bit masks of `W` words. Most changes can be judged by the few vertices that
//! the slot serves, without ranking a graph anew. This is the inner loop of local search, and boxed
//! slices and `while` loops keep it fast in a development build too.

use super::masks::{MOST_STATES, Successors};
use super::ranking::Ranking;
use crate::synth::space::OpenTable;
use crate::table::StateSet;

pub struct Levels<'a, const W: usize> {
    pub values: Box<[u8]>,
    open_table: &'a OpenTable,
    /// For each choice, how many of its slots hold each state, and the states that some slot holds.
    holders: Box<[[u16; MOST_STATES]]>,
    allowed: Box<[StateSet]>,
    /// Without them the keys say all, and `allowed` is not kept up to date.
    has_divided_blocks: bool,
    /// For each slot, the choices that it is in, and the vertices that those serve.
    choices_of: Box<[Box<[u32]>]>,
    uses_of: Box<[Box<[SlotUse]>]>,
    graphs: Box<[RankedGraph<'a, W>]>,
    /// The key of each vertex of each graph.
    keys: Box<[u32]>,
    /// The uses that the change in hand has altered, with the states that their choices gained or lost.
    altered: Box<[(SlotUse, StateSet)]>,
    /// Basic steps taken: a measure of time that is the same on every machine.
    pub work: u64,
}

#[derive(Clone, Copy, Default)]
struct SlotUse {
    choice: u32,
    weight_in_key: u32,
    graph: u32,
    vertex: u32,
}

struct RankedGraph<'a, const W: usize> {
    successors: Successors<'a, W>,
    work_of_vertex: u64,
    ranking: Ranking<W>,
}

impl<'a, const W: usize> Levels<'a, W> {
    /// The open table's vertices are single configurations.
    pub fn new(open_table: &'a OpenTable, values: Vec<u8>) -> Self {
        let mut choices_of = vec![Vec::new(); open_table.slots.len()];
        for (choice, slots) in (0..).zip(&open_table.choices) {
            slots.iter().for_each(|&slot| choices_of[slot].push(choice));
        }
        let mut uses_of = vec![Vec::new(); open_table.slots.len()];
        let mut graphs = Vec::new();
        for (graph, open) in (0..).zip(&open_table.graphs) {
            let successors = Successors::new(open);
            for (vertex, blocks) in open.movers.iter().enumerate() {
                for (block, movers) in blocks.iter().enumerate() {
                    let weight_in_key = successors.weight_in_key(vertex, block);
                    for choice in movers.iter().map(|movers| movers.choice) {
                        let used = SlotUse {
                            choice: choice as u32,
                            weight_in_key,
                            graph,
                            vertex: vertex as u32,
                        };
                        open_table.choices[choice]
                            .iter()
                            .for_each(|&slot| uses_of[slot].push(used));
                    }
                }
            }
            let work_of_vertex = successors.work();
            graphs.push(RankedGraph { successors, work_of_vertex, ranking: Ranking::new(open) });
        }
        let mut levels = Self {
            values: Box::default(),
            open_table,
            holders: vec![[0; MOST_STATES]; open_table.choices.len()].into(),
            allowed: vec![0; open_table.choices.len()].into(),
            has_divided_blocks: uses_of.iter().flatten().any(|used| used.weight_in_key == 0),
            altered: vec![Default::default(); uses_of.iter().map(Vec::len).max().unwrap_or(0)]
                .into(),
            choices_of: choices_of.into_iter().map(Vec::into).collect(),
            uses_of: uses_of.into_iter().map(Vec::into).collect(),
            keys: vec![0; graphs.len() * 64 * W].into(),
            graphs: graphs.into(),
            work: 0,
        };
        levels.restart(values);
        levels
    }

    /// Starts over from another table, with no vertex singled out.
    pub fn restart(&mut self, values: Vec<u8>) {
        self.values = values.into();
        for (choice, slots) in self.open_table.choices.iter().enumerate() {
            (self.holders[choice], self.allowed[choice]) = Default::default();
            for state in slots.iter().map(|&slot| self.values[slot]) {
                self.holders[choice][usize::from(state)] += 1;
                self.allowed[choice] |= 1 << state;
            }
        }
        for (graph, keys) in self.graphs.iter_mut().zip(self.keys.chunks_mut(64 * W)) {
            graph.ranking.restart(|vertex| {
                keys[vertex] = graph.successors.key(vertex, &self.allowed);
                graph.successors.of(vertex, keys[vertex], &self.allowed)
            });
        }
        self.work += 30 * self.allowed.len() as u64 + 1;
    }

    /// The vertices that miss their deadline. The table is correct when there is none.
    #[inline(always)]
    pub fn late(&self) -> usize {
        let mut late = 0;
        for graph in &self.graphs {
            late += graph.ranking.late();
        }
        late
    }

    /// Shares out more penalty among the late vertices, and lets the older penalties fade.
    pub fn penalise(&mut self, total: f32, fading: f32) {
        let share = total / self.late() as f32;
        self.graphs.iter_mut().for_each(|graph| graph.ranking.penalise(share, fading));
    }

    /// Puts a state into a slot, unless that raises the cost by more than `slack`.
    #[inline(always)]
    pub fn try_change(&mut self, slot: usize, state: u8, slack: f32) -> bool {
        let (from, to) =
            (usize::from(self.values[slot]) % MOST_STATES, usize::from(state) % MOST_STATES);
        if from == to {
            return true;
        }
        let (uses, holders, altered) =
            (&*self.uses_of[slot], &mut *self.holders, &mut *self.altered);
        let (keys, allowed, graphs) = (&mut *self.keys, &mut *self.allowed, &mut *self.graphs);
        let key_of = |used: &SlotUse| used.graph as usize * 64 * W + used.vertex as usize;
        let mut count = 0;
        for used in uses {
            let held = &holders[used.choice as usize];
            let toggled =
                StateSet::from(held[from] == 1) << from | StateSet::from(held[to] == 0) << to;
            keys[key_of(used)] ^= u32::from(toggled) * used.weight_in_key;
            // Without a branch, which the processor could not predict.
            altered[count] = (*used, toggled);
            count += usize::from(toggled != 0);
        }
        let altered = &altered[..count];
        if self.has_divided_blocks {
            for (used, toggled) in altered {
                allowed[used.choice as usize] =
                    states_held(&holders[used.choice as usize]) ^ toggled;
            }
        }
        let mut work = 20 + 3 * uses.len() as u64;

        // If no vertex gets fewer rounds, none does in consequence, and the rise is at least this.
        let (mut rise, mut some_fall) = (0.0, false);
        for (used, _) in altered {
            let (graph, vertex) = (&mut graphs[used.graph as usize], used.vertex as usize);
            let successors = graph.successors.of(vertex, keys[key_of(used)], allowed);
            let (own_rise, falls) = graph.ranking.propose(vertex, successors);
            (rise, some_fall) = (rise + own_rise, some_fall | falls);
            work += graph.work_of_vertex;
        }
        if some_fall | (rise <= slack) {
            rise = 0.0;
            for graph in graphs.iter_mut() {
                rise += graph.ranking.exact_rise(&mut work);
            }
        }
        self.work += work;

        if rise <= slack {
            self.values[slot] = state;
            for &choice in self.choices_of[slot].iter() {
                holders[choice as usize][from] -= 1;
                holders[choice as usize][to] += 1;
            }
            for graph in graphs {
                graph.ranking.accept();
            }
            return true;
        }
        for (used, toggled) in altered {
            keys[key_of(used)] ^= u32::from(*toggled) * used.weight_in_key;
            graphs[used.graph as usize].ranking.reject();
            if self.has_divided_blocks {
                allowed[used.choice as usize] = states_held(&holders[used.choice as usize]);
            }
        }
        false
    }
}

#[inline(always)]
fn states_held(holders: &[u16; MOST_STATES]) -> StateSet {
    let (mut states, mut state) = (0, 0);
    while state < MOST_STATES {
        states |= StateSet::from(holders[state] > 0) << state;
        state += 1;
    }
    states
}
