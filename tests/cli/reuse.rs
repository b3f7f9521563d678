//! The core in other people's designs and flows.

use std::path::PathBuf;

use crate::support::{Scratch, finish};

const FUSESOC: &str = "fusesoc==2.4.7";

/// Installs FuseSoC into the build folder on first use.
fn fusesoc(scratch: &Scratch) -> PathBuf {
    let environment = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(FUSESOC);
    let program = environment.join("bin/fusesoc");
    if !program.exists() {
        finish(scratch.command("python3").args(["-m", "venv"]).arg(&environment)).exits(0);
        finish(scratch.command(environment.join("bin/pip")).args([
            "install",
            "--quiet",
            "--no-compile",
            FUSESOC,
        ]))
        .exits(0);
    }
    program
}

#[test]
fn two_cores_live_in_one_fusesoc_design() {
    let scratch = Scratch::new();
    scratch.run("gen --name fast --bits 2 --out cores/fast").exits(0);
    scratch.run("gen --name slow --modulus 60 --out cores/slow").exits(0);
    scratch.write(
        "cores/both.v",
        "module both (input wire clk, output wire [7:0] a, output wire [23:0] b);
             fast one (.clk(clk), .tick(1'b1), .count(a));
             slow other (.clk(clk), .tick(a[0]), .count(b));
         endmodule\n",
    );
    scratch.write(
        "cores/both.core",
        "CAPI=2:
name: ::both:1
filesets:
  rtl: {files: [both.v], file_type: verilogSource, depend: ['byzcount:counters:fast', 'byzcount:counters:slow']}
targets:
  default: {filesets: [rtl], toplevel: both, flow: lint, flow_options: {tool: verilator}}\n",
    );
    let program = fusesoc(&scratch);
    let run = |words: &str| {
        let mut command = scratch.command(&program);
        for variable in ["XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"] {
            command.env(variable, scratch.path("home"));
        }
        finish(command.args(["--cores-root", "cores", "run"]).args(words.split(' ')))
    };
    run("both").exits(0);
    run("--target sim byzcount:counters:fast").exits(0).says("PASS");
    run("--target lint byzcount:counters:slow").exits(0);
}

#[test]
fn bash_completes_commands_and_flags() {
    let scratch = Scratch::new();
    scratch.write("completions.bash", scratch.run("completions bash").exits(0).stdout);
    let script = "source completions.bash; COMP_WORDS=(byzcount sim --adv); COMP_CWORD=2; \
                  _byzcount byzcount --adv sim; echo ${COMPREPLY[@]}";
    assert_eq!(
        finish(scratch.command("bash").args(["-c", script])).exits(0).stdout,
        "--adversary\n"
    );
}

#[test]
fn the_core_compiles_beside_any_file_and_leaves_the_directives_as_they_were() {
    let scratch = Scratch::new();
    scratch.run("gen --bits 2 --status").exits(0);
    let user = "module user (input wire clk, output wire [7:0] count, output wire [3:0] in_step, output wire [11:0] suspect);
                    byzcount core (.clk(clk), .tick(1'b1), .count(count), .in_step(in_step), .suspect(suspect));
                endmodule\n";
    for head in ["", "`timescale 1ns / 1ps\n`default_nettype none\n"] {
        scratch.write("user.v", format!("{head}{user}"));
        for files in ["user.v build/byzcount.v", "build/byzcount.v user.v"] {
            scratch
                .tool("verilator", &format!("--lint-only -Wall -Wno-DECLFILENAME {files}"))
                .exits(0);
            assert_eq!(scratch.tool("iverilog", &format!("-g2005 {files}")).exits(0).stderr, "");
        }
    }
    scratch.write("strict.v", "`default_nettype none\n");
    scratch.write("lax.v", "module lax (input wire a); assign undeclared = a; endmodule\n");
    assert_ne!(scratch.tool("iverilog", "strict.v build/byzcount.v lax.v").code, Some(0));
    scratch.tool("iverilog", "build/byzcount.v lax.v").exits(0);
}

#[test]
fn a_name_is_refused_or_compiles_in_every_tool() {
    let scratch = Scratch::new();
    let gen_as = |name: &str| scratch.run(&format!("gen --bits 1 --status --name {name}"));
    for name in ["node_0", "node_3", "bool", "wreal", "TOP", "process", "in_step", "wire", "count"]
    {
        gen_as(name).exits(2).says(name);
    }
    // Names that the core, its testbench or C++ use for something else.
    for name in ["chain", "tx_0", "check", "auto", "a__b_"] {
        gen_as(name).exits(0);
        let files = format!("build/{name}_tb.v build/{name}.v");
        scratch.tool("iverilog", &format!("-g2005 {files}")).exits(0);
        scratch.tool("vvp", "a.out").exits(0).says("PASS");
        scratch
            .tool("verilator", &format!("--lint-only --timing --top-module {name}_tb {files}"))
            .exits(0);
        scratch
            .write("read.ys", format!("read_verilog build/{name}.v; hierarchy -check -top {name}"));
        scratch.tool("yosys", "-q -s read.ys").exits(0);
    }
}
