//! `gen --split`, and the helpers for the other links' boards.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::board::check_build;
use crate::support::Scratch;

/// What the boards' testbench prints, with `flags` for Icarus.
pub fn simulate(scratch: &Scratch, flags: &str) -> String {
    let tops = (0..4).map(|node| format!("build/byzcount_board_{node}.v")).join(" ");
    let files = format!("build/byzcount.v build/byzcount_boards_tb.v {tops}");
    scratch.tool("iverilog", &format!("-s byzcount_boards_tb -o boards {flags} {files}")).exits(0);
    scratch.tool("vvp", "boards").exits(0).stdout
}

/// The rows of the wiring table, as the `board:signal` that the constraints put on each place.
/// Every input must have a pull, and no output.
pub fn wired_signals(scratch: &Scratch) -> BTreeSet<String> {
    let signal_at = |(position, place): (usize, &str)| {
        let board = place.split_once("board ").unwrap().1.split_once(',').unwrap().0;
        let pin = place.rsplit_once('(').unwrap().1.trim_end_matches(')');
        let constraints = scratch.read(&format!("build/byzcount_board_{board}.pcf"));
        let line = constraints.lines().find(|line| line.ends_with(&format!(" {pin}"))).unwrap();
        assert_eq!(line.contains("-pullup yes"), position > 0, "{line}");
        format!("{board}:{}", line.rsplit(' ').nth(1).unwrap())
    };
    let wiring = scratch.read("build/byzcount_wiring.md");
    let rows = wiring.lines().filter(|line| line.contains("board ") && line.starts_with('|'));
    let net = |row: &str| {
        let places = row.split(['|', ';']).skip(2).map(str::trim);
        places.filter(|place| place.contains("board ")).enumerate().map(signal_at).join(" ")
    };
    rows.map(net).collect()
}

/// The net from an output of `node` to the input of this name on the three other boards.
pub fn net(node: usize, output: &str, input: &str) -> String {
    let listeners = (0..4).filter(|other| *other != node).map(|other| format!(" {other}:{input}"));
    format!("{node}:{output}{}", listeners.collect::<String>())
}

pub const PULSE_NET: &str = "0:pulse_out 0:pulse 1:pulse 2:pulse 3:pulse";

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
    let words = itertools::iproduct!(0..4, 0..4)
        .map(|(node, bit)| net(node, &format!("tx_{bit}"), &format!("from_{node}_{bit}")));
    assert_eq!(wired_signals(&scratch), words.chain([PULSE_NET.to_owned()]).collect());
    scratch.run("flash").exits(2).says("choose --node 0 to 3");

    assert!(simulate(&scratch, "-Pbyzcount_boards_tb.SEED=2").starts_with("PASS"));
    // Three cycles of 12 MHz are too few for the pulse's low half.
    assert!(simulate(&scratch, "-Pbyzcount_boards_tb.HALF_PULSE=250000").starts_with("FAIL"));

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
        .says("hx8k-breakout")
        .says("--link serial needs 6 pins")
        .says("--link free needs 8");
    scratch.run("gen --board icestick --split --bits 1 --tick-hz 2e6").exits(2).says("1200000 Hz");
    assert!(!scratch.path("build").exists());
}
