//! `gen` without a board: the files, and what real tools make of them.

use serde_json::{Value, json};

use crate::support::{Finished, Scratch, finish};

/// Twelve nodes that each hear three on either side.
fn ring() -> String {
    let links = (0..12).flat_map(|node| (1..=3).map(move |step| (node, (node + step) % 12)));
    links.map(|(from, to)| format!("{from} {to}\n")).collect()
}

fn report(scratch: &Scratch, flags: &str) -> Value {
    scratch.run(&format!("gen --json {flags}")).exits(0).json()
}

fn run_testbench(scratch: &Scratch) -> Finished {
    scratch.tool("iverilog", "-g2005 -o tb.vvp build/byzcount_tb.v build/byzcount.v").exits(0);
    scratch.tool("vvp", "tb.vvp")
}

#[test]
fn the_default_design_is_as_the_interface_says_and_needs_no_tool() {
    let scratch = Scratch::new();
    let mut command = scratch.command(env!("CARGO_BIN_EXE_gen"));
    let printed =
        finish(command.args(["--json", "--out", "my folder"]).env("PATH", "")).exits(0).json();
    assert_eq!(
        serde_json::from_str::<Value>(&scratch.read("my folder/report.json")).unwrap(),
        printed
    );
    let expected = json!({
        "format": 1, "nodes": 4, "faults": 1, "modulus": 16, "count_bits": 4, "wire_bits": 8, "bound": 105,
        "listens_to": [[1, 2, 3], [2, 3, 0], [3, 0, 1], [0, 1, 2]], "counter": "chain",
    });
    expected
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(key, value)| assert_eq!(&printed[key], value, "{key}"));
    let verilog = scratch.read("my folder/byzcount.v");
    assert!(!verilog.contains("initial") && verilog.matches("\nmodule ").count() == 9);

    scratch.run("gen").exits(0);
    for file in ["byzcount.v", "byzcount_tb.v", "byzcount.core", "report.json", "report.html"] {
        assert_eq!(
            scratch.read(&format!("build/{file}")),
            scratch.read(&format!("my folder/{file}"))
        );
    }
}

#[test]
fn every_construction_is_lint_clean_and_passes_its_testbench() {
    let scratch = Scratch::new();
    scratch.write("ring.txt", ring());
    for flags in [
        "--bits 1",
        "--nodes 9 --bits 2",
        "--nodes 15 --faults 2 --bits 1",
        "--nodes 11 --faults 2 --bits 1 --counter chain",
        "--counter chain --bits 40",
        "--modulus 2^64 --enable 2,2^64 --tdma",
        "--modulus 86_400 --nodes 5 --enable 3,60,675,86400 --tdma",
        "--modulus 18446744073709551615 --enable 3,65537",
        "--nodes 10 --faults 3 --modulus 60",
        "--counter random --bits 1",
        "--counter wide --bits 5 --status",
        "--topology ring.txt --bits 2",
    ] {
        scratch.run(&format!("gen {flags}")).exits(0);
        let lint = scratch
            .tool("verilator", "--lint-only -Wall -Wno-DECLFILENAME build/byzcount.v")
            .exits(0);
        assert_eq!(lint.stderr, "", "{flags}");
        run_testbench(&scratch).exits(0).says("PASS");
    }
}

#[test]
fn the_testbench_catches_planted_faults() {
    let scratch = Scratch::new();
    for (flags, right, wrong, port) in [
        ("--bits 2", "layers$1$step = layers$0$carry", "layers$1$step = tick", "count"),
        ("--bits 2", "layers$0$step = tick", "layers$0$step = 1'b1", "count"),
        ("--modulus 5", "kept >= 3'd4", "kept >= 3'd5", "count"),
        ("--bits 2 --tdma", "grant = now == 2'd1", "grant = now == 2'd2", "grant"),
        ("--bits 2 --enable 4", "(now == 2'd3) & tick", "now == 2'd3", "enable"),
    ] {
        scratch.run(&format!("gen {flags}")).exits(0);
        let verilog = scratch.read("build/byzcount.v");
        assert!(verilog.contains(right), "{right}");
        scratch.write("build/byzcount.v", verilog.replace(right, wrong));
        run_testbench(&scratch).exits(1).says("FAIL").says(&format!("{port} at node"));
    }
}

#[test]
fn the_testbench_runs_in_verilator() {
    let scratch = Scratch::new();
    scratch.run("gen --bits 2 --tdma --enable 2").exits(0);
    // make cannot work in a folder whose path has a space.
    let objects = tempfile::tempdir().unwrap();
    let mut verilator = scratch.command("verilator");
    verilator.args([
        "--binary",
        "--top-module",
        "byzcount_tb",
        "build/byzcount_tb.v",
        "build/byzcount.v",
    ]);
    verilator.args(["-MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0", "--Mdir"]).arg(objects.path());
    finish(&mut verilator).exits(0);
    finish(&mut scratch.command(objects.path().join("Vbyzcount_tb"))).exits(0).says("PASS");
}

