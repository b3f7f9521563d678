//! The projection graph of a table for one fault set (Dolev et al., section 6).
//!
//! Its vertices are the configurations of the correct nodes, and its edges the rounds that the
//! faulty nodes can bring about. They may tell each receiver something else, so the successors of
//! a configuration form a box: each node moves to any state that some lie sends it to.

use std::cell::RefCell;
use std::collections::HashMap;

use itertools::Itertools;

use super::Projection;
use super::outcomes::{BlockOutcomes, SharedTerms, tallies_from};
use crate::table::{StateSet, Table};

/// A box of configurations, as the terms that add up to their numbers.
#[derive(Default, PartialEq, Eq, Hash)]
struct SuccessorBox {
    /// The sum over the blocks that no lie can sway, which are most of them.
    fixed: usize,
    /// For each other block, the terms of the tallies that it can move to.
    swayed: Vec<SharedTerms>,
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
    outcomes: RefCell<Vec<BlockOutcomes>>,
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
        let outcomes = vec![BlockOutcomes::default(); table.blocks().len()].into();
        let mut graph = Self { table, projection, to_go, outcomes };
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
                let later_nodes_reach = tallies_from(&choices[position + 1..], configs.states());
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
        for (block, outcomes) in self.outcomes.borrow_mut().iter_mut().enumerate() {
            let choice = |own| self.choices(block, &views, own);
            // The rank of a lone node's tally is its state.
            let of_lone_node = || choice(configs.rank_in(config, block) as u8);
            let size = configs.sizes()[block];
            if let Some(choices) = (size == 1).then(of_lone_node).filter(|it| it.is_power_of_two())
            {
                successors.fixed += choices.ilog2() as usize * configs.stride(block);
            } else if size > 0 {
                match outcomes.of(configs, block, configs.tally_in(config, block), choice) {
                    SharedTerms(terms) if terms.len() == 1 => successors.fixed += terms[0],
                    terms => successors.swayed.push(terms),
                }
            }
        }
        successors
    }

    /// The states that a node can be sent to.
    fn choices(&self, block: usize, views: &[usize], own: u8) -> StateSet {
        views.iter().fold(0, |set, &view| set | 1 << self.table.entry(block, view, own))
    }
}

impl SuccessorBox {
    fn size(&self) -> usize {
        self.swayed.iter().map(|terms| terms.0.len()).product()
    }

    fn member(&self, mut position: usize) -> usize {
        let mut config = self.fixed;
        for SharedTerms(terms) in &self.swayed {
            config += terms[position % terms.len()];
            position /= terms.len();
        }
        config
    }
}
