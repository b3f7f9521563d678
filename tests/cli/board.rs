//! `gen --board` with the tools on PATH, and `boards`.

use std::fs;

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

#[test]
fn a_board_file_of_ones_own_builds() {
    let scratch = Scratch::new();
    let file = scratch.run("boards icebreaker").exits(0).stdout;
    scratch.write(
        "my.toml",
        format!("\u{feff}{}", file.replace("\"icebreaker\"", "\"mine\"").replace('\n', "\r\n")),
    );
    let built =
        scratch.run("gen --board my.toml --bits 2 --tdma --name beat --tick-hz 1000 --json");
    assert_eq!(built.exits(0).json()["board"]["seconds_per_round"], 0.001);
    assert!(has(&check_build(&scratch, "build"), &ICE40_SYNC));
    assert!(scratch.path("build/beat.bin").exists());
    assert!(scratch.read("build/beat_board.pcf").contains("set_io agreement_led_n 37\n"));

    // The bitstream no longer belongs to the Verilog beside it.
    scratch.run("gen --bits 3").exits(0);
    assert!(!scratch.path("build/beat.bin").exists());
}

#[test]
fn a_design_that_does_not_fit_says_by_how_much_and_what_would() {
    let scratch = Scratch::new();
    let refusal = scratch.run("gen --board icestick --bits 28").exits(4);
    let refusal =
        refusal.says("does not fit icestick: it takes").says("%) too many").says("hx8k-breakout");
    let (_, advice) = refusal.stderr.split_once("help: --bits ").unwrap();
    let bits: usize = advice.split(' ').next().unwrap().parse().unwrap();
    assert!((12..28).contains(&bits), "{advice}");
    assert!(!scratch.path("build/byzcount.bin").exists());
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
