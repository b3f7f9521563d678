//! `byzcount graph`

use std::collections::BTreeSet;

use crate::support::Scratch;
use crate::verify::with_tables;

const RED: &str = "#cf222e";

/// The labels at the ends of each edge of this colour, as Graphviz reads the file.
fn edges(scratch: &Scratch, file: &str, colour: &str) -> BTreeSet<(String, String)> {
    let drawn = scratch.tool("dot", &format!("-Tjson0 {file}")).exits(0).json();
    let label = |id: &serde_json::Value| {
        drawn["objects"][id.as_u64().unwrap() as usize]["label"].as_str().unwrap().to_owned()
    };
    let edges = drawn["edges"].as_array().unwrap().iter();
    let coloured =
        edges.filter(|edge| edge["color"].as_str().is_some_and(|own| own.starts_with(colour)));
    coloured.map(|edge| (label(&edge["tail"]), label(&edge["head"]))).collect()
}

#[test]
fn a_small_graph_has_exactly_the_moves_of_its_table() {
    let scratch = with_tables();
    scratch.run("graph four.txt --faulty 0").exits(0).says("stabilises in 7 rounds");
    let text = scratch.read("four.txt");
    let rows: Vec<_> = text.lines().map(|row| row.split_once(' ').unwrap()).collect();
    let mut expected = BTreeSet::new();
    for ((from, _), (to, _)) in
        rows[..27].iter().flat_map(|from| rows[..27].iter().map(move |to| (from, to)))
    {
        let told = || rows.iter().filter(|(seen, _)| seen[1..] == from[1..]);
        if (1..4).all(|node| told().any(|(_, next)| next[node..=node] == to[node..=node])) {
            expected.insert((format!("*{}", &from[1..]), format!("*{}", &to[1..])));
        }
    }
    assert_eq!(edges(&scratch, "graph.dot", "#"), expected);
    let svg = scratch.read("graph.svg");
    assert_eq!(svg.matches("marker-end").count(), expected.len());
    assert!(!svg.contains(RED));
}

#[test]
fn a_counterexample_is_marked() {
    let scratch = with_tables();
    scratch.run("graph wrong.txt --faulty none --detail 81").exits(0).says("may never stabilise");
    assert_eq!(edges(&scratch, "graph.dot", RED), [("0011".into(), "0011".into())].into());
    assert!(scratch.read("graph.svg").contains(RED));
    scratch.run("graph four.txt --time 6 --out slow.dot").exits(0).says("more than 6");
    assert_eq!(edges(&scratch, "slow.dot", RED).len(), 7);
}

#[test]
fn a_large_graph_is_summarised_and_loses_no_configuration() {
    let scratch = with_tables();
    let answer = scratch.run("graph fifteen.json --faulty 2,7 --json").exits(0).json();
    assert_eq!((&answer["summarised"], &answer["configurations"]), (&true.into(), &150.into()));
    let dot = scratch.read("graph.dot");
    let vertices = dot.lines().filter(|line| line.contains("fillcolor"));
    let labels: Vec<_> = vertices.map(|line| line.split('"').nth(1).unwrap()).collect();
    let stands_for =
        |label: &&str| label.strip_suffix(" more").map_or(1, |more| more.parse().unwrap());
    assert_eq!(labels.iter().map(stands_for).sum::<usize>(), 150);
    assert!(labels.len() < 20 && labels.contains(&"00*0000*0000000"), "{labels:?}");
}

#[test]
fn bad_flags_are_refused_before_anything_is_written() {
    let scratch = with_tables();
    scratch.run("graph four.txt --faulty 4").exits(2).says("not one of the nodes 0 to 3");
    scratch.run("graph four.txt --faulty 0,1,2,3").exits(2).says("leave none");
    scratch.run("graph four.txt --out graph.svg --out graph.png").exits(2).says(".svg or .dot");
    assert!(!scratch.path("graph.svg").exists());
}
