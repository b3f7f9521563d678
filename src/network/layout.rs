//! Choosing the core, and the rings of followers around it (Dolev et al., section 7).
//!
//! The core is a clique. Any other node can follow once it hears 2f + 1 nodes that are already
//! placed. If a clique reaches every node in this way, so does any part of it with more than 2f
//! nodes, because the rest of the clique follows that part. So only maximal cliques are tried.

use std::cmp::Reverse;

use itertools::Itertools;

use super::graph::{Network, NodeSet, members};
use crate::circuit::bits;
use crate::{Error, Result};

/// A graph can have exponentially many cliques. These keep the search within a fraction of a second.
const MOST_CLIQUES: usize = 5_000;
const MOST_CORES: usize = 1_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Role {
    Core,
    /// Hears the whole core and works out its next state.
    Predictor,
    Follower {
        sources: Vec<usize>,
    },
}

#[derive(Clone, Debug)]
pub struct CoreLayout {
    pub core: Vec<usize>,
    pub roles: Vec<Role>,
    /// How many rounds after the core each node recovers.
    pub delays: Vec<usize>,
}

impl CoreLayout {
    /// The nodes whose state this node's next state depends on.
    pub fn sources_of(&self, node: usize) -> &[usize] {
        match &self.roles[node] {
            Role::Core | Role::Predictor => &self.core,
            Role::Follower { sources } => sources,
        }
    }

    pub fn delay(&self) -> usize {
        self.delays.iter().copied().max().unwrap_or(0)
    }
}

/// The maximal cliques of a network that can serve as a core, the largest first. Never empty.
pub struct Cliques<'n> {
    network: &'n Network,
    faults: usize,
    workable: Vec<NodeSet>,
}

impl<'n> Cliques<'n> {
    /// Refuses a network that cannot work, and names the nodes that lack neighbours.
    pub fn find(network: &'n Network, faults: usize) -> Result<Self> {
        let mutual = |node: usize| {
            members(network.hears[node])
                .filter(|&other| network.hears[other] >> node & 1 == 1)
                .map(|other| 1 << other)
                .sum()
        };
        let neighbours = (0..network.nodes()).map(mutual).collect_vec();
        let mut found = Vec::new();
        maximal_cliques(&neighbours, 0, bits::mask(network.nodes()), 0, &mut found);
        found.sort_by_key(|clique| Reverse(clique.count_ones()));

        let mut cliques = Self { network, faults, workable: Vec::new() };
        let large = found
            .iter()
            .copied()
            .filter(|clique| clique.count_ones() as usize >= cliques.smallest_core());
        let reached = large
            .map(|clique| (clique, cliques.rings(clique, false).iter().sum::<NodeSet>()))
            .collect_vec();
        let all = bits::mask(network.nodes());
        cliques.workable =
            reached.iter().filter(|(_, reach)| *reach == all).map(|(clique, _)| *clique).collect();
        if !cliques.workable.is_empty() {
            return Ok(cliques);
        }
        let error = match reached.iter().min_by_key(|(_, reach)| reach.count_zeros()) {
            Some(&(clique, reach)) => cliques.unreached(clique, reach),
            None => cliques.no_core(found.first().copied().unwrap_or(0)),
        };
        Err(match found.len() {
            MOST_CLIQUES.. => {
                error.at(format_args!("among the first {MOST_CLIQUES} cliques, which is the limit"))
            }
            _ => error,
        })
    }

    /// The most nodes that a core can have.
    pub fn room(&self) -> usize {
        self.workable[0].count_ones() as usize
    }

