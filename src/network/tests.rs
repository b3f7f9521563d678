use itertools::Itertools;
use rand::{Rng, SeedableRng};

use super::{Cliques, Network, Role, members};
use crate::random::Random;

const TRIANGLE_AND_TAIL: &str = "0 1\n1 2\n0 2\n2 3\n";

fn refusal(text: &str) -> String {
    Network::parse(text).unwrap_err().message().to_owned()
}

#[test]
fn every_way_to_write_a_graph_gives_the_same_network() {
    let plain = Network::parse(TRIANGLE_AND_TAIL).unwrap();
    assert_eq!(plain.hears, [0b0110, 0b0101, 0b1011, 0b0100]);
    for text in [
        "My network\nfrom,to\n2,3\n\n\"0\",\"1\"\n1;2\n0\t2 # the long cable\n",
        "0-1\n1 -- 2;\n00 <-> 2\n(2, 3)\n3 2\n3 3\n",
        "```\ncable,Source,Target\nred,0E+00,1.0\nblue,1,2\nred,0,2\nlong,2,3\n```\n",
        "The 4 nodes of the rig\n0 1\n1 2\n0 2\n2 3\n",
        "0 1 {}\n1 2 {'weight': 3}\n0 2 {}\n2 3 {}\n",
        "// a comment\nstrict GRAPH \"my net\" { rankdir=LR; node [shape=box]\n0 -- 1 -- 2 -- 0 [label=\"a ] b\"]; 2:n -- 3 }",
        "graph { subgraph core { {0 1} -- 2; 0 -- \"1\" } /* tail */ 3 [label=<<b>x</b>>] 3 -- 2 }",
        "digraph { 0 -> 1, 2; 1 -> {0 2}; 2 -> {0; 1; 3}; 3 -> 2 }",
    ] {
        assert_eq!(Network::parse(text).as_ref(), Ok(&plain), "{text}");
    }
}

#[test]
fn names_are_numbered_in_natural_order() {
    let named = Network::parse("source target\nn10 n2\nn2 gateway\n").unwrap();
    assert_eq!(
        (named.names.join(" ").as_str(), &named.hears[..]),
        ("gateway n2 n10", &[0b010, 0b101, 0b010][..])
    );
    assert_eq!(Network::parse("1 2\n2 10\n").unwrap().names, ["1", "2", "10"]);
}

#[test]
fn a_bad_file_gets_its_line_and_cause() {
    assert_eq!(refusal("0 1\n1 2 3\n2 3\n"), "line 2: expected two nodes, found 3 fields");
    assert_eq!(refusal("0 1\n1 O\n2 3\n"), "line 2: \"O\" is not a node number");
    assert_eq!(refusal("about 0,1\n1,2\n2,3\n"), "line 1: expected two nodes, found 3 fields");
    assert_eq!(refusal("0,1\n#REF!,2\n2,3\n"), "line 2: \"#REF!\" is not a node number");
    assert_eq!(refusal("# nothing\n"), "there are no links");
    assert_eq!(
        refusal("graph {\n a -- b\n b -- ;\n}"),
        "line 3: expected a node or `}`, found `;`"
    );
    assert_eq!(refusal("graph {\n a -- \"b\n}"), "line 2: this \" is never closed");
    assert!(
        refusal(&format!("graph {}", "{".repeat(100_000))).contains("nested more than 64 deep")
    );
    let long_path: String = (0..70).map(|node| format!("{node} {}\n", node + 1)).collect();
    assert_eq!(refusal(&long_path), "line 64: node \"64\" is one past the limit of 64 nodes");
}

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
