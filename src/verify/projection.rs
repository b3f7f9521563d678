//! What one set of faulty nodes can make the others see. This does not depend on the table.

use itertools::Itertools;

use crate::table::{Space, StateTally};

/// The configurations of the correct nodes, and the views that each of them allows.
#[derive(Clone, Debug)]
pub struct Projection {
    /// The faulty nodes, rising.
    pub faulty: Vec<usize>,
    /// The correct nodes, rising.
    pub correct: Vec<usize>,
    /// The configurations of the correct nodes. It has the table's blocks, less their faulty nodes.
    pub configs: Space,
    /// For each block and rank in `configs`, the terms of the views that lies can turn it into.
    view_terms: Vec<Vec<Vec<usize>>>,
    /// Everything that the faulty nodes can tell one receiver.
    pub lies: Space,
}

impl Projection {
    pub fn new(views: &Space, faulty: &[usize]) -> Self {
        let faulty = faulty.iter().copied().sorted().collect_vec();
        let blocks = 0..views.sizes().len();
        let faulty_in = |block| views.members(block).filter(|node| faulty.contains(node)).count();
        let liars = blocks.clone().map(faulty_in).collect_vec();
        let honest = blocks.clone().map(|block| views.sizes()[block] - liars[block]).collect_vec();
        let configs = Space::new(&honest, views.states());
        let lies = Space::new(&liars, views.states());
        let terms = |block: usize, truth: &StateTally| {
            let seen = |lie: &StateTally| truth.iter().zip(lie).map(|(a, b)| a + b).collect_vec();
            lies.tallies(block).iter().map(|lie| views.term(block, &seen(lie))).collect_vec()
        };
        let view_terms = blocks
            .map(|block| configs.tallies(block).iter().map(|truth| terms(block, truth)).collect())
            .collect();
        let correct = (0..views.nodes()).filter(|node| !faulty.contains(node)).collect();
        Self { faulty, correct, configs, view_terms, lies }
    }

    /// These states of the correct nodes as digits, with `*` for each faulty node.
    pub fn spell(&self, states: &[u8]) -> String {
        spell(&self.faulty, states)
    }

    /// The view that each of [`Projection::lies`] gives a receiver in this configuration.
    pub fn views_of(&self, config: usize) -> Vec<usize> {
        let mut views = Vec::with_capacity(self.lies.len());
        views.push(0);
        // Later blocks vary fastest, so they come first and are then repeated.
        for (block, by_rank) in self.view_terms.iter().enumerate().rev() {
            let (terms, known) = (&by_rank[self.configs.rank_in(config, block)], views.len());
            for term in &terms[1..] {
                (0..known).for_each(|earlier| views.push(views[earlier] + term));
            }
            views[..known].iter_mut().for_each(|view| *view += terms[0]);
        }
        views
    }
}

pub(super) fn spell(faulty: &[usize], states: &[u8]) -> String {
    let mut digits: String = states.iter().map(|state| char::from(b'0' + state)).collect();
    faulty.iter().for_each(|&node| digits.insert(node, '*'));
    digits
}

/// One fault set for each way to place up to `faults` faults in the blocks, smallest sets first.
/// The faulty nodes of a block are its first ones; any others behave alike.
pub fn fault_sets(views: &Space, faults: usize) -> impl Iterator<Item = Vec<usize>> + '_ {
    let blocks = 0..views.sizes().len();
    let first_nodes = |blocks_hit: Vec<usize>| {
        let runs = blocks_hit.into_iter().dedup_with_count();
        runs.flat_map(|(count, block)| views.members(block).take(count)).collect_vec()
    };
    (0..=faults).flat_map(move |size| {
        let placements = blocks.clone().combinations_with_replacement(size);
        placements.map(first_nodes).filter(move |nodes| nodes.len() == size)
    })
}
