//! The rounds to agreement of every vertex, kept up to date while single slots change.
//!
//! Sets of configurations are bit masks of `W` words. Most changes can be judged by the few vertices
//! that the slot serves, without ranking a graph anew. This is the inner loop of local search, and
//! boxed slices and `while` loops keep it fast in a development build too.

use super::masks::{Mask, Successors, is_subset, union};
use crate::synth::space::{AGREED, OpenTable};
use crate::table::StateSet;

/// A vertex that just meets its deadline costs this share of one that misses it. Earlier ones cost
/// less in proportion, which leaves room for the vertices that lead to them.
const COST_AT_DEADLINE: f32 = 0.6;

pub struct Levels<'a, const W: usize> {
    pub values: Box<[u8]>,
    choices: Box<[ChoiceUse]>,
    /// For each choice, the states that its slots hold.
    allowed: Box<[StateSet]>,
    /// For each slot, the choices that it is in.
    choices_of: Box<[Box<[usize]>]>,
    graphs: Box<[Ranked<'a, W>]>,
    /// The graphs, vertices and former successors that the change in hand has touched.
    touched: Vec<(usize, usize, Mask<W>)>,
    /// Basic steps taken: a measure of time that is the same on every machine.
    pub work: u64,
}

struct ChoiceUse {
    slots: Box<[usize]>,
    /// The graphs and vertices that it serves.
    users: Box<[(usize, usize)]>,
}

struct Ranked<'a, const W: usize> {
    boxes: Successors<'a, W>,
    work_of_box: u64,
    deadline: usize,
    cost_of_round: f32,
    /// What each vertex costs while it is late.
    penalty: Box<[f32]>,
    successors: Box<[Mask<W>]>,
    now: Ranking<W>,
    before: Ranking<W>,
    /// Whether the change in hand moves a vertex to another level.
    shifted: bool,
    pending: Box<[usize]>,
}

#[derive(Clone)]
struct Ranking<const W: usize> {
    /// Each vertex's rounds to agreement, or one more than the deadline if it is late.
    level: Box<[usize]>,
    /// The configurations at or below each level.
    within: Box<[Mask<W>]>,
    late: usize,
    cost: f32,
}

impl<'a, const W: usize> Levels<'a, W> {
    pub fn new(open_table: &'a OpenTable, values: Vec<u8>) -> Self {
        let mut choices_of = vec![Vec::new(); open_table.slots()];
        for (choice, slots) in open_table.choices.iter().enumerate() {
            slots.iter().for_each(|&slot| choices_of[slot].push(choice));
        }
        let mut users = vec![Vec::new(); open_table.choices.len()];
        for (graph, open) in open_table.graphs.iter().enumerate() {
            for (vertex, blocks) in open.movers.iter().enumerate() {
                blocks
                    .iter()
                    .flatten()
                    .for_each(|movers| users[movers.choice].push((graph, vertex)));
            }
        }
        let choices = open_table.choices.iter().zip(users);
        let mut levels = Self {
            values: Box::default(),
            choices: choices
                .map(|(slots, users)| ChoiceUse { slots: slots[..].into(), users: users.into() })
                .collect(),
            allowed: Box::default(),
            choices_of: choices_of.into_iter().map(Vec::into).collect(),
            graphs: open_table
                .graphs
                .iter()
                .map(|open| Ranked::new(Successors::new(open), open.deadline))
                .collect(),
            touched: Vec::new(),
            work: 0,
        };
        levels.restart(values);
        levels
    }

    /// Starts over from another table, with no vertex singled out.
    pub fn restart(&mut self, values: Vec<u8>) {
        self.values = values.into();
        self.allowed =
            self.choices.iter().map(|choice| states_in(&choice.slots, &self.values)).collect();
        for graph in &mut self.graphs {
            graph.penalty.fill(1.0);
            for (vertex, successors) in graph.successors.iter_mut().enumerate() {
                *successors = graph.boxes.of(vertex, &self.allowed);
            }
            self.work += graph.rerank();
        }
    }

    /// The vertices that miss their deadline. The table is correct when there is none.
    pub fn late(&self) -> usize {
        self.graphs.iter().map(|graph| graph.now.late).sum()
    }

    /// Shares out more penalty among the late vertices, and lets the older penalties fade.
    pub fn penalise(&mut self, total: f32, fading: f32) {
        let share = total / self.late() as f32;
        for graph in &mut self.graphs {
            for (penalty, &level) in graph.penalty.iter_mut().zip(&graph.now.level) {
                *penalty -= (*penalty - 1.0) * fading;
                *penalty += if level > graph.deadline { share } else { 0.0 };
            }
            self.work += graph.rerank();
        }
    }

