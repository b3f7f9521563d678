//! Test support: runs a part in rust-hdl and its Verilog in Icarus, and compares them cycle by cycle.

use std::fmt::Write;
use std::fs;
use std::process::Command;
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
    /// Adds an instance of a module under the name `unit`.
    pub fn add(&mut self, unit: &str, of: &Arc<Blueprint>) {
        let out = &mut self.declarations;
        writeln!(out, "reg {unit}_clk = 0;").unwrap();
        for (port, width) in of.input_ports() {
            writeln!(out, "reg [{}:0] {unit}_{port};", width - 1).unwrap();
        }
        let inputs = of
            .is_clocked()
            .then_some("clk")
            .into_iter()
            .chain(of.input_ports().map(|(port, _)| port));
        let ports = inputs.map(|port| format!(".{port}({unit}_{port})")).join(", ");
        writeln!(out, "{} {unit} ({ports});", of.name()).unwrap();
    }

    pub fn set_state(&mut self, unit: &str, of: &Blueprint, part: &mut Part, state: &[u64]) {
        part.set_state(state);
        for register in of.registers() {
            let value = bits::get(state, register.offset, register.width);
            writeln!(self.script, "{unit}.{} = {}'d{value};", register.name, register.width)
                .unwrap();
        }
    }

    /// Clocks the part with the inputs that it has been given, and notes its outputs and flip-flops.
    pub fn cycle(&mut self, unit: &str, of: &Blueprint, part: &mut Part) {
        part.cycle();
        for ((port, width), bus) in of.input_ports().zip(&part.inputs) {
            writeln!(self.script, "{unit}_{port} = {width}'b{};", bits::binary(bus.value(), width))
                .unwrap();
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
        writeln!(self.script, "$display(\"{unit}.{net} %b\", {unit}.{net});").unwrap();
        self.expected.push(format!("{unit}.{net} {digits}"));
    }

    /// The first line on which Icarus, running `verilog`, differs from what rust-hdl did.
    pub fn first_difference(&self, verilog: &str) -> Option<String> {
        let folder = tempfile::tempdir().unwrap();
        let bench = format!(
            "module replay;\n{}initial begin\n{}end\nendmodule\n",
            self.declarations, self.script
        );
        fs::write(folder.path().join("all.v"), format!("{verilog}\n{bench}")).unwrap();
        let run = |program: &str, words: &[&str]| {
            let output = Command::new(program).args(words).current_dir(&folder).output();
            let output = output.unwrap_or_else(|cause| panic!("cannot run {program}: {cause}"));
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            String::from_utf8(output.stdout).unwrap()
        };
        run("iverilog", &["-g2005", "-s", "replay", "-o", "all.vvp", "all.v"]);
        let printed = run("vvp", &["all.vvp"]);
        assert!(!self.expected.is_empty());
        assert_eq!(printed.lines().count(), self.expected.len());
        let mut pairs = printed.lines().zip(&self.expected).enumerate();
        let (line, (icarus, rust_hdl)) =
            pairs.find(|(_, (icarus, rust_hdl))| icarus != rust_hdl)?;
        Some(format!("line {line}: Icarus has {icarus}, rust-hdl has {rust_hdl}"))
    }
}
