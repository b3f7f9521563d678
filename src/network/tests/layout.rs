use itertools::Itertools;
use rand::{Rng, SeedableRng};

use super::TRIANGLE_AND_TAIL;
use crate::network::graph::members;
use crate::network::{Cliques, Network, Role};
use crate::random::Random;

#[test]
fn a_network_that_cannot_work_names_the_nodes_that_lack_neighbours() {
    let refusal = |text: &str| {
        Cliques::find(&Network::parse(text).unwrap(), 1).err().unwrap().message().to_owned()
    };
    let weak_tail = refusal("graph { {a b c d} -- {a b c d}; e -- {a b}; f -- {c d e} }");
    assert!(
        weak_tail.ends_with("Around the best core (a, b, c, d), node e hears 2, node f hears 2"),
        "{weak_tail}"
    );
    let gap = refusal("graph { {0 1 2 3 5} -- {0 1 2 3 5} }");
    assert!(gap.ends_with("node 4 hears 0"), "{gap}");
    let no_core = refusal(TRIANGLE_AND_TAIL);
    assert!(
        no_core.ends_with("is 0, 1, 2. Nodes with fewer than 3 neighbours: 0, 1, 3"),
        "{no_core}"
    );
}

/// The paper's colouring game from every clique of four, with no cleverness.
fn fewest_rings_by_brute_force(network: &Network) -> Option<usize> {
    let hears = |a: usize, b: usize| network.hears[a] >> b & 1 == 1;
    let cliques = (0..network.nodes()).combinations(4);
    let cliques =
        cliques.filter(|core| core.iter().permutations(2).all(|pair| hears(*pair[0], *pair[1])));
    let rings = |mut black: Vec<usize>| {
        (0..network.nodes()).find(|_| {
            let done = black.len() == network.nodes();
            let turns_black = |node: &usize| {
                black.contains(node)
                    || black.iter().filter(|&&other| hears(*node, other)).count() >= 3
            };
            black = (0..network.nodes()).filter(turns_black).collect();
            done
        })
    };
    cliques.filter_map(rings).min()
}

#[test]
fn the_layout_is_the_best_that_brute_force_finds() {
    let mut random = Random::seed_from_u64(1);
    let mut workable = 0;
    for _ in 0..300 {
        let mut network = Network::complete(random.random_range(5..10));
        for [a, b] in (0..network.nodes()).array_combinations() {
            let (cut, one_way) = (random.random_bool(0.35), random.random_bool(0.2));
            network.hears[a] &= !(u64::from(cut) << b);
            network.hears[b] &= !(u64::from(cut && !one_way) << a);
        }
        let layout = Cliques::find(&network, 1).ok().map(|cliques| cliques.layout(4, false));
        assert_eq!(
            layout.as_ref().map(|layout| layout.delay()),
            fewest_rings_by_brute_force(&network),
            "{network:?}"
        );
        let Some(layout) = layout else { continue };
        workable += 1;
        for node in (0..network.nodes()).filter(|&node| layout.roles[node] != Role::Core) {
            let usable = |source: &usize| {
                members(network.hears[node]).contains(source)
                    && layout.delays[*source] < layout.delays[node]
            };
            assert_eq!(layout.sources_of(node).iter().filter(|source| usable(source)).count(), 3);
        }
    }
    assert!((50..250).contains(&workable), "{workable}");
}