    /// Puts a state into a slot, unless that raises the cost by more than `slack`.
    pub fn try_change(&mut self, slot: usize, state: u8, slack: f32) -> bool {
        let former = self.values[slot];
        self.values[slot] = state;
        self.touched.clear();
        for &index in self.choices_of[slot].iter() {
            let choice = &self.choices[index];
            let allowed = states_in(&choice.slots, &self.values);
            if self.allowed[index] != allowed {
                self.allowed[index] = allowed;
                for &(graph, vertex) in choice.users.iter() {
                    self.touched.push((graph, vertex, self.graphs[graph].successors[vertex]));
                }
            }
        }
        self.work += 10 * self.choices_of[slot].len() as u64;

        // If no vertex falls to a lower level, none falls in consequence, and the rise is at least this.
        let (mut rise, mut some_fall) = (0.0, false);
        for &(index, vertex, _) in self.touched.iter() {
            let graph = &mut self.graphs[index];
            graph.successors[vertex] = graph.boxes.of(vertex, &self.allowed);
            self.work += graph.work_of_box;
            let (old, new) = (graph.now.level[vertex], graph.level_by_successors(vertex));
            graph.shifted |= new != old;
            some_fall |= new < old;
            rise += graph.cost(vertex, new) - graph.cost(vertex, old);
        }
        let worth_ranking = some_fall || rise <= slack;
        if worth_ranking {
            rise = 0.0;
            for graph in self.graphs.iter_mut() {
                if graph.shifted {
                    self.work += graph.rerank();
                    rise += graph.now.cost - graph.before.cost;
                }
            }
        }

        let accepted = rise <= slack;
        for graph in self.graphs.iter_mut() {
            if graph.shifted && worth_ranking && !accepted {
                std::mem::swap(&mut graph.now, &mut graph.before);
            }
            graph.shifted = false;
        }
        if !accepted {
            self.values[slot] = former;
            for &index in self.choices_of[slot].iter() {
                self.allowed[index] = states_in(&self.choices[index].slots, &self.values);
            }
            for &(graph, vertex, successors) in self.touched.iter() {
                self.graphs[graph].successors[vertex] = successors;
            }
        }
        accepted
    }
}

impl<'a, const W: usize> Ranked<'a, W> {
    fn new(boxes: Successors<'a, W>, deadline: Option<usize>) -> Self {
        let vertices = boxes.members.len();
        let deadline = deadline.unwrap_or(vertices - AGREED);
        let level: Box<[usize]> = vec![0; vertices].into();
        let now = Ranking {
            level: level.clone(),
            within: vec![[0; W]; deadline + 1].into(),
            late: 0,
            cost: 0.0,
        };
        Self {
            work_of_box: boxes.work(),
            boxes,
            deadline,
            cost_of_round: COST_AT_DEADLINE / deadline.max(1) as f32,
            penalty: vec![1.0; vertices].into(),
            successors: vec![[0; W]; vertices].into(),
            before: now.clone(),
            now,
            shifted: false,
            pending: level,
        }
    }

    #[inline(always)]
    fn cost(&self, vertex: usize, level: usize) -> f32 {
        if level > self.deadline { self.penalty[vertex] } else { level as f32 * self.cost_of_round }
    }

    /// The level that a vertex's successors give it, while they stay where they are.
    #[inline(always)]
    fn level_by_successors(&self, vertex: usize) -> usize {
        let (within, successors) = (&self.now.within, &self.successors[vertex]);
        let mut level = self.now.level[vertex];
        while level <= self.deadline && !is_subset(successors, &within[level - 1]) {
            level += 1;
        }
        while level > 1 && is_subset(successors, &within[level - 2]) {
            level -= 1;
        }
        level
    }

    /// Ranks all vertices anew, keeps the former ranking, and returns the work done.
    fn rerank(&mut self) -> u64 {
        std::mem::swap(&mut self.now, &mut self.before);
        let (level, within) = (&mut *self.now.level, &mut *self.now.within);
        let (pending, successors, members) =
            (&mut *self.pending, &*self.successors, &*self.boxes.members);
        let mut left = 0;
        while left + AGREED < level.len() {
            pending[left] = left + AGREED;
            left += 1;
        }
        let mut settled = union(members[0], &members[1]);
        let (mut round, mut rounds_in_all, mut work) = (0, 0, left);
        within[0] = settled;
        while round < self.deadline {
            let (below, waiting) = (settled, left);
            let mut position = 0;
            (round, left) = (round + 1, 0);
            while position < waiting {
                let vertex = pending[position];
                if is_subset(&successors[vertex], &below) {
                    level[vertex] = round;
                    settled = union(settled, &members[vertex]);
                } else {
                    pending[left] = vertex;
                    left += 1;
                }
                position += 1;
            }
            work += waiting;
            rounds_in_all += round * (waiting - left);
            within[round] = settled;
            if left == waiting {
                within[round..].fill(settled);
                break;
            }
        }
        self.now.late = left;
        self.now.cost = rounds_in_all as f32 * self.cost_of_round;
        for &vertex in &pending[..left] {
            level[vertex] = self.deadline + 1;
            self.now.cost += self.penalty[vertex];
        }
        (work * W.div_ceil(3)) as u64
    }
}

#[inline(always)]
fn states_in(slots: &[usize], values: &[u8]) -> StateSet {
    let (mut states, mut position) = (0, 0);
    while position < slots.len() {
        states |= 1 << values[slots[position]];
        position += 1;
    }
    states
}
