//! `gen --board` with the tools on PATH, and `boards`.

use std::fs;
use std::process::Command;

use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::support::{Scratch, finish};

const ICE40_SYNC: [u8; 4] = [0x7E, 0xAA, 0x99, 0x7E];

/// Checks a build's report against its folder, and returns the first bitstream.
#[track_caller]
pub fn check_build(scratch: &Scratch, folder: &str) -> Vec<u8> {
    let report: Value =
        serde_json::from_str(&scratch.read(&format!("{folder}/report.json"))).unwrap();
    let board = &report["board"];
    let read = |name: &str| fs::read(scratch.path(folder).join(name)).unwrap();
    for (name, hash) in board["files"].as_object().unwrap() {
        assert_eq!(*hash, format!("{:x}", Sha256::digest(read(name))), "{name}");
    }
    let mut nodes = 0;
    for chip in board["chips"].as_array().unwrap() {
        assert!(chip["fmax_mhz"].as_f64().unwrap() * 1e6 >= board["clock_hz"].as_f64().unwrap());
        let luts =
            chip["luts_per_node"].as_array().unwrap().iter().map(|luts| luts.as_u64().unwrap());
        assert!(luts.clone().all(|luts| luts > 0), "{chip}");
        assert!(luts.clone().sum::<u64>() < chip["cells_used"].as_u64().unwrap(), "{chip}");
        nodes += luts.count();
    }
    assert_eq!(report["nodes"], nodes);
    assert_eq!(report["bitstream"], board["chips"][0]["bitstream"]);
    read(report["bitstream"].as_str().unwrap())
}

pub fn has(bytes: &[u8], part: &[u8]) -> bool {
    bytes.windows(part.len()).any(|window| window == part)
}

#[test]
fn the_main_job_ends_with_a_bitstream_and_a_failed_run_takes_it_away() {
    let scratch = Scratch::new();
    let main_job = || {
        let mut command = scratch.command(env!("CARGO_BIN_EXE_gen"));
        command.args(["--board", "icestick", "--no-install", "--out", "my build"]);
        command
    };
    finish(main_job().env("TMPDIR", scratch.path("")))
        .exits(0)
        .says("byzcount_board.v with nextpnr-ice40")
        .says("105 rounds, which is 13.1 s")
        .says(" of 1280")
        .says("iceprog 'my build/byzcount.bin'");
    assert!(has(&check_build(&scratch, "my build"), &ICE40_SYNC));
    let unpack = scratch.command("iceunpack").args(["my build/byzcount.bin", "chip.asc"]).status();
    assert!(unpack.unwrap().success() && scratch.read("chip.asc").contains(".device 1k"));

    // A refusal that comes before any work leaves the build alone.
    finish(main_job().args(["--tick-hz", "1e9"])).exits(2).says("the most is 750000");
    check_build(&scratch, "my build");

    scratch.write("my build/mine.bin", "mine");
    scratch.script("broken", "echo chatter; echo 'ERROR: out of luck'; exit 1");
    finish(main_job().env("YOSYS", "./broken"))
        .exits(4)
        .says("its log is my build/byzcount-work/yosys.log\n  | ERROR: out of luck");
    assert!(!scratch.path("my build/byzcount.bin").exists());
    assert!(!scratch.path("my build/report.json").exists());
    assert_eq!(scratch.read("my build/mine.bin"), "mine");

    scratch.script("idle", "exit 0");
    finish(main_job().env("YOSYS", "./idle")).exits(4).says("yosys ended well but wrote no");
}

/// Comparing with the modulus on a carry chain would make every node read one constant LUT.
#[test]
fn the_nodes_of_a_counter_with_any_modulus_rely_on_no_common_logic_cell() {
    let scratch = Scratch::new();
    let report = scratch.run("gen --board icestick --modulus 100 --json").exits(0).json();
    check_build(&scratch, "build");
    let common = report["evidence"]["single_points_of_failure"].to_string();
    assert!(common.contains("SB_GB") && !common.contains("ICESTORM_LC"), "{common}");
}

/// The smallest iCE40, as a user would describe it.
const TINY: &str = r#"format = 1
name = "tiny"
fpga = { family = "ice40", device = "lp384", package = "qn32", cells = 384, clock_hz = 12_000_000 }
pins = { clock = 29, agreement_led = 1 }
"#;

