use std::process::Command;

use super::{design, on_network, ring};
use crate::design::{Design, Request};
use crate::sim::testbench;

const OWN_FILE: &str = "`timescale 1ns / 1ps\n`default_nettype none\nmodule own; endmodule\n";

/// What a shell command prints beside `core.v`, `bench.v` and a user's `own.v`.
fn output_of(design: &Design, core: &str, command: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in
        [("core.v", core), ("bench.v", &testbench::verilog(design)), ("own.v", OWN_FILE)]
    {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let mut shell = Command::new("sh");
    let output = shell.args(["-c", &format!("({command}) 2>&1")]).current_dir(&folder).output();
    String::from_utf8_lossy(&output.unwrap().stdout).into_owned()
}

const ICARUS: &str = "iverilog -g2005 -o tb.vvp own.v bench.v core.v && vvp tb.vvp";

#[test]
fn the_testbench_checks_the_status_outputs() {
    let sparse = on_network(Request::default().bits(1).status(), &ring(8));
    assert!(output_of(&sparse, &sparse.verilog(), ICARUS).contains("PASS: "));

    let design = design(Request::default().counter("quick").bits(2).status());
    let core = design.verilog();
    assert!(output_of(&design, &core, ICARUS).contains("PASS: "));
    for (port, stuck) in [("suspect", "3'd0"), ("in_step", "1'b1"), ("in_step", "1'b0")] {
        let (before, rest) = core.split_once(&format!("assign {port} = ")).unwrap();
        let planted =
            format!("{before}assign {port} = {stuck};{}", rest.split_once(';').unwrap().1);
        let output = output_of(&design, &planted, ICARUS);
        assert!(output.contains(&format!("wrong {port}")), "{output}");
    }
}

#[test]
fn the_testbench_compiles_beside_a_timescale_and_under_the_names_of_its_own_parts() {
    let lint = |name: &str, files: &str| {
        format!("verilator --lint-only --timing --top-module {name}_tb {files}")
    };
    let orders = ["own.v bench.v core.v", "bench.v core.v own.v", "core.v own.v bench.v"];
    for (name, files) in ["whole", "check", "rx_0"].into_iter().zip(orders) {
        let design = design(Request::default().counter("quick").bits(1).status().name(name));
        let output =
            output_of(&design, &design.verilog(), &format!("{} && {ICARUS}", lint(name, files)));
        assert!(output.contains("PASS: "), "{name}: {output}");
    }
}
