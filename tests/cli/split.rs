//! `gen --split`.

use std::collections::HashSet;

use crate::board::check_build;
use crate::support::Scratch;

/// The verdict of the boards' testbench, with `flags` for Icarus.
fn simulate(scratch: &Scratch, flags: &str) -> String {
    let tops = "build/byzcount_board_0.v build/byzcount_board_1.v build/byzcount_board_2.v build/byzcount_board_3.v";
    scratch
        .tool(
            "iverilog",
            &format!("-o boards {flags} build/byzcount.v build/byzcount_boards_tb.v {tops}"),
        )
        .exits(0);
    scratch.tool("vvp", "boards").exits(0).stdout
}

/// Every row of the wiring table must join the pins that the constraints give to one signal.
fn check_wiring(scratch: &Scratch) {
    let signal_at = |place: &str| {
        let board = place.split_once("board ").unwrap().1.split_once(',').unwrap().0;
        let pin = place.rsplit_once('(').unwrap().1.trim_end_matches(')');
        let constraints = scratch.read(&format!("build/byzcount_board_{board}.pcf"));
        let line = constraints.lines().find(|line| line.ends_with(&format!(" {pin}"))).unwrap();
        format!("{board}:{}", line.split(' ').nth(1).unwrap())
    };
    let wiring = scratch.read("build/byzcount_wiring.md");
    let rows = wiring.lines().filter(|line| line.contains("board ") && line.starts_with('|'));
    let net = |row: &str| {
        row.split(['|', ';'])
            .skip(2)
            .map(str::trim)
            .filter(|place| !place.is_empty())
            .map(signal_at)
            .collect::<Vec<_>>()
            .join(" ")
    };
    let mut expected = HashSet::from(["0:pulse_out 0:pulse 1:pulse 2:pulse 3:pulse".to_owned()]);
    for (node, bit) in itertools::iproduct!(0..4, 0..4) {
        let listeners = (0..4)
            .filter(|other| *other != node)
            .map(|other| format!(" {other}:from_{node}_{bit}"));
        expected.insert(format!("{node}:tx_{bit}{}", listeners.collect::<String>()));
    }
    assert_eq!(rows.map(net).collect::<HashSet<_>>(), expected);
}

#[test]
fn each_node_gets_a_bitstream_and_the_boards_count_together() {
    let scratch = Scratch::new();
    scratch
        .run("gen --board icestick --split --bits 2")
        .exits(0)
        .says("build/byzcount_node_3.bin")
        .says("at most 1200000 Hz")
        .says("passed 4 runs");
    check_build(&scratch, "build");
    check_wiring(&scratch);
    scratch.run("flash").exits(2).says("choose --node 0 to 3");

    assert!(simulate(&scratch, "-Pbyzcount_boards_tb.SEED=2").starts_with("PASS"));
    // Three cycles of 12 MHz are too few for the pulse's low half.
    assert!(simulate(&scratch, "-Pbyzcount_boards_tb.HALF_PULSE=250000").contains("misheard"));

    // A board that does not hold its inputs for the round lets a glitch through.
    let top = scratch.read("build/byzcount_board_1.v");
    scratch.write("build/byzcount_board_1.v", top.replace("if (sample) rx <=", "rx <="));
    assert!(simulate(&scratch, "").contains("a view changed"));
}

#[test]
fn running_out_of_pins_is_refused_with_what_would_fit() {
    let scratch = Scratch::new();
    scratch
        .run("gen --board icestick --split")
        .exits(4)
        .says("a node needs 34 header pins, and icestick has 24: 10 too few")
        .says("--bits 2 fits")
        .says("hx8k-breakout");
    scratch.run("gen --board icestick --split --bits 1 --tick-hz 2e6").exits(2).says("1200000 Hz");
    assert!(!scratch.path("build").exists());
}
