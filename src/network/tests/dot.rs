use std::collections::BTreeSet;
use std::process::Command;

use itertools::{Itertools, iproduct};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use serde_json::Value;

use super::{assert_refusals, links};
use crate::network::Network;
use crate::random::Random;

/// Writes random graphs that use the whole grammar.
struct Scribbler {
    random: Random,
    edge: &'static str,
}

impl Scribbler {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices.choose(&mut self.random).unwrap()
    }

    fn some(&mut self, most: usize, between: &str, one: impl Fn(&mut Self) -> String) -> String {
        (0..self.random.random_range(1..=most)).map(|_| one(self)).join(between)
    }

    fn graph(&mut self) -> String {
        let kind = self.pick(&["graph", "digraph", "DiGraph"]);
        self.edge = if kind == "graph" { "--" } else { "->" };
        let (strict, name) =
            (self.pick(&["", "", "strict"]), self.pick(&["", "G", "\"a {\"", "1"]));
        format!("{strict} {kind} {name} {{ a; b; {} }}\n", self.some(7, " ", |me| me.statement(0)))
    }

    fn statement(&mut self, depth: usize) -> String {
        let statement = match self.random.random_range(0..20) {
            0..3 => format!("{} {}", self.pick(&["edge", "EDGE"]), self.attributes()),
            3 => self
                .pick(&[
                    "node [shape=box dir=back]",
                    "graph [dir=back]",
                    "dir = back",
                    "style=invis",
                ])
                .into(),
            4 => self
                .pick(&[
                    "{node [style=invis] gap; a}",
                    "pad, gap [style=invis]",
                    "{b} [style=invis]",
                ])
                .into(),
            5..8 => self.end(depth),
            _ => {
                let edge = format!("{}{}", self.pick(&["", " ", "\n"]), self.edge);
                let ends = self.end(depth) + &edge + &self.some(2, &edge, |me| me.end(depth));
                ends + &if self.random.random() { self.attributes() } else { String::new() }
            }
        };
        statement + self.pick(&[";", " ", "\n", " // a -> b\n", "/* a -- b */", "\n# 1 \"x\"\n"])
    }

    fn end(&mut self, depth: usize) -> String {
        if depth < 2 && self.random.random_bool(0.25) {
            let head = self.pick(&["", "subgraph", "subgraph s", "SubGraph \"s\"", "subgraph t"]);
            return format!(" {head} {{{}}}", self.some(2, " ", |me| me.statement(depth + 1)));
        }
        let names = [
            "a",
            "\"a\"",
            "<a>",
            "b",
            "B",
            "c",
            "\"c\\\n\"",
            "de",
            "\"d\" + \"e\"",
            "é_1",
            "-1.5",
            ".5",
            "\"q\\\"\"",
            "\"node\"",
            "\"x -> y\"",
        ];
        self.some(2, ",", |me| {
            format!(" {}{}", me.pick(&names), me.pick(&["", "", "", ":n", ":p:sw"]))
        })
    }

    fn attributes(&mut self) -> String {
        let attributes = [
            "dir=back",
            "dir=back",
            "dir=forward",
            "\"dir\"=\"both\"",
            "dir=none",
            "dir=\"\"",
            "DIR=back",
            "dir=<back>",
            "arrowhead=none",
            "arrowtail=none",
            "arrowhead=vee",
            "arrowtail=onormal",
            "style=invis",
            "style=\"dashed,invis\"",
            "style=dotted",
            "style=\"\"",
            "color=transparent",
            "color=\"#ff000000\"",
            "color=red",
            "key=1",
            "key=k",
            "constraint=false",
            "label=\"] dir=back\"",
            "label=<<b>]</b>>",
        ];
        self.some(2, "", |me| {
            let between = me.pick(&[",", ";", " "]);
            format!("[{}]", me.some(2, between, |me| me.pick(&attributes).into()))
        })
    }
}

type Picture = (BTreeSet<String>, BTreeSet<[String; 2]>);

