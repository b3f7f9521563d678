//! A blueprint as one Verilog-2005 module.

use itertools::Itertools;

use super::blueprint::{Blueprint, Statement};
use super::expr::Expr;
use crate::circuit::blocks::{UNTOUCHED, verilog_of};
use crate::circuit::lines::Lines;

/// yosys and Vivado read `keep_hierarchy`, Vivado `dont_touch`, and Synplify `syn_hier`.
const ISOLATED: &str = r#"(* keep_hierarchy = "yes", dont_touch = "true", syn_hier = "hard" *)"#;

fn declaration(net: &Expr) -> String {
    match net.width() {
        1 => net.verilog(),
        width => format!("[{}:0] {}", width - 1, net.verilog()),
    }
}

impl Blueprint {
    /// This module alone, without those that it instantiates.
    pub fn verilog(&self) -> String {
        let mut lines = Lines::default();
        lines.comment(0, &self.purpose);
        if let Some(native) = &self.native {
            return lines.into_text() + &verilog_of(native.block().as_ref(), &self.name);
        }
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
        for stored in self.registers.iter().filter(|stored| stored.inside.is_none()) {
            lines.code(1, UNTOUCHED);
            lines.code(1, &format!("reg {};", declaration(&stored.net)));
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
        lines.into_text()
    }

    fn unread_bits(&self) -> Vec<Expr> {
        let mut read = vec![false; self.places()];
        let operands = self.statements.iter().flat_map(|statement| match statement {
            Statement::Comment(_) | Statement::Declare(_) => vec![],
            Statement::Wire { value, .. } => vec![value],
            Statement::Output { net, value } => vec![net, value],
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
        Statement::Wire { kept: false, net, value } => {
            lines.code(1, &format!("wire {} = {};", declaration(net), value.verilog()))
        }
        // Icarus Verilog takes no attribute on a declaration that also assigns.
        Statement::Wire { kept: true, net, value } => {
            lines.code(1, &format!("(* keep *) wire {};", declaration(net)));
            lines.code(1, &format!("assign {} = {};", net.verilog(), value.verilog()));
        }
        Statement::Output { net, value } => {
            lines.code(1, &format!("assign {} = {};", net.verilog(), value.verilog()))
        }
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
            let always = *enable == Expr::constant(1, 1);
            let condition =
                if always { String::new() } else { format!("if ({}) ", enable.verilog()) };
            let (register, value) = (register.verilog(), value.verilog());
            lines.code(1, &format!("always @(posedge clk) {condition}{register} <= {value};"));
        }
    }
}
