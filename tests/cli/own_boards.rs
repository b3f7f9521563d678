//! Board files as users write them, built with the real tools.

use serde_json::Value;

use crate::support::{Finished, Scratch, finish, shared_cache};

const UP5K: &str =
    r#"family = "iCE40", device = "UP5K", package = "SG48", cells = 5280, clock_hz = 48_000_000"#;

fn write_board(scratch: &Scratch, fpga: &str, pins: &str) {
    scratch.write(
        "my.toml",
        format!("format = 1\nname = \"mine\"\nfpga = {{ {fpga} }}\npins = {{ {pins} }}\n"),
    );
}

/// Builds the smallest design, and gives what the report says of the board.
fn build(scratch: &Scratch, fpga: &str, pins: &str) -> (Finished, Value) {
    write_board(scratch, fpga, pins);
    let mut command = scratch.byzcount("gen --bits 1 --board my.toml --tick-hz 12500");
    let built = finish(command.env("BYZCOUNT_CACHE", shared_cache())).exits(0);
    let report: Value = serde_json::from_str(&scratch.read("build/report.json")).unwrap();
    assert!(scratch.path("build").join(report["bitstream"].as_str().unwrap()).is_file());
    (built, report["board"].clone())
}

#[test]
fn a_fast_clock_is_divided_and_the_rounds_keep_their_rate() {
    let scratch = Scratch::new();
    let (built, board) = build(&scratch, UP5K, "clock = 35, node_leds = [11], uart_tx = 9");
    built.says("divided by 4").says("no uart_rx").says("no agreement_led");
    assert_eq!(board["clock_hz"], 12_000_000);
    assert_eq!(board["seconds_per_round"], 1.0 / 12_500.0);
    let fmax = board["chips"][0]["fmax_mhz"].as_f64().unwrap();
    assert!((12.0..150.0).contains(&fmax), "{fmax} MHz is not the logic's");

    // A round is 3,840 cycles of the pin's clock.
    scratch.write(
        "bench.v",
        "module bench; reg clk = 0; integer ticks = 0; byzcount_board board (.clk(clk));
         always @(posedge board.tick) ticks = ticks + 1;
         initial begin repeat (2 * 40000) #1 clk = !clk; $display(\"%0d ticks\", ticks); end endmodule",
    );
    scratch
        .tool("iverilog", "-s bench -o bench bench.v build/byzcount.v build/byzcount_board.v")
        .exits(0);
    scratch.tool("vvp", "bench").exits(0).says("10 ticks");
}

#[test]
fn each_family_builds_on_its_own_oscillator() {
    let ecp5 = r#"family = "ecp5", device = "LFE5U-25F", package = "caBGA256", cells = 24288, clock_hz = 20_000_000"#;
    let gowin = r#"family = "gowin", device = "GW1NZ-LV1QN48C6/I5", series = "GW1NZ-1", cells = 1152, clock_hz = 25_000_000"#;
    for (fpga, more_pins, cell, hz) in [
        (UP5K, "", "ICESTORM_HFOSC", 12_000_000),
        (ecp5, r#", agreement_led = "T6", pulled_high = ["R7"]"#, "OSCG", 19_375_000),
        (gowin, ", agreement_led = 9", "OSCZ", 25_000_000),
    ] {
        let scratch = Scratch::new();
        let (built, board) = build(&scratch, fpga, &format!("clock = \"internal\"{more_pins}"));
        built.says("no crystal").says("no console");
        assert_eq!(board["clock_hz"], hz);
        assert!(
            scratch
                .read("build/byzcount-work/placed.json")
                .contains(&format!("\"type\": \"{cell}\""))
        );
        if cell == "OSCG" {
            assert!(scratch.read("build/byzcount-work/routed.config").contains("PULLMODE UP"));
        }
    }
}

#[test]
fn a_file_is_checked_without_any_tool() {
    let scratch = Scratch::new();
    let check = |pins: &str| {
        write_board(&scratch, UP5K, pins);
        finish(scratch.byzcount("boards my.toml").env("PATH", ""))
    };
    check("clock = 35").exits(0).says("nothing shows that the demo runs");
    scratch.run("console --simulate --board my.toml").exits(2).says("has no console");
    check("clock = 35, button = 1").exits(2).says("my.toml: button: up5k in sg48 has no I/O pin 1");
}