/// The nodes and links in Graphviz's own drawing commands.
fn drawn(graph: &Value) -> Picture {
    let all = |key: &str| graph[key].as_array().into_iter().flatten();
    let is_inked = |commands: &Value| {
        let is_clear = |step: &Value| {
            step["color"].as_str().is_some_and(|ink| ink.len() == 9 && ink.ends_with("00"))
        };
        commands.as_array().is_some_and(|steps| !steps.iter().any(is_clear))
    };
    let name = |node: &Value| node["name"].as_str().unwrap().to_owned();
    let nodes = || all("objects").skip(graph["_subgraph_cnt"].as_u64().unwrap() as usize);
    let mut links = BTreeSet::new();
    for edge in
        all("edges").filter(|edge| is_inked(&edge["_draw_"]) && edge["tail"] != edge["head"])
    {
        let [tail, head] = ["tail", "head"]
            .map(|end| name(nodes().find(|node| node["_gvid"] == edge[end]).unwrap()));
        let (at_tail, at_head) = (is_inked(&edge["_tdraw_"]), is_inked(&edge["_hdraw_"]));
        links.extend((at_head || !at_tail).then(|| [tail.clone(), head.clone()]));
        links.extend((at_tail || !at_head).then_some([head, tail]));
    }
    (nodes().filter(|node| is_inked(&node["_draw_"])).map(name).collect(), links)
}

fn read(network: &Network) -> Picture {
    let pairs = iproduct!(0..network.nodes(), 0..network.nodes());
    let links = pairs.filter(|&(from, to)| network.hears[to] >> from & 1 == 1);
    let named = links.map(|(from, to)| [from, to].map(|node| network.names[node].clone()));
    (network.names.iter().cloned().collect(), named.collect())
}

#[test]
fn random_graphs_are_read_as_graphviz_draws_them() {
    let mut scribbler = Scribbler { random: Random::seed_from_u64(1), edge: "" };
    let graphs = (0..400).map(|_| scribbler.graph()).collect_vec();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, graphs.concat()).unwrap();
    // Nodes far apart leave room for every arrowhead.
    let output =
        Command::new("dot").args(["-Kneato", "-Elen=9", "-Tjson"]).arg(file.path()).output();
    let output = output.expect("scripts/test installs Graphviz");
    let drawings = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>();
    let mut compared = 0;
    for (text, drawing) in graphs.iter().zip_eq(drawings) {
        match Network::parse(text) {
            Ok(network) => {
                assert_eq!(read(&network), drawn(&drawing.unwrap()), "{text}");
                compared += 1;
            }
            Err(error) => {
                let doubts = ["which is invisible", "does not draw", "this key asks for another"];
                assert!(
                    doubts.iter().any(|doubt| error.message().contains(doubt)),
                    "{text}{error}"
                );
            }
        }
    }
    assert!(compared > 300, "{compared}");
}

#[test]
fn an_edge_operator_of_the_other_kind_keeps_its_own_meaning() {
    assert_eq!(links("graph { a -> b; b -- c }"), "a>b, b=c");
    assert_eq!(links("```dot\ndigraph { a -- b; b -> c [dir=back] }\n```"), "a=b, b<c");
}

#[test]
fn a_drawing_that_could_mean_two_things_is_refused() {
    let edge = |attributes: &str| format!("digraph {{ compound=true\na -> b [{attributes}] }}");
    assert_refusals(&[
        (&edge("dir=Back"), "line 2: Graphviz ignores dir=\"Back\""),
        (&edge("dir=both arrowtail=odot"), "may work one way or both"),
        (&edge("arrowhead=none arrowtail=normal"), "does not draw"),
        (&edge("arrowsize=0"), "does not draw"),
        (&edge("arrowhead=nothing"), "has no arrowhead"),
        (&edge("penwidth=0"), "cannot be seen"),
        (&edge("color=white"), "cannot be seen"),
        (&edge("lhead=cluster_1"), "is drawn to all of"),
        (&edge("back"), "expected `=` after \"back\""),
        ("graph { a -- b -- c; b [style=invis] }", "which is invisible"),
        ("graph { 7 -- 07 }", "both called 7"),
        ("graph { n-1 -- n-2 }", "does not read n-1 as one name"),
        ("graph { 1a -- 2b }", "does not read 1a as one name"),
        ("graph { a — b }", "found `—`"),
        ("digraph { a <- b }", "DOT has no `<-`"),
        ("digraph my net { a -> b }", "line 1: expected `{`"),
        ("graph { a -- node }", "the keyword `node`"),
        ("graph { layerselect=x; a -- b }", "layerselect"),
    ]);
}
