//! Level 1, which needs no board.

use serde_json::{Value, json};

use super::statuses;
use crate::support::{Scratch, finish};
use crate::verify::with_tables;

#[test]
fn a_small_case_of_every_deterministic_construction_is_proved() {
    let scratch = with_tables();
    let ring =
        (0..8).flat_map(|node| (1..=3).map(move |step| format!("{node} {}\n", (node + step) % 8)));
    scratch.write("ring.txt", ring.collect::<String>());
    let designs = [
        "--counter chain --bits 2 --name clock --tdma",
        "--counter wide --modulus 5",
        "--counter wide --table four.json --nodes 5 --bits 2",
        "--counter consensus --modulus 3",
        "--counter quick --modulus 3 --topology ring.txt --status",
        "--counter quick --nodes 2 --faults 0 --bits 2",
        "--table four.json --nodes 7 --bits 1",
        "--table four.json --topology ring.txt --bits 1",
        "--table fifteen.json --bits 1",
    ];
    for design in designs {
        let answer = scratch.run(&format!("prove {design} --json")).exits(0).json();
        assert_eq!(
            statuses(&answer),
            ["proved", "not_tried", "not_tried", "not_tried"],
            "{design}"
        );
    }
}

#[test]
fn a_bound_one_round_too_short_fails_with_a_waveform_that_the_table_confirms() {
    let scratch = with_tables();
    let finished = scratch.run("prove --table four.txt --bits 1 --bound 6").exits(1);
    finished
        .says("not true that")
        .says("with node 0 faulty")
        .says("build/proof/counterexample.vcd");

    let content = scratch.read("build/proof/counterexample.vcd");
    let mut parser = vcd::Parser::new(content.as_bytes());
    let header = parser.parse_header().unwrap();
    let changes: Vec<_> = parser.map(Result::unwrap).collect();
    // A signal's state in each round, with the spare code 3 read as 1.
    let trace = |node: usize, name: &str| -> Vec<u8> {
        let code = header.find_var(&["byzcount", &format!("node_{node}"), name]).unwrap().code;
        let state = |change: &vcd::Command| match change {
            vcd::Command::ChangeVector(id, bits) if *id == code => {
                let bits = bits.iter().map(|bit| usize::from(*bit == vcd::Value::V1));
                Some(b"0121"[bits.fold(0, |code, bit| 2 * code + bit)])
            }
            _ => None,
        };
        changes.iter().filter_map(state).collect()
    };
    let states = [1, 2, 3].map(|node| trace(node, "layer_0"));
    let table = scratch.read("four.txt");
    for (node, round) in (1..4).flat_map(|node| (0..7).map(move |round| (node, round))) {
        let seen =
            [trace(node, "from_0")[round], states[0][round], states[1][round], states[2][round]];
        let row = table.lines().map(str::as_bytes).find(|row| row[..4] == seen).unwrap();
        assert_eq!(row[5 + node], states[node - 1][round + 1]);
    }
    let at_the_bound = states.map(|trace| trace[6]);
    assert!(at_the_bound != *b"000" && at_the_bound != *b"111");
}

#[test]
fn the_quick_counter_is_proved_at_full_width_and_refuted_one_round_earlier() {
    let scratch = Scratch::new();
    let design = "prove --counter quick --modulus 1000000000000000000 --status --json";
    let answer = scratch.run(&format!("{design} --enable 40")).exits(0).json();
    assert_eq!((&answer["proved_bound"], &answer["rejoin"]), (&json!(5), &json!(2)));
    let findings = answer["evidence"]["verilog"]["findings"].to_string();
    for claim in ["by lemmas, each of them", "again within 2 rounds", "from round 5 on", "enable"] {
        assert!(findings.contains(claim), "no {claim:?} in {findings}");
    }
    let answer = scratch.run("prove --counter quick --bits 64 --bound 4 --json").exits(1).json();
    assert_eq!(answer["proved_bound"], Value::Null);
}

#[test]
fn two_faults_are_proved_by_lemmas_on_either_poll() {
    let scratch = Scratch::new();
    for (prefer, bound) in [("speed", 8), ("area", 29)] {
        let words =
            format!("prove --counter quick --nodes 7 --faults 2 --modulus 3 --prefer {prefer}");
        let proved = scratch.run(&format!("{words} --json")).exits(0);
        assert_eq!(proved.json()["proved_bound"], bound);
        proved.says("by lemmas, each of them");
    }
}

#[test]
fn the_last_line_and_the_report_say_what_was_left_out() {
    let scratch = Scratch::new();
    let stdout = scratch.run("prove --counter quick --bits 1 --bound 100").exits(0).stdout;
    let last = stdout.lines().last().unwrap();
    assert!(last.contains("100 rounds, and not for the design's own bound of 5"), "{last}");
    assert!(last.contains("Not tried: part of the emitted Verilog; the mapped netlist"), "{last}");
    let report: Value = serde_json::from_str(&scratch.read("build/proof/report.json")).unwrap();
    assert_eq!((&report["proved_bound"], &report["bound"]), (&json!(100), &json!(5)));
    assert_eq!(
        (&report["complete"], &report["left_out"][3]),
        (&json!(false), &json!("the bitstream"))
    );
    assert!(scratch.read("build/proof/report.html").contains("Not tried: part of the emitted"));

    let unproved = scratch.run("gen --json").exits(0).json();
    assert_eq!((&unproved["proved_bound"], &unproved["complete"]), (&Value::Null, &json!(false)));
}

#[test]
fn a_proof_removes_an_earlier_counterexample_but_not_a_users_file_of_that_name() {
    let (scratch, waveform) = (Scratch::new(), "build/proof/counterexample.vcd");
    scratch.run("prove --bits 1 --bound 2").exits(1).says(waveform);
    let ours = scratch.read(waveform);
    scratch.run("prove --bits 1").exits(0);
    assert!(!scratch.path(waveform).exists());

    for theirs in [&ours.replace("byzcount prove", "Icarus Verilog"), "$var", "notes"] {
        scratch.write(waveform, theirs);
        scratch.run("prove --bits 1").exits(0);
        assert_eq!(scratch.read(waveform), theirs);
    }
}

#[test]
fn what_is_not_settled_is_undecided() {
    let scratch = Scratch::new();
    scratch.run("prove --timeout 0").exits(3).says("--timeout allows more");
    scratch.run("prove --counter chain --bits 20 --bound 1000000").exits(3).says("limit of");
    let random = scratch.run("prove --counter random --bits 2").exits(3);
    random.says("proved     Correct nodes that agree").says("no bound to prove");
    scratch.run("prove --timeout soon").exits(2).says("number of seconds");
}

#[test]
fn a_failing_yosys_is_no_proof() {
    let scratch = Scratch::new();
    scratch.run("prove --bits 1").exits(0);
    finish(scratch.byzcount("prove --bits 1").env("YOSYS", "true")).exits(4).says("yosys wrote no");
    assert!(!scratch.read("build/proof/report.json").contains("\"proved\""));
}
