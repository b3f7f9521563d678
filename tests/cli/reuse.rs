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