#[test]
fn auto_chooses_as_documented_and_meets_the_promised_bounds() {
    let scratch = Scratch::new();
    for (flags, counter, most_rounds) in [
        ("--bits 4", "chain", 105),
        ("--nodes 40 --bits 1", "chain", 7),
        ("--nodes 8 --bits 1 --prefer speed", "chain", 4),
        ("--modulus 3", "quick", 5),
        ("--bits 5", "quick", 5),
        ("--bits 64 --nodes 64", "wide", 64),
        ("--nodes 7 --faults 2 --bits 1", "quick", 29),
        ("--nodes 7 --faults 2 --bits 32", "wide", 43),
        ("--nodes 7 --faults 2 --bits 16 --counter consensus", "consensus", 150),
        ("--nodes 10 --faults 3 --modulus 60 --counter consensus", "consensus", 250),
    ] {
        let report = report(&scratch, flags);
        assert_eq!(report["counter"], counter, "{flags}");
        assert!(report["bound"].as_u64().unwrap() <= most_rounds, "{flags}: {}", report["bound"]);
    }
    assert_eq!(report(&scratch, "--bits 64")["modulus"].to_string(), "18446744073709551616");
    assert_eq!(report(&scratch, "--counter random")["bound"], Value::Null);
    scratch
        .run("gen --counter chain --bits 32")
        .exits(0)
        .says("warning: this counter can take 2505 seconds");
}

#[test]
fn a_topology_limits_the_wires_and_adds_a_round_for_each_ring() {
    let scratch = Scratch::new();
    scratch.write("ring.txt", ring());
    let report = report(&scratch, "--topology ring.txt --bits 1");
    assert_eq!((&report["nodes"], &report["bound"]), (&json!(12), &json!(7 + 3)));
    for (node, senders) in (0u64..).zip(report["listens_to"].as_array().unwrap()) {
        let mut distances = senders
            .as_array()
            .unwrap()
            .iter()
            .map(|sender| sender.as_u64().unwrap().abs_diff(node));
        assert!(distances.all(|distance| distance.min(12 - distance) <= 3));
    }
    scratch.write("weak.dot", "graph { {a b c d} -- {a b c d}; e -- {a b} }");
    scratch.run("gen --topology weak.dot").exits(2).says("weak.dot").says("node e hears 2");
    scratch.run("gen --topology ring.txt --nodes 5").exits(2).says("which has 12 nodes");
}

#[test]
fn a_correct_table_is_built_and_a_wrong_one_refused_with_its_counterexample() {
    let scratch = Scratch::new();
    scratch.write("ours.json", include_str!("../../catalogue/n4-f1-s4-t5.json"));
    scratch.run("verify ours.json --out right.txt").exits(0);
    assert_eq!(report(&scratch, "--table right.txt --bits 2 --nodes 5")["bound"], 15);
    scratch.write("wrong.txt", scratch.read("right.txt").replacen("0001 1", "0001 0", 1));
    scratch
        .run("gen --table wrong.txt --out refused")
        .exits(1)
        .says("wrong.txt")
        .says("With node 3 faulty");
    assert!(!scratch.path("refused").exists());
}

#[test]
fn a_request_that_cannot_be_met_says_why_and_what_would_work() {
    let scratch = Scratch::new();
    scratch.write("a file", "mine");
    for (flags, said) in [
        ("--nodes 6 --faults 2", "use --nodes 7 or more, or --faults 1"),
        ("--faults 18446744073709551615", "n > 3f"),
        ("--nodes 65", "the limits are 2 and 64"),
        ("--bits 0", "the limits are 1 and 64"),
        ("--bits 65", "the limits are 1 and 64"),
        ("--modulus 1", "the limits are 2 and 2^64"),
        ("--modulus 18446744073709551617", "the limits are 2 and 2^64"),
        ("--bits 3 --modulus 8", "cannot be used with"),
        ("--counter chain --modulus 6", "--counter quick takes any modulus"),
        ("--counter chain --nodes 7 --faults 2", "use --counter quick"),
        ("--counter consensus --states 3", "uses no table"),
        ("--states 2", "use --nodes 6"),
        ("--enable 3", "take one of 2, 4, 8, 16"),
        ("--tdma --bits 1", "use --modulus 4"),
        ("--name wire", "keyword"),
        ("--name a;b", "a name is a letter"),
        ("--table missing.txt", "cannot read missing.txt"),
    ] {
        let refusal = scratch.run(&format!("gen --json {flags}")).exits(2).says(said);
        assert!(refusal.json()["error"].is_string() && !scratch.path("build").exists(), "{flags}");
    }
    finish(scratch.byzcount("gen --out").arg("a file")).exits(2).says("cannot write a file");
    assert_eq!(scratch.read("a file"), "mine");
}