    /// The core of this size, at most [`Cliques::room`], with the fewest rings around it.
    pub fn layout(&self, size: usize, predictors: bool) -> CoreLayout {
        let large_enough =
            self.workable.iter().filter(|clique| clique.count_ones() as usize >= size);
        let each = (MOST_CORES / self.workable.len()).max(1);
        let cores = large_enough.flat_map(|&clique| members(clique).combinations(size).take(each));
        let cores = cores.map(|core| core.iter().map(|node| 1 << node).sum::<NodeSet>());
        let with_rings = cores.map(|core| (core, self.rings(core, predictors)));
        let (core, rings) =
            with_rings.min_by_key(|(_, rings)| rings.len()).expect("the size is within the room");

        let nodes = self.network.nodes();
        let ring_of = |node: usize| {
            rings.iter().position(|ring| ring >> node & 1 == 1).expect("the core is workable")
        };
        let delays = (0..nodes).map(ring_of).collect_vec();
        let role = |node: usize| match delays[node] {
            0 if core >> node & 1 == 1 => Role::Core,
            0 => Role::Predictor,
            _ => {
                let earliest_first =
                    members(self.network.hears[node]).sorted_by_key(|&other| delays[other]);
                Role::Follower { sources: earliest_first.take(self.sources()).sorted().collect() }
            }
        };
        CoreLayout { core: members(core).collect(), roles: (0..nodes).map(role).collect(), delays }
    }

    fn sources(&self) -> usize {
        2 * self.faults + 1
    }

    fn smallest_core(&self) -> usize {
        (3 * self.faults + 1).max(2)
    }

    /// The nodes that recover with the core, one round later, two rounds later, and so on.
    fn rings(&self, core: NodeSet, predictors: bool) -> Vec<NodeSet> {
        let nodes_that = |qualifies: &dyn Fn(NodeSet) -> bool| -> NodeSet {
            self.network
                .hears
                .iter()
                .positions(|&heard| qualifies(heard))
                .map(|node| 1 << node)
                .sum()
        };
        let mut placed = core | nodes_that(&|heard| predictors && heard & core == core);
        let mut rings = vec![placed];
        loop {
            let ring =
                nodes_that(&|heard| (heard & placed).count_ones() as usize >= self.sources())
                    & !placed;
            if ring == 0 {
                return rings;
            }
            rings.push(ring);
            placed |= ring;
        }
    }

    fn names(&self, set: NodeSet) -> String {
        members(set).map(|node| &self.network.names[node]).join(", ")
    }

    fn unreached(&self, clique: NodeSet, reach: NodeSet) -> Error {
        let lacking = members(bits::mask(self.network.nodes()) & !reach).map(|node| {
            format!(
                "node {} hears {}",
                self.network.names[node],
                (self.network.hears[node] & reach).count_ones()
            )
        });
        let (faults, sources) = (self.faults, self.sources());
        let cause = format!(
            "with f = {faults}, a node must hear {sources} nodes that are in the core or already follow it. \
             Around the best core ({}), {}",
            self.names(clique),
            { lacking }.join(", ")
        );
        Error::input(cause).with_help(format!(
            "link one of those nodes to {sources} of {}, or lower `.faults()`",
            self.names(reach)
        ))
    }

    fn no_core(&self, largest: NodeSet) -> Error {
        let hearing_too_few = self
            .network
            .hears
            .iter()
            .positions(|heard| (heard.count_ones() as usize) < self.sources());
        let lacking: NodeSet = hearing_too_few.map(|node| 1 << node).sum();
        let mut cause = format!(
            "with f = {}, {} nodes must all hear each other, but the largest such group is {}",
            self.faults,
            self.smallest_core(),
            self.names(largest)
        );
        if lacking != 0 {
            cause += &format!(
                ". Nodes with fewer than {} neighbours: {}",
                self.sources(),
                self.names(lacking)
            );
        }
        Error::input(cause).with_help("add links to make that group larger, or lower `.faults()`")
    }
}

/// Bron and Kerbosch's search with a pivot. Graph crates have it too, but cannot stop it early.
fn maximal_cliques(
    neighbours: &[NodeSet],
    clique: NodeSet,
    mut open: NodeSet,
    mut done: NodeSet,
    found: &mut Vec<NodeSet>,
) {
    let Some(pivot) =
        members(open | done).max_by_key(|&node| (neighbours[node] & open).count_ones())
    else {
        return found.push(clique);
    };
    for node in members(open & !neighbours[pivot]) {
        if found.len() >= MOST_CLIQUES {
            return;
        }
        maximal_cliques(
            neighbours,
            clique | 1 << node,
            open & neighbours[node],
            done & neighbours[node],
            found,
        );
        (open, done) = (open & !(1 << node), done | 1 << node);
    }
}
