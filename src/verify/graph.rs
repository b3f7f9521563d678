//! The projection graph of a table for one fault set (Dolev et al., section 6).
//!
//! Its vertices are the configurations of the correct nodes, and its edges the rounds that the
//! faulty nodes can bring about. They may tell each receiver something else, so the successors of
//! a configuration form a box: each node moves to any state that some lie sends it to.

use std::collections::{BTreeSet, HashMap};

use itertools::Itertools;

use super::Projection;
use crate::table::{StateSet, StateTally, Table};

/// A box of configurations, as the terms that add up to their numbers.
#[derive(Default, PartialEq, Eq, Hash)]
struct SuccessorBox {
    /// The sum over the blocks that no lie can sway, which are most of them.
    fixed: usize,
    /// For each other block, the terms of the tallies that it can move to.
    swayed: Vec<Vec<usize>>,
}

const UNSEEN: u32 = u32::MAX;
/// Also marks the configurations on the search path, since an edge to one of them closes a loop.
const NEVER: u32 = u32::MAX - 1;

/// Boxes at least this large are worth remembering: few are distinct.
const LARGE_BOX: usize = 64;

/// A projection graph with the worst-case distance from each vertex to the counting loop.
pub struct ProjectionGraph<'t> {
    table: &'t Table,
    pub projection: Projection,
    to_go: Vec<u32>,
}

/// What one correct node is told in a round, and where that sends it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SteeredMove {
    /// The state that each faulty node claims to be in.
    pub told: Vec<u8>,
    pub next: u8,
}

/// A configuration on the path of the depth-first search.
struct PathStep {
    config: usize,
    successors: SuccessorBox,
    done: usize,
    worst: u32,
}

impl<'t> ProjectionGraph<'t> {
    pub fn new(table: &'t Table, faulty: &[usize]) -> Self {
        let projection = Projection::new(table.views(), faulty);
        let to_go = vec![UNSEEN; projection.configs.len()];
        let mut graph = Self { table, projection, to_go };
        graph.measure();
        graph
    }

    /// The most rounds that can pass before all correct nodes are in state 0 or all in state 1.
    /// `None` if that can be put off for ever.
    pub fn rounds_to_go(&self, config: usize) -> Option<usize> {
        (self.to_go[config] != NEVER).then_some(self.to_go[config] as usize)
    }

    pub fn successors(&self, config: usize) -> impl Iterator<Item = usize> + use<> {
        let successors = self.box_of(config);
        (0..successors.size()).map(move |position| successors.member(position))
    }

    /// A configuration with the most rounds to go.
    pub fn worst_start(&self) -> usize {
        self.to_go.iter().position_max().unwrap_or(0)
    }

    /// A successor with the most rounds to go.
    pub fn worst_successor(&self, config: usize) -> usize {
        self.successors(config).max_by_key(|&next| self.to_go[next]).unwrap_or(config)
    }

    /// For each correct node, the lie that takes them from `states` to the successor `target`.
    pub fn steer(&self, states: &[u8], target: usize) -> Vec<SteeredMove> {
        let Projection { configs, lies, .. } = &self.projection;
        let views = self.projection.views_of(configs.index_of(states));
        let mut moves = Vec::new();
        for block in 0..configs.sizes().len() {
            let members = &states[configs.members(block)];
            let choices = members.iter().map(|&own| self.choices(block, &views, own)).collect_vec();
            let mut wanted = configs.tally_in(target, block).clone();
            for (position, &own) in members.iter().enumerate() {
                let later_nodes_reach = self.tallies_from(&choices[position + 1..]);
                let mut outcomes =
                    views.iter().map(|&view| self.table.entry(block, view, own)).enumerate();
                let (lie, next) = outcomes
                    .find(|&(_, next)| {
                        let mut rest = wanted.clone();
                        rest[usize::from(next)] = rest[usize::from(next)].wrapping_sub(1);
                        later_nodes_reach.contains(&rest)
                    })
                    .expect("the target is a successor");
                wanted[usize::from(next)] -= 1;
                moves.push(SteeredMove { told: lies.states_of(lie), next });
            }
        }
        moves
    }

