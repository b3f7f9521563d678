//! `byzcount synth`, searching by itself.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::json;

use crate::support::Scratch;

#[test]
fn writes_a_table_that_verify_accepts_in_either_format() {
    let scratch = Scratch::new();
    for (method, file) in [("auto", "a.json"), ("direct", "d.txt"), ("local", "l.json")] {
        let options = format!("--class cyclic --method {method} --out {file} --fault-free-time 2");
        scratch.run(&format!("synth --nodes 4 --states 3 --time 7 {options}")).exits(0).says(file);
        let verdict = scratch.run(&format!("verify {file} --json")).exits(0).json();
        assert_eq!(
            (&verdict["time_by_faults"], &verdict["cyclic"]),
            (&json!([2, 7]), &json!(true))
        );
    }
}

#[test]
fn without_a_file_the_table_is_printed_and_a_seed_fixes_it() {
    let scratch = Scratch::new();
    let table = |seed| {
        let words = format!(
            "synth --nodes 6 --states 3 --time 4 --class cyclic --jobs 1 --seed {seed} --json"
        );
        scratch.run(&words).exits(0).json()["table"].clone()
    };
    let first = table(1);
    assert_eq!(first, table(1));
    assert_ne!(first["next"], table(2)["next"]);
    scratch.write("printed.json", first.to_string());
    scratch.run("verify printed.json --time 4").exits(0);
}

#[test]
fn many_nodes_stay_in_count_form() {
    let scratch = Scratch::new();
    scratch
        .run("synth --nodes 18 --states 2 --faults 2 --time 5 --symmetry 6x3 --out f2.json")
        .exits(0);
    scratch.run("synth --nodes 40 --states 2 --time 4 --out wide.json").exits(0);
    for (file, nodes) in [("f2.json", 18), ("wide.json", 40)] {
        assert_eq!(scratch.run(&format!("verify {file} --json")).exits(0).json()["nodes"], nodes);
        assert!(scratch.read(file).len() < 50_000);
    }
}

#[test]
fn a_no_names_its_ground() {
    let scratch = Scratch::new();
    for (options, ground) in [
        ("--nodes 4 --states 2", "general n=4, s=2, f=1, any t, by an exhaustive search"),
        ("--nodes 6 --states 9 --faults 2", "n ≤ 3f"),
        ("--nodes 60 --states 2 --faults 3 --time 3", "t ≤ f"),
        ("--nodes 60 --states 2 --faults 3 --time 4", "t ≤ f + 1 for two states"),
        ("--nodes 16 --states 9 --time 2", "t ≤ 2 for one fault"),
    ] {
        scratch
            .run(&format!("synth {options} --out t.json"))
            .exits(1)
            .says("no algorithm exists")
            .says(ground);
    }
    assert!(!scratch.path("t.json").exists());
}

#[test]
fn an_empty_symmetry_an_empty_shard_and_a_time_out_are_undecided() {
    let scratch = Scratch::new();
    for (options, end) in [
        ("--nodes 6 --states 2 --time 6 --symmetry 6", "symmetries_exhausted"),
        ("--nodes 6 --states 2 --time 6 --symmetry 6 --method direct", "symmetries_exhausted"),
        ("--nodes 15 --states 2 --faults 2 --symmetry 5x3 --bands 2", "symmetries_exhausted"),
        ("--nodes 4 --states 2 --shard 0/2", "shard_refuted"),
        ("--nodes 4 --states 3 --time 6 --timeout 0.2", "timeout"),
        ("--nodes 4 --states 3 --time 6 --timeout 0.2 --method direct", "timeout"),
        ("--nodes 4 --states 3 --time 6 --timeout 0.2 --method cegar", "timeout"),
    ] {
        let report = scratch.run(&format!("synth {options} --json")).exits(3).json();
        assert_eq!((&report["result"], &report["end"]), (&json!("undecided"), &json!(end)));
    }
}

#[test]
fn minimise_proves_the_last_table_optimal() {
    let scratch = Scratch::new();
    scratch
        .run("synth --nodes 4 --states 3 --class cyclic --minimise --out best.json")
        .exits(0)
        .says("proved optimal: cyclic n=4, s=3, f=1, t=6 is ruled out");
    assert_eq!(scratch.run("verify best.json --json").exits(0).json()["time"], 7);
    let words = "synth --nodes 3 --states 3 --faults 0 --minimise --method cegar --json";
    let report = scratch.run(words).exits(0).json();
    assert_eq!((&report["time"], &report["proved_optimal"]), (&json!(1), &json!(true)));
}

