mod declared;
mod dot;
mod layout;
mod lists;

use itertools::Itertools;

use super::Network;

const TRIANGLE_AND_TAIL: &str = "0 1\n1 2\n0 2\n2 3\n";

#[track_caller]
fn refusal(text: &str) -> String {
    Network::parse(text).expect_err(text).message().to_owned()
}

/// Each link of a file as `a>b`, `a<b` or `a=b`, and each node that has none.
#[track_caller]
fn links(text: &str) -> String {
    let Network { names, hears, .. } = Network::parse(text).expect(text);
    let link = |[a, b]: [usize; 2]| {
        let sign = ["", ">", "<", "="][(hears[b] >> a & 1 | (hears[a] >> b & 1) << 1) as usize];
        (!sign.is_empty()).then(|| format!("{}{sign}{}", names[a], names[b]))
    };
    let is_alone = |&node: &usize| hears[node] == 0 && hears.iter().all(|set| set >> node & 1 == 0);
    let alone = (0..names.len()).filter(is_alone).map(|node| names[node].clone());
    (0..names.len()).array_combinations().filter_map(link).chain(alone).join(", ")
}

#[track_caller]
fn assert_refusals(cases: &[(&str, &str)]) {
    for (text, said) in cases {
        assert!(refusal(text).contains(said), "{text}: {}", refusal(text));
    }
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
    assert_eq!(refusal("about 0,1\n1,2\n2,3\n"), "line 1: \"about 0\" is not a node number");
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
