//! `byzcount catalogue`, and the claims that it prints about each table.

use std::process::Command;

use itertools::Itertools;
use serde_json::Value;

use crate::support::{Scratch, finish};

fn tables(scratch: &Scratch) -> Vec<Value> {
    scratch.run("catalogue --json").exits(0).json()["tables"].as_array().unwrap().clone()
}

/// What yosys makes of the nodes of a one-bit counter, on average.
fn luts_a_node(scratch: &Scratch, file: &str, nodes: &Value, faults: &Value) -> f64 {
    scratch
        .run(&format!("gen --table {file} --nodes {nodes} --faults {faults} --bits 1 --out core"))
        .exits(0);
    let script =
        "read_verilog core/byzcount.v; synth_ice40 -nobram -top byzcount -run :check; stat";
    let log = finish(scratch.command("yosys").args(["-p", script])).exits(0).stdout;
    let total = log.lines().rev().find(|line| line.trim_start().starts_with("SB_LUT4")).unwrap();
    total.split_whitespace().last().unwrap().parse::<f64>().unwrap() / nodes.as_f64().unwrap()
}

#[test]
fn covers_the_papers_summary_and_more() {
    let scratch = Scratch::new();
    let mut listing = scratch.run("catalogue").exits(0);
    for name in [
        "n4-f1-s3-t7-cyclic",
        "n5-f1-s3-t6-cyclic",
        "n6-f1-s3-t3-cyclic",
        "n7-f1-s2-t8-cyclic",
        "n8-f1-s2-t4-cyclic",
        "n4-f1-s4-t5",
        "n5-f1-s3-t4",
        "n6-f1-s2-t6",
        "n7-f1-s2-t5",
        "n15-f2-s2-t6",
        "n24-f3-s2-t16",
    ] {
        listing = listing.says(name);
    }
    scratch.run("catalogue n6-f1-s2-t7").exits(2).says("the nearest is n6-f1-s2-t6");
}

#[test]
fn each_quick_command_finds_its_table() {
    let scratch = Scratch::new();
    let quick =
        tables(&scratch).into_iter().filter(|table| table["repeats"] == "quick").collect_vec();
    assert!(!quick.is_empty());
    for table in quick {
        let (name, command) = (table["name"].as_str().unwrap(), table["command"].as_str().unwrap());
        scratch.run(&format!("catalogue {name} --out listed.json")).exits(0).says(command);
        scratch
            .run(&format!("{} --out found.json", command.strip_prefix("byzcount ").unwrap()))
            .exits(0);
        assert_eq!(scratch.read("found.json"), scratch.read("listed.json"), "{name}");
    }
}

fn frontier(scratch: &Scratch, words: &str) -> Command {
    let mut command = scratch.command(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/frontier"));
    command.env("BYZCOUNT", env!("CARGO_BIN_EXE_byzcount")).args(words.split(' '));
    command
}

#[test]
fn the_docs_show_the_frontier_as_the_catalogue_has_it() {
    let table = finish(frontier(&Scratch::new(), "table").env_remove("CATALOGUE")).exits(0).stdout;
    assert!(table.contains("| 6 | 6 | 6 |"), "{table}");
    assert!(include_str!("../../docs/frontier.md").contains(&table), "paste this in:\n{table}");
}

#[test]
fn the_frontier_script_records_tables_and_refutations_and_repeats_neither() {
    let scratch = Scratch::new();
    scratch.run("catalogue n6-f1-s2-t6 --out own/n6-f1-s2-t6.json").exits(0);
    let run = |words| finish(frontier(&scratch, words).env("CATALOGUE", "own")).exits(0).stdout;
    assert_eq!(run("600 1 ^n4-f1-s2"), "n4-f1-s2-tany: refuted\n");
    assert_eq!(run("900 2 ^n4-f1-s2"), "");

    // A stand-in gives up on every search but one, which the real binary does.
    let real = env!("CARGO_BIN_EXE_byzcount");
    let give_up = r#"printf '  "result": "undecided",\n  "symmetries_refuted": 3,\n  "symmetries_listed": 4\n'"#;
    scratch.script(
        "brief",
        &format!("case \"$*\" in *'--time 5'*) exec '{real}' \"$@\";; esac\n{give_up}"),
    );
    let brief = |words| {
        let mut command = frontier(&scratch, words);
        finish(command.env("CATALOGUE", "own").env("BYZCOUNT", "./brief")).exits(0).stdout
    };
    assert_eq!(brief("600 1 ^n7-f1-s2"), "n7-f1-s2-t5: found n7-f1-s2-t5\nn7-f1-s2-t4: open\n");
    assert_eq!(brief("600 1 ^n7-f1-s2"), "");
    assert_eq!(brief("600 2 ^n7-f1-s2"), "n7-f1-s2-t4: open\n");
    scratch.run("verify own/n7-f1-s2-t5.json --time 5").exits(0);
    let table = run("table");
    for row in
        ["| 4 | none | none | refuted |", "| 7 | 5 | 6 | open, 3/4 |", "| 8 | 5 | 4 | not tried |"]
    {
        assert!(table.contains(row), "{table}");
    }
}

#[test]
fn the_frontier_script_searches_without_a_start_that_is_refused() {
    let scratch = Scratch::new();
    // The script goes by names, and this table has a state too many.
    scratch.run("catalogue n6-f1-s3-t3-cyclic --out own/n21-f2-s2-t5.json").exits(0);
    let found = finish(frontier(&scratch, "600 1 ^n21-f2-s2").env("CATALOGUE", "own")).exits(0);
    assert_eq!(found.stdout, "n21-f2-s2-t4: found n21-f2-s2-t4\n");
}

#[test]
fn the_listed_luts_are_what_yosys_gives() {
    let scratch = Scratch::new();
    // yosys takes long over the larger tables.
    let in_all = |table: &Value| {
        table["luts"].as_f64().unwrap_or(f64::MAX) * table["nodes"].as_f64().unwrap()
    };
    for table in tables(&scratch).iter().filter(|table| in_all(table) <= 25.0) {
        let name = table["name"].as_str().unwrap();
        scratch.run(&format!("catalogue {name} --out t.json")).exits(0);
        let measured = luts_a_node(&scratch, "t.json", &table["nodes"], &table["faults"]);
        // The mapper's result shifts a little with its version, and with the names of wires.
        let listed = table["luts"].as_f64().unwrap();
        assert!((measured - listed).abs() <= 0.2 * listed, "{name}: {measured}, not {listed}");
        let ceiling = [("n4-f1-s3-t7-cyclic", 9.0), ("n6-f1-s2-t6", 3.0)]
            .into_iter()
            .find(|goal| goal.0 == name);
        assert!(ceiling.is_none_or(|(_, most)| measured <= most), "{name}: {measured}");
    }
}