#[test]
fn ctrl_c_keeps_the_best_table_and_claims_no_optimum() {
    let scratch = Scratch::new();
    let mut search =
        scratch.byzcount("synth --nodes 6 --states 2 --time 6 --minimise --out best.json");
    let mut search = search.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut progress = BufReader::new(search.stderr.take().unwrap()).lines();
    assert!(progress.any(|line| line.unwrap().contains("found t=")));
    scratch.run("verify best.json --time 6").exits(0);
    let interrupt = format!("kill -INT {}", search.id());
    assert!(scratch.command("sh").args(["-c", &interrupt]).status().unwrap().success());
    let output = search.wait_with_output().unwrap();
    let report = String::from_utf8(output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(0));
    assert!(report.contains("not proved optimal") && report.contains("interrupted"), "{report}");
}

#[test]
fn a_table_that_cannot_be_written_is_printed() {
    let scratch = Scratch::new();
    std::os::unix::fs::symlink("/dev/full", scratch.path("full.json")).unwrap();
    scratch
        .run("synth --nodes 6 --states 2 --out full.json")
        .exits(2)
        .says("cannot write")
        .says("\"next\"");
}

#[test]
fn bad_requests_are_refused_before_the_search() {
    let scratch = Scratch::new();
    for (options, cause) in [
        ("--nodes 65 --states 2", "--nodes: must be 2 to 64"),
        ("--nodes 4 --states 1", "--states: must be 2 to 10"),
        ("--nodes 4 --states 3 --out table.csv", ".txt or .json"),
        ("--nodes 4 --states 3 --timeout soon", "number of seconds"),
        ("--nodes 4 --states 3 --shard 2/2", "I from 0 to N-1"),
        ("--nodes 4 --states 3 --jobs 0", "--jobs"),
        ("--nodes 4 --states 3 --refinement basic", "needs --method cegar"),
        ("--nodes 4 --states 3 --symmetry 3,2", "has 5 nodes"),
        ("--nodes 4 --states 3 --symmetry 1x4:2", "shares a divisor"),
        ("--nodes 4 --states 3 --symmetry 2,2 --class cyclic", "one ring"),
        ("--nodes 4 --states 3 --symmetry 2,2 --bands 3", "bands need --states 2"),
        ("--nodes 6 --states 2 --bands 3", "--symmetry"),
        ("--nodes 12 --states 3 --time 5 --method direct", "clauses, past the limit"),
        ("--nodes 12 --states 3 --method local", "past the limits"),
        ("--nodes 12 --states 3 --method cegar", "past the limit"),
        ("--nodes 64 --states 10 --dimacs f.cnf --encoding plain", "clauses, past the limit"),
        ("--nodes 64 --states 2 --faults 21 --symmetry 1x64", "past the limits"),
        ("--nodes 64 --states 2 --class cyclic", "limit"),
    ] {
        scratch.run(&format!("synth {options}")).exits(2).says(cause);
    }
}

#[test]
fn a_descent_starts_from_a_file_whose_name_stays_text_in_the_command() {
    let scratch = Scratch::new();
    scratch.run("catalogue n18-f2-s2-t5 --out $(start);.json").exits(0);
    let search = "synth --nodes 17 --states 2 --faults 2 --from $(start);.json --jobs 1";
    for method in ["descent", "auto"] {
        let found =
            scratch.run(&format!("{search} --method {method} --out t.json --json")).exits(0).json();
        assert!(found["command"].as_str().unwrap().contains("--from __start__.json"), "{found}");
        scratch.run("synth --nodes 17 --states 2 --faults 2 --check t.json").exits(0);
    }
    scratch.run(&format!("{search} --method local")).exits(2).says("--from needs --method auto");
    scratch
        .run(&format!("{search} --symmetry 5x3"))
        .exits(2)
        .says("takes its blocks from the table");
    scratch.run(&format!("{search} --class cyclic")).exits(2).says("general class only");
    scratch.run("synth --nodes 17 --states 2 --from none.json").exits(2).says("none.json");
}
