//! `--link serial`.

use crate::board::check_build;
use crate::split::{PULSE_NET, net, simulate, wired_signals};
use crate::support::Scratch;

/// What the serial nodes' testbench prints, with `flags` for Icarus.
fn testbench(scratch: &Scratch, flags: &str) -> String {
    let files = "build/byzcount.v build/byzcount_serial_tb.v";
    scratch
        .tool("iverilog", &format!("-g2005 -s byzcount_serial_tb -o tb {flags} {files}"))
        .exits(0);
    scratch.tool("vvp", "tb").exits(0).stdout
}

#[test]
fn any_counter_on_any_network_counts_over_one_wire_and_lints_clean() {
    let scratch = Scratch::new();
    let clique = "a,b\na,c\na,d\nb,c\nb,d\nc,d\n";
    scratch.write("tail.csv", format!("{clique}e,a\ne,b\ne,c\n"));
    for (design, says) in [
        ("--counter random --bits 1", "of the wires alone"),
        ("--bits 1 --topology tail.csv --status", "PASS: 4 runs"),
        ("--bits 5 --counter quick", "PASS: 4 runs"),
        ("--counter random --nodes 7 --faults 2 --bits 1 --enable 2", "PASS: 4 runs"),
        ("--counter wide --nodes 2 --faults 0 --modulus 3 --tdma", "PASS: 2 runs"),
    ] {
        scratch.run(&format!("gen --link serial {design}")).exits(0);
        let printed = testbench(&scratch, "");
        assert!(printed.starts_with("PASS") && printed.contains(says), "{design}: {printed}");
        let lint = "--lint-only -Wall -Wno-DECLFILENAME --top-module byzcount_serial_node_1";
        scratch.tool("verilator", &format!("{lint} build/byzcount.v")).exits(0);
    }
}

#[test]
fn the_testbench_fails_past_the_stated_limits_and_on_a_liar_that_moves_the_timer() {
    let scratch = Scratch::new();
    let report = scratch.run("gen --link serial --bits 2 --json").exits(0).json();
    let link = &report["link"];
    assert_eq!((&link["kind"], &link["sent_bits"]), (&"serial".into(), &report["wire_bits"]));
    assert_eq!(link["bound_pulses"], report["bound"].as_u64().unwrap() + 1);
    assert!(testbench(&scratch, "-Pbyzcount_serial_tb.SEED=2").starts_with("PASS"));

    let drift = 3 * link["drift_ppm"].as_u64().unwrap();
    let slow_pulse = "-Pbyzcount_serial_tb.HALF_PULSE=200000000";
    let too_far = format!("-Pbyzcount_serial_tb.DRIFT_PPM={drift} {slow_pulse}");
    assert!(testbench(&scratch, &too_far).contains("misheard"));
    let too_fast = "-Pbyzcount_serial_tb.HALF_PULSE=60000000";
    assert!(testbench(&scratch, too_fast).contains("a pulse did not make one round"));

    let start_bit = "wire rise = (data_settled[0] & ~data_caught[0]) | ";
    let verilog = scratch.read("build/byzcount.v");
    scratch.write("build/byzcount.v", verilog.replace("wire rise = ", start_bit));
    assert!(testbench(&scratch, "").starts_with("FAIL"));
}

#[test]
fn serial_boards_need_six_pins_and_count_together() {
    let scratch = Scratch::new();
    scratch
        .run("gen --board icestick --split --link serial --bits 1")
        .exits(0)
        .says("at most 300000 Hz")
        .says("1500 ohms")
        .says("passed 4 runs");
    check_build(&scratch, "build");
    let data = (0..4).map(|node| net(node, "data_out", &format!("data_from_{node}")));
    assert_eq!(wired_signals(&scratch), data.chain([PULSE_NET.to_owned()]).collect());

    let top = scratch.read("build/byzcount_board_0.v");
    let crossed = top.replace("{data_from_3, data_from_2,", "{data_from_2, data_from_3,");
    scratch.write("build/byzcount_board_0.v", crossed);
    assert!(simulate(&scratch, "").contains("node 0 misheard"));
}

#[test]
fn what_the_link_cannot_do_is_refused_before_anything_is_written() {
    let scratch = Scratch::new();
    let serial = |more: &str| scratch.run(&format!("gen --link serial {more}")).exits(2);
    serial("--board icestick").says("add --split");
    serial("--board icestick --split --tick-hz 100000").says("is 88235 Hz");
    serial("--period 4096").says("only for --link free");
    assert!(!scratch.path("build").exists());
}

#[test]
fn prove_covers_the_frames_and_sim_says_that_it_does_not() {
    let scratch = Scratch::new();
    let report = scratch.run("prove --link serial --bits 1 --json").exits(0).json();
    assert_eq!(report["evidence"]["link"]["status"], "proved");
    scratch.run("sim --link serial --bits 1 --runs 1").exits(0).says("not the serial frames");
}
