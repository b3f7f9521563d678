//! Records a part's run in rust-hdl as a testbench, so that a Verilog simulator can be held to it.

use std::fmt::Write;
use std::sync::Arc;

use itertools::Itertools;

use super::{Blueprint, Part, bits};

/// Records what some parts are given and what they answer, as a Verilog testbench.
#[derive(Default)]
pub struct Replay {
    declarations: String,
    script: String,
    expected: Vec<String>,
}

impl Replay {
    /// The testbench's module. No design has this name.
    pub const TOP: &str = "_replay";

    /// Adds an instance of a module under the name `unit`.
    pub fn add(&mut self, unit: &str, of: &Arc<Blueprint>) {
        let out = &mut self.declarations;
        let _ = writeln!(out, "reg {unit}_clk = 0;");
        for (port, width) in of.input_ports() {
            let _ = writeln!(out, "reg [{}:0] {unit}_{port};", width - 1);
        }
        let inputs = of
            .is_clocked()
            .then_some("clk")
            .into_iter()
            .chain(of.input_ports().map(|(port, _)| port));
        let ports = inputs.map(|port| format!(".{port}({unit}_{port})")).join(", ");
        let _ = writeln!(out, "{} {unit} ({ports});", of.name());
    }

    pub fn set_state(&mut self, unit: &str, of: &Blueprint, part: &mut Part, state: &[u64]) {
        part.set_state(state);
        for register in of.registers() {
            let value = bits::get(state, register.offset, register.width);
            let _ =
                writeln!(self.script, "{unit}.{} = {}'d{value};", register.name, register.width);
        }
    }

    /// Clocks the part with the inputs that it has been given, and notes its outputs and flip-flops.
    pub fn cycle(&mut self, unit: &str, of: &Blueprint, part: &mut Part) {
        part.cycle();
        for ((port, width), bus) in of.input_ports().zip(&part.inputs) {
            let _ = writeln!(
                self.script,
                "{unit}_{port} = {width}'b{};",
                bits::binary(bus.value(), width)
            );
        }
        writeln!(self.script, "#1 {unit}_clk = 1; #1 {unit}_clk = 0;").unwrap();
        for ((port, width), bus) in of.output_ports().zip(&part.outputs) {
            self.expect(unit, port, bits::binary(bus.value(), width));
        }
        let state_bits = of.registers().map(|register| register.offset + register.width).max();
        let mut state = vec![0; bits::words_for(state_bits.unwrap_or(0))];
        part.read_state(&mut state);
        for register in of.registers() {
            let value = bits::get(&state, register.offset, register.width);
            self.expect(unit, &register.name, bits::binary(&[value], register.width));
        }
    }

    fn expect(&mut self, unit: &str, net: &str, digits: String) {
        let _ = writeln!(self.script, "$display(\"{unit}.{net} %b\", {unit}.{net});");
        self.expected.push(format!("{unit}.{net} {digits}"));
    }

    pub fn testbench(&self) -> String {
        format!(
            "module {};\n{}initial begin\n{}end\nendmodule\n",
            Self::TOP,
            self.declarations,
            self.script
        )
    }

    /// The first line on which what the testbench `printed` differs from what rust-hdl did.
    pub fn difference_from(&self, printed: &str) -> Option<String> {
        let lines = printed.lines().chain(std::iter::repeat("nothing"));
        let mut pairs = lines.zip(&self.expected).enumerate();
        let (line, (icarus, rust_hdl)) =
            pairs.find(|(_, (icarus, rust_hdl))| icarus != rust_hdl)?;
        Some(format!("line {line}: Icarus has {icarus}, rust-hdl has {rust_hdl}"))
    }

    /// Runs the testbench on `verilog` in Icarus.
    #[cfg(test)]
    pub fn first_difference(&self, verilog: &str) -> Option<String> {
        assert!(!self.expected.is_empty());
        self.difference_from(&printed_by_icarus(&format!("{verilog}\n{}", self.testbench())))
    }
}

/// Simulates the module [`Replay::TOP`].
#[cfg(test)]
pub fn printed_by_icarus(verilog: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("all.v"), verilog).unwrap();
    let run = |program: &str, words: &[&str]| {
        let output = std::process::Command::new(program).args(words).current_dir(&folder).output();
        let output = output.unwrap_or_else(|cause| panic!("cannot run {program}: {cause}"));
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    run("iverilog", &["-g2005", "-s", Replay::TOP, "-o", "all.vvp", "all.v"]);
    run("vvp", &["all.vvp"])
}
