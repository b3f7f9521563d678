//! A blueprint as one Verilog-2005 module.

use itertools::Itertools;

use super::blueprint::{Blueprint, Statement};
use super::{Expr, bits};

const LINE_LENGTH: usize = 100;

/// yosys and Vivado read `keep_hierarchy`, Vivado `dont_touch`, and Synplify `syn_hier`.
const ISOLATED: &str = r#"(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)"#;

/// Recoding a register as a state machine can destroy self-recovery, and merging it with an equal
/// one ties two nodes together. In order: yosys and Vivado, Synplify, and twice Quartus.
const UNTOUCHED: &str = r#"(* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)"#;

/// Lines of Verilog, wrapped at spaces.
#[derive(Default)]
struct Lines(String);

impl Lines {
    fn code(&mut self, depth: usize, text: &str) {
        self.wrapped(&"    ".repeat(depth), &"    ".repeat(depth + 1), text);
    }

    fn list(&mut self, depth: usize, text: &str) {
        self.wrapped(&"    ".repeat(depth), &"    ".repeat(depth), text);
    }

    fn comment(&mut self, depth: usize, text: &str) {
        let lead = "    ".repeat(depth) + "// ";
        text.lines().for_each(|line| self.wrapped(&lead, &lead, line));
    }

    fn blank(&mut self) {
        self.0.push('\n');
    }

    fn wrapped(&mut self, first_lead: &str, later_lead: &str, text: &str) {
        let mut line = first_lead.to_owned();
        for (position, word) in text.split(' ').enumerate() {
            if position > 0 && line.len() + word.len() > LINE_LENGTH {
                self.push(&std::mem::replace(&mut line, later_lead.to_owned()));
            }
            line.extend([word, " "]);
        }
        self.push(&line);
    }

    fn push(&mut self, line: &str) {
        self.0.extend([line.trim_end(), "\n"]);
    }
}

fn declaration(net: &Expr) -> String {
    match net.width() {
        1 => net.verilog(),
        width => format!("[{}:0] {}", width - 1, net.verilog()),
    }
}

impl Blueprint {
    /// This module alone, without those that it instantiates.
    pub(super) fn verilog(&self) -> String {
        let mut lines = Lines::default();
        lines.comment(0, &self.purpose);
        if self.isolated {
            lines.code(0, ISOLATED);
        }
        lines.code(0, &format!("module {} (", self.name));
        let clock = self.clocked.then(|| "input  wire clk".to_owned());
        let inputs = self.inputs.iter().map(|port| format!("input  wire {}", declaration(port)));
        let outputs = self.outputs.iter().map(|port| format!("output wire {}", declaration(port)));
        let ports = clock.into_iter().chain(inputs).chain(outputs).join(",\n");
        ports.lines().for_each(|port| lines.code(1, port));
        lines.code(0, ");");
        for (_, register) in &self.registers {
            lines.code(1, UNTOUCHED);
            lines.code(1, &format!("reg {};", declaration(register)));
        }
        for statement in &self.statements {
            write_statement(&mut lines, statement);
        }
        let unread = self.unread_bits();
        if !unread.is_empty() {
            lines.blank();
            lines
                .comment(1, "Bits that this module has no use for, named so that lint tools know.");
            lines.code(
                1,
                &format!(
                    "wire unused = &{{1'b0, {}}};",
                    unread.iter().map(Expr::verilog).join(", ")
                ),
            );
        }
        lines.code(0, "endmodule");
        lines.0
    }

    fn unread_bits(&self) -> Vec<Expr> {
        let mut read = vec![false; self.places()];
        let operands = self.statements.iter().flat_map(|statement| match statement {
            Statement::Comment(_) | Statement::Declare(_) => vec![],
            Statement::Wire { value, .. } => vec![value],
            Statement::Output { net, value } => vec![net, value],
            Statement::Lookup { keys, .. } => keys.iter().collect(),
            Statement::Instance { inputs, .. } => inputs.iter().collect(),
            Statement::Load { enable, value, .. } => vec![enable, value],
        });
        operands.for_each(|operand| operand.mark_reads(&mut read));
        let mut unread = Vec::new();
        for net in &self.nets {
            let mut low = 0;
            for run in read[net.net().place..][..net.width()].chunk_by(|a, b| a == b) {
                unread.extend((!run[0]).then(|| net.slice(low, run.len())));
                low += run.len();
            }
        }
        unread
    }
}

fn write_statement(lines: &mut Lines, statement: &Statement) {
    match statement {
        Statement::Comment(text) => {
            lines.blank();
            lines.comment(1, text);
        }
        Statement::Declare(net) => lines.code(1, &format!("wire {};", declaration(net))),
        Statement::Wire { net, value } => {
            lines.code(1, &format!("wire {} = {};", declaration(net), value.verilog()))
        }
        Statement::Output { net, value } => {
            lines.code(1, &format!("assign {} = {};", net.verilog(), value.verilog()))
        }
        Statement::Lookup { net, keys, rows } => write_lookup(lines, net, keys, rows),
        Statement::Instance { name, of, inputs, outputs } => {
            let ports = of.inputs.iter().chain(&of.outputs).zip(inputs.iter().chain(outputs));
            let ports =
                ports.map(|(port, value)| format!(".{}({})", port.verilog(), value.verilog()));
            let clock = of.clocked.then(|| ".clk(clk)".to_owned());
            lines.code(
                1,
                &format!("{} {name} ({});", of.name, clock.into_iter().chain(ports).join(", ")),
            );
        }
        Statement::Load { register, enable, value } => {
            let (register, enable, value) = (register.verilog(), enable.verilog(), value.verilog());
            lines.code(1, &format!("always @(posedge clk) if ({enable}) {register} <= {value};"));
        }
    }
}

/// A function and not an `always` block, which a simulator may not run until an input changes.
fn write_lookup(lines: &mut Lines, net: &Expr, keys: &[Expr], rows: &[u8]) {
    let key = Expr::concat(keys.iter().cloned());
    let function = format!("{}_of", net.verilog());
    let label = |row: usize| {
        let mut digits = bits::binary(&[row as u64], key.width());
        let mut boundary = key.width();
        for field in keys[..keys.len() - 1].iter().filter(|_| keys.len() < key.width()) {
            boundary -= field.width();
            digits.insert(boundary, '_');
        }
        format!("{}'b{digits}", key.width())
    };
    let by_result = (0..rows.len()).into_group_map_by(|&row| rows[row]);
    let rarest_first = by_result.into_iter().sorted_by_key(|(result, rows)| (rows.len(), *result));

    lines.code(
        1,
        &format!("function [{}:0] {function}(input [{}:0] key);", net.width() - 1, key.width() - 1),
    );
    // Left alone, yosys moves a large table into block RAM, together with its state register.
    lines.code(2, r#"(* rom_style = "logic" *)"#);
    lines.code(2, "case (key)");
    let mut groups = rarest_first.peekable();
    while let Some((result, rows)) = groups.next() {
        match groups.peek() {
            Some(_) => lines.list(3, &format!("{}:", rows.into_iter().map(label).join(", "))),
            None => lines.code(3, "default:"),
        }
        lines.code(4, &format!("{function} = {};", net.like(result.into()).verilog()));
    }
    lines.code(2, "endcase");
    lines.code(1, "endfunction");
    lines.code(1, &format!("wire {} = {function}({});", declaration(net), key.verilog()));
}