    /// Longest paths by depth-first search, on a stack of our own because paths can be long.
    fn measure(&mut self) {
        for state in [0, 1] {
            self.to_go[self.projection.configs.uniform(state)] = 0;
        }
        let mut large_boxes = HashMap::new();
        let mut path = Vec::new();
        for root in 0..self.to_go.len() {
            if self.to_go[root] == UNSEEN {
                path.push(self.enter(root, &large_boxes));
            }
            while let Some(mut visit) = path.pop() {
                let size = visit.successors.size();
                let mut unseen = None;
                while unseen.is_none() && visit.done < size && visit.worst != NEVER {
                    let next = visit.successors.member(visit.done);
                    match self.to_go[next] {
                        UNSEEN => unseen = Some(next),
                        rounds => {
                            (visit.worst, visit.done) = (visit.worst.max(rounds), visit.done + 1)
                        }
                    }
                }
                if let Some(next) = unseen {
                    path.push(visit);
                    path.push(self.enter(next, &large_boxes));
                } else {
                    self.to_go[visit.config] = NEVER.min(visit.worst + 1);
                    if size >= LARGE_BOX {
                        large_boxes.insert(visit.successors, visit.worst);
                    }
                }
            }
        }
    }

    fn enter(&mut self, config: usize, large_boxes: &HashMap<SuccessorBox, u32>) -> PathStep {
        self.to_go[config] = NEVER;
        let successors = self.box_of(config);
        let size = successors.size();
        let known = (size >= LARGE_BOX).then(|| large_boxes.get(&successors)).flatten();
        let (done, worst) = known.map_or((0, 0), |&worst| (size, worst));
        PathStep { config, successors, done, worst }
    }

    fn box_of(&self, config: usize) -> SuccessorBox {
        let configs = &self.projection.configs;
        let views = self.projection.views_of(config);
        let mut successors = SuccessorBox::default();
        for (block, &size) in configs.sizes().iter().enumerate() {
            match size {
                0 => {}
                // The rank of a lone node's tally is its state.
                1 => {
                    let choices = self.choices(block, &views, configs.rank_in(config, block) as u8);
                    let stride = configs.stride(block);
                    if choices.is_power_of_two() {
                        successors.fixed += choices.ilog2() as usize * stride;
                    } else {
                        let terms = self.members_of(choices).map(|state| state * stride);
                        successors.swayed.push(terms.collect());
                    }
                }
                _ => {
                    let members = (0u8..).zip(configs.tally_in(config, block));
                    let choices = members.flat_map(|(own, &count)| {
                        std::iter::repeat_n(self.choices(block, &views, own), count.into())
                    });
                    let tallies = self.tallies_from(&choices.collect_vec());
                    let terms = tallies.iter().map(|tally| configs.term(block, tally));
                    successors.swayed.push(terms.collect());
                }
            }
        }
        successors
    }

    /// The states that a node can be sent to.
    fn choices(&self, block: usize, views: &[usize], own: u8) -> StateSet {
        views.iter().fold(0, |set, &view| set | 1 << self.table.entry(block, view, own))
    }

    fn members_of(&self, set: StateSet) -> impl Iterator<Item = usize> + Clone + use<> {
        (0..self.table.states()).filter(move |state| set >> state & 1 == 1)
    }

    /// Every tally of nodes that each take one of their choices.
    fn tallies_from(&self, choices: &[StateSet]) -> BTreeSet<StateTally> {
        let nobody = BTreeSet::from([vec![0; self.table.states()]]);
        choices.iter().fold(nobody, |tallies, &set| {
            let grown = tallies.iter().cartesian_product(self.members_of(set));
            grown
                .map(|(tally, state)| {
                    let mut tally = tally.clone();
                    tally[state] += 1;
                    tally
                })
                .collect()
        })
    }
}

impl SuccessorBox {
    fn size(&self) -> usize {
        self.swayed.iter().map(Vec::len).product()
    }

    fn member(&self, mut position: usize) -> usize {
        let mut config = self.fixed;
        for terms in &self.swayed {
            config += terms[position % terms.len()];
            position /= terms.len();
        }
        config
    }
}
