//! `flash` and `gen --flash`, with stand-ins that record their arguments.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Finished, Scratch, finish};

/// What iceprog and openFPGALoader print last when a load has worked, whatever the chip.
const LOADED: &str = "programming..\nVERIFY OK\ncdone: high\nBye.\nWait for CDONE DONE\n\
    Disable configuration: DONE\nRefresh: DONE\nCRC check: Success";

/// A scratch folder with a stand-in for both programmers.
struct Bench(Scratch);

impl Bench {
    fn new() -> Self {
        let scratch = Scratch::new();
        scratch
            .script("programmer", r#"echo "$@" > ../arguments; echo "$SAYS"; exit "${CODE:-0}""#);
        Self(scratch)
    }

    /// Writes the two files of a build that `flash` reads, in report format 1.
    fn pretend_to_build(&self, board: &str, bitstream: &str) {
        let facts = &self.0.run(&format!("boards {board} --json")).exits(0).json()["boards"][0];
        let hash = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
        let report: Value = json!({ "format": 1, "board": {
            "name": board,
            "fingerprint": facts["fingerprint"],
            "chips": [{ "node": null, "bitstream": bitstream }],
            "flash": facts["flash"],
            "files": { bitstream: hash },
        }});
        fs::create_dir_all(self.0.path("build")).unwrap();
        self.0.write("build/report.json", report.to_string());
        self.0.write(&format!("build/{bitstream}"), "abc");
    }

    fn command(&self, words: &str) -> Command {
        let mut command = self.0.byzcount(words);
        command.env("ICEPROG", "./programmer").env("OPENFPGALOADER", "./programmer");
        command.env("SAYS", LOADED);
        command
    }

    fn run(&self, words: &str) -> Finished {
        finish(&mut self.command(words))
    }

    /// What the programmer was given, if it ran since the last call.
    fn arguments(&self) -> Option<String> {
        let arguments = fs::read_to_string(self.0.path("arguments")).ok()?;
        fs::remove_file(self.0.path("arguments")).unwrap();
        Some(arguments.trim().to_owned())
    }
}

#[test]
fn each_board_and_memory_gets_its_arguments() {
    let bench = Bench::new();
    for (board, file, flags, programmer, arguments) in [
        ("icestick", "a.bin", "", "iceprog", "./a.bin"),
        ("icebreaker", "a.bin", "--memory flash", "iceprog", "./a.bin"),
        ("hx8k-breakout", "a.bin", "build/a.bin --memory sram", "iceprog", "-S ./a.bin"),
        ("ulx3s-25f", "a.bit", "", "openFPGALoader", "-b ulx3s -m ./a.bit"),
        ("ulx3s-85f", "a.bit", "--memory flash", "openFPGALoader", "-b ulx3s -f --verify ./a.bit"),
        (
            "tangnano9k",
            "a.fs",
            "--memory flash",
            "openFPGALoader",
            "-b tangnano9k -f --verify ./a.fs",
        ),
    ] {
        bench.pretend_to_build(board, file);
        let flashed = bench.run(&format!("flash --board {board} {flags} --json")).exits(0);
        assert_eq!(flashed.json()["programmer"], programmer);
        assert_eq!(bench.arguments().unwrap(), arguments);
    }
}

#[test]
fn openfpgaloader_stands_in_for_a_missing_iceprog() {
    let bench = Bench::new();
    bench.pretend_to_build("icestick", "a.bin");
    finish(bench.command("flash").env_remove("ICEPROG").env("PATH", "")).exits(0);
    assert_eq!(bench.arguments().unwrap(), "-b ice40_generic -f --verify ./a.bin");
}

#[test]
fn a_doubtful_bitstream_never_reaches_the_programmer() {
    let bench = Bench::new();
    bench.run("flash").exits(2).says("cannot read build/report.json");
    bench.pretend_to_build("ulx3s-25f", "a.bit");
    bench
        .run("flash --board ulx3s-85f")
        .exits(2)
        .says("was built for ulx3s-25f, not for ulx3s-85f");
    bench.run("flash --node 1").exits(2).says("leave out --node");
    bench.0.write("build/a.bit", "abd");
    bench.run("flash").exits(2).says("is not a bitstream that report.json describes");
    bench.pretend_to_build("icestick", "a.bin");
    bench.run("flash --memory sram").exits(2).says("icestick can be written only to flash");
    bench.run("gen --board icestick --flash --memory sram").exits(2).says("only to flash");
    assert_eq!(bench.arguments(), None);
}

#[test]
fn a_programmers_failures_are_told_apart() {
    let bench = Bench::new();
    for (board, code, says, expected) in [
        ("icestick", "1", "bad file", "iceprog failed (exit status: 1)"),
        ("icestick", "2", "", "iceprog could not reach the board"),
        ("icestick", "3", "", "iceprog read back something else"),
        ("ulx3s-25f", "1", "Error: no device found", "openFPGALoader could not reach the board"),
        ("ulx3s-25f", "1", "Error: Failed to program FPGA", "| Error: Failed to program FPGA"),
        ("ulx3s-25f", "0", "", "the load could not be confirmed"),
        (
            "ulx3s-25f",
            "0",
            "Loading\nFail",
            "confirmed; its log is build/flash.log\n  | Loading\n  | Fail",
        ),
        ("icestick", "0", "cdone: high\nVERIFY OK\ncdone: low\nBye.", "`cdone = false`"),
    ] {
        bench.pretend_to_build(board, if board == "icestick" { "a.bin" } else { "a.bit" });
        finish(bench.command("flash").env("CODE", code).env("SAYS", says)).exits(4).says(expected);
    }
}

#[test]
fn a_board_without_cdone_is_confirmed_by_reading_back_alone() {
    let bench = Bench::new();
    bench.pretend_to_build("hx8k-breakout", "a.bin");
    let file = bench.0.run("boards hx8k-breakout").exits(0).stdout;
    bench.0.write("blind.toml", file.replace("[flash]", "[flash]\ncdone = false"));
    let flash = |flags: &str, says: &str| {
        finish(bench.command(&format!("flash --board blind.toml {flags}")).env("SAYS", says))
    };
    let flashed = flash("--json", "VERIFY OK\ncdone: low").exits(0);
    assert_eq!(flashed.json()["confirmed"], "read_back");
    flash("", "cdone: low").exits(4);
    flash("--memory sram", "programming..\ncdone: high").exits(4).says("nothing can confirm");
}

#[test]
fn the_boards_of_a_split_build_keep_their_bitstream_when_unplugged() {
    let bench = Bench::new();
    bench.pretend_to_build("ulx3s-25f", "a.bit");
    let report = bench.0.read("build/report.json");
    bench.0.write("build/report.json", report.replace(r#""node":null"#, r#""node":0"#));
    for words in ["flash --node 0", "flash build/a.bit"] {
        bench.run(words).exits(0).says("to the flash of ulx3s-25f");
        assert_eq!(bench.arguments().unwrap(), "-b ulx3s -f --verify ./a.bit");
    }
    bench.run("flash --node 0 --memory sram").exits(0).says("keep this board powered");
}

/// The real programmers are asked for a serial number that no board has, so that running the tests
/// never overwrites a board that happens to be plugged in.
#[test]
fn the_real_programmers_missing_board_becomes_advice() {
    let bench = Bench::new();
    for (board, file, programmer) in [
        ("hx8k-breakout", "a.bin", "iceprog -d s:0x0403:0x6010:no-such-board"),
        ("tangnano9k", "a.fs", "openFPGALoader --ftdi-serial no-such-board"),
    ] {
        bench.0.script("programmer", &format!("exec {programmer} \"$@\""));
        bench.pretend_to_build(board, file);
        let failure = bench.run("flash --memory sram").exits(4).says("could not reach the board");
        failure.says("cable").says("permission").says("/etc/udev/rules.d/").says("Zadig");
    }
}

#[test]
fn gen_builds_for_a_board_file_of_ones_own_and_flashes_it() {
    let bench = Bench::new();
    let scratch = &bench.0;
    let file = scratch.run("boards icebreaker").exits(0).stdout;
    let file =
        file.replace("\"icebreaker\"", "\"mine\"").replace("[\"flash\"]", "[\"flash\", \"sram\"]");
    scratch.write("my.toml", format!("\u{feff}{}", file.replace('\n', "\r\n")));
    let design = "--bits 2 --tdma --name beat --tick-hz 1000";
    let built = bench.run(&format!("gen --board my.toml {design} --flash --memory sram --json"));
    let built = built.exits(0).json();
    assert_eq!(built["board"]["seconds_per_round"], 0.001);
    assert_eq!(built["flashed"]["confirmed"], "configured");
    assert_eq!(bench.arguments().unwrap(), "-S ./beat.bin");
    crate::board::check_build(scratch, "build");
    assert!(scratch.read("build/beat_board.pcf").contains("set_io agreement_led_n 37\n"));

    bench.run("flash").exits(0);
    assert_eq!(bench.arguments().unwrap(), "./beat.bin");
    bench.run("flash --board icestick").exits(2).says("was built for mine, not for icestick");

    // After another design is written there, the bitstream would no longer match its report.
    scratch.run("gen --bits 3").exits(0);
    assert!(!scratch.path("build/beat.bin").exists());
    bench.run("flash").exits(2).says("was built without --board");
}