#[test]
fn a_design_that_does_not_fit_says_by_how_much_and_what_would() {
    let scratch = Scratch::new();
    scratch.write("tiny.toml", TINY);
    scratch
        .run("gen --board tiny.toml --bits 11 --counter chain --tick-hz 750000")
        .exits(4)
        .says("does not fit tiny: it takes")
        .says("of the 384 ICESTORM_LC cells")
        .says("%) too many")
        .says(" fits: it was placed and routed")
        .says("icestick (1280)");
    assert!(
        scratch.read("build/byzcount-work/trial/byzcount-work/routed.asc").contains(".device 384")
    );
    assert!(!scratch.path("build/byzcount.bin").exists());
    scratch
        .run("gen --board tiny.toml --nodes 16 --faults 5 --bits 64")
        .exits(4)
        .says("flip-flops alone");
}

/// A scratch folder in which `gen --board icestick --bits 1` has run, and stand-ins for yosys and
/// nextpnr that only put its results back.
fn replayed_build() -> (Scratch, impl Fn(&Scratch) -> Command) {
    let scratch = Scratch::new();
    scratch.run("gen --board icestick --bits 1 --out first").exits(0);
    let copy = |files: &str| format!("[ -d byzcount-work ] && cp {files} byzcount-work");
    let from = "../first/byzcount-work";
    scratch.script("yosys", &copy(&format!("{from}/mapped.json")));
    let results = copy(&format!("{from}/placed.json {from}/routed.asc"));
    scratch
        .script("nextpnr", &format!("{results} && cat {from}/nextpnr-ice40.log && eval \"$THEN\""));
    let command = |scratch: &Scratch| {
        let mut command = scratch.byzcount("gen --board icestick --bits 1");
        command.env("YOSYS", "./yosys").env("NEXTPNR_ICE40", "./nextpnr");
        command
    };
    (scratch, command)
}

#[test]
fn a_tool_that_stops_short_leaves_no_bitstream_and_is_not_taken_for_a_want_of_room() {
    let (scratch, build) = replayed_build();
    scratch.script("icepack", r#"icepack "$@" && truncate -s -1 "$2""#);
    finish(build(&scratch).env("ICEPACK", "./icepack"))
        .exits(4)
        .says("icepack ended well but wrote only a part");
    finish(build(&scratch).env("THEN", "truncate -s 100000 byzcount-work/routed.asc"))
        .exits(4)
        .says("wrote only a part of byzcount-work/routed.asc");
    let unknown = "echo \"ERROR: Unable to place cell 'a', no BELs remaining to implement cell type 'NEW'\"; exit 1";
    let failed = finish(build(&scratch).env("THEN", unknown)).exits(4).says("cell type 'NEW'");
    assert!(!failed.stderr.contains("does not fit"), "{failed:?}");
    for name in ["byzcount.bin", "report.json", "byzcount-work/packed.part"] {
        assert!(!scratch.path("build").join(name).exists(), "{name}");
    }
}

#[test]
fn too_few_pins_bring_up_the_leaner_links_and_only_larger_boards() {
    let refused = Scratch::new().run("gen --board icestick --split --bits 8").exits(4);
    let refused = refused.says("--link serial").says("--link free").says("hx8k-breakout (");
    assert!(!refused.stderr.contains("icestick ("), "{refused:?}");
}

#[test]
fn boards_are_listed_and_a_mistyped_name_gets_a_suggestion() {
    let scratch = Scratch::new();
    let listed = scratch.run("boards --json").exits(0).json();
    let names: Vec<_> =
        listed["boards"].as_array().unwrap().iter().map(|board| &board["name"]).collect();
    assert_eq!(
        names,
        ["icestick", "icebreaker", "hx8k-breakout", "ulx3s-25f", "ulx3s-85f", "tangnano9k"]
    );
    scratch.run("boards").exits(0).says("Sipeed Tang Nano 9K");
    scratch.run("gen --board tangnano").exits(2).says("did you mean tangnano9k?");
    scratch.run("gen --board absent.toml").exits(2).says("cannot read absent.toml");
    assert!(!scratch.path("build").exists());
}
