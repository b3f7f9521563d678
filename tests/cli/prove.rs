//! `byzcount prove`, and the isolation check of `gen --board`.

use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::support::{Scratch, finish};
use crate::verify::with_tables;

fn statuses(answer: &Value) -> [&str; 4] {
    let levels = ["verilog", "netlist", "isolation", "bitstream"];
    levels.map(|level| answer["evidence"][level]["status"].as_str().unwrap())
}

#[test]
fn the_default_design_passes_all_four_levels() {
    let scratch = Scratch::new();
    let mut command = scratch.byzcount("prove --board icestick --no-install --json --out");
    let answer = finish(command.arg("my proof")).exits(0).json();
    assert_eq!(statuses(&answer), ["proved", "proved", "proved", "simulated"]);
    let report: Value = serde_json::from_str(&scratch.read("my proof/report.json")).unwrap();
    assert_eq!(report["evidence"], answer["evidence"]);
    for level in ["verilog", "netlist", "isolation", "bitstream"] {
        let files = answer["evidence"][level]["files"].as_object().unwrap();
        assert!(!files.is_empty());
        for (name, hash) in files {
            let content = std::fs::read(scratch.path("my proof").join(name)).unwrap();
            assert_eq!(*hash, format!("{:x}", Sha256::digest(content)), "{name}");
        }
    }
    assert!(scratch.read("my proof/report.html").contains("stuck at 0"));
}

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

/// Builds with a yosys that first changes the core as this `sed` script says.
fn build_changed(scratch: &Scratch, flags: &str, change: &str) -> crate::support::Finished {
    let body = format!("[ -f byzcount.v ] && sed -i '{change}' byzcount.v\nexec yosys \"$@\"");
    scratch.script("careless-yosys", &body);
    let mut command = scratch.byzcount(&format!("gen --board icestick --no-install {flags}"));
    finish(command.env("YOSYS", scratch.path("careless-yosys")))
}

#[test]
fn a_flattened_build_fails_and_leaves_no_bitstream() {
    let scratch = with_tables();
    let finished =
        build_changed(&scratch, "--table four.json --nodes 5 --bits 1", "/keep_hierarchy/d");
    finished.exits(1).says("node_0 was flattened").says("serves nodes");
    assert!(!scratch.path("build/byzcount.bin").exists());
}

#[test]
fn a_flip_flop_may_go_only_if_the_table_leaves_it_constant() {
    let scratch = with_tables();
    let lost = build_changed(&scratch, "--table four.json --bits 1", "s/<= next_0/<= next_0[0]/");
    lost.exits(1).says("node_0.layer_0[1] was merged away");

    // A table that never enters its third state. For no fault, following node 0 is enough.
    let rows = (0..9)
        .map(|row| format!("{}{} {}\n", row / 3, row % 3, if row / 3 == 0 { "11" } else { "00" }));
    scratch.write("idle.txt", rows.collect::<String>());
    let words = "prove --table idle.txt --faults 0 --bits 1 --board icestick --no-install";
    scratch.run(words).exits(0).says("2 more need none");
}
