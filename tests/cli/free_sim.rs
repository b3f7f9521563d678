//! `sim --link free`, and the testbench of the free-running modules.

use serde_json::Value;

use crate::support::{Scratch, finish};

const SMALL: &str = "--link free --counter quick --modulus 6 --period 600";

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// The promise, worked out afresh from the ticks and the report's figures.
#[test]
fn the_ticks_of_a_run_keep_the_promise() {
    let run = Scratch::new().run("sim --link free --bits 32 --rounds 12 --faulty 2 --adversary early-late --engine model --json");
    let run = run.exits(0).json();
    let figure = |key: &str| run["link"][key].as_f64().unwrap();
    let late = |node: usize| {
        let ticks = list(&run["ticks"][node]).iter();
        let ticks =
            ticks.map(|tick| (tick["cycle"].as_f64().unwrap(), tick["count"].as_u64().unwrap()));
        ticks
            .filter(|(cycle, _)| *cycle >= figure("bound_cycles") - figure("skew_cycles"))
            .collect::<Vec<_>>()
    };
    let first = late(0);
    assert!(first.len() >= 5 && late(2).is_empty());
    assert!(first.windows(2).all(|pair| pair[1].1 == (pair[0].1 + 1) % (1 << 32)));
    for other in [late(1), late(3)] {
        assert_eq!(other.len(), first.len());
        assert!(
            first
                .iter()
                .zip(other)
                .all(|(a, b)| a.1 == b.1 && (a.0 - b.0).abs() <= figure("skew_cycles"))
        );
    }
    assert!(run["worst"].as_f64() <= run["bound"].as_f64() && run["failed"] == 0);
}

#[test]
fn a_node_that_loses_power_comes_back_and_leaves_a_picture_and_a_waveform() {
    let scratch = Scratch::new();
    let words = format!(
        "sim {SMALL} --rounds 9 --adversary power-cycle --faulty 1 --svg a.svg --vcd a.vcd"
    );
    scratch
        .run(&words)
        .exits(0)
        .says("<- switched off")
        .says("<- all four in step")
        .says("rejoin ");
    let picture = scratch.read("a.svg");
    let picture = roxmltree::Document::parse(&picture).unwrap();
    assert!(picture.descendants().any(|node| node.text() == Some("back in step")));

    let waveform = scratch.read("a.vcd");
    let mut parser = vcd::Parser::new(waveform.as_bytes());
    let powered =
        parser.parse_header().unwrap().find_var(&["byzcount", "node_1", "powered"]).unwrap().code;
    let levels = parser.filter_map(|command| match command.unwrap() {
        vcd::Command::ChangeScalar(code, level) if code == powered => Some(level.to_string()),
        _ => None,
    });
    assert_eq!(levels.collect::<String>(), "101");
}

#[test]
fn a_campaign_does_not_depend_on_its_threads_and_recovers_from_upsets() {
    let scratch = Scratch::new();
    let campaign = |jobs| {
        let words = format!(
            "sim {SMALL} --runs 4 --upset 8 --rounds 16 --engine model --jobs {jobs} --json"
        );
        scratch.run(&words).exits(0).json()
    };
    let alone = campaign(1);
    assert_eq!(alone, campaign(3));
    assert_eq!(
        list(&alone["histogram"]).iter().map(|bar| bar["count"].as_u64().unwrap()).sum::<u64>(),
        8
    );
}

#[test]
fn what_is_beyond_the_promise_fails_and_bad_settings_are_refused() {
    let scratch = Scratch::new();
    let sim = |words: &str| scratch.run(&format!("sim {SMALL} {words}"));
    sim("--rounds 9 --faulty 0,3 --adversary silent").exits(1).says("holds for one faulty node");
    sim("--rounds 9 --runs 3 --drift-ppm 200000").exits(1).says("more than the promise allows");
    sim("--rounds 1 --faulty 0,1 --adversary silent").exits(3).says("raise --rounds");
    sim("--adversary early_late").exits(2).says("power-cycle");
    sim("--adversary power-cycle --faulty-count 0").exits(2).says("exactly one");
    sim("--rounds 1000000000000").exits(2).says("past the limit");
    scratch.run("sim --drift-ppm 5").exits(2).says("only for --link free");
}

#[test]
fn the_testbench_passes_in_icarus_and_verilator() {
    let scratch = Scratch::new();
    let icarus = |design: &str| {
        scratch.run(&format!("gen {design} --name beat --out .")).exits(0);
        scratch.tool("iverilog", "-g2005 -s beat_free_tb -o tb.vvp beat_free_tb.v beat.v").exits(0);
        scratch.tool("vvp", "tb.vvp").exits(0)
    };
    icarus(SMALL).says("PASS: 4 trials, each in step");
    icarus("--link free --status --tdma --modulus 4 --counter quick --period 1500000")
        .says("idle cycles passed over");

    // Verilator's makefiles refuse a folder with a space in its path.
    let plain = tempfile::tempdir().unwrap();
    let words =
        "--binary -MAKEFLAGS OPT_FAST=-O0 -MAKEFLAGS OPT_GLOBAL=-O0 --top-module beat_free_tb";
    let mut verilator = scratch.command("verilator");
    verilator.current_dir(plain.path()).args(words.split(' '));
    finish(verilator.args(["beat_free_tb.v", "beat.v"].map(|name| scratch.path(name)))).exits(0);
    finish(&mut scratch.command(plain.path().join("obj_dir/Vbeat_free_tb"))).exits(0).says("PASS");
}
