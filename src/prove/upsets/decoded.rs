//! The Verilog that `icebox_vlog` makes of a bitstream.
//!
//! After a flip it may have nets with two drivers or none, loops, and clocks that are data. yosys and
//! the simulators refuse those or spread `x` over the sound nodes too, so we read it ourselves.

use std::collections::HashMap;

use itertools::Itertools;

/// An expression over the nets, which have numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NetExpr {
    Constant(bool),
    Net(usize),
    /// If the first, then the second, else the third. The other operators come down to this.
    Choice(Box<[NetExpr; 3]>),
}

pub struct DecodedFlipFlop {
    /// Its output, as in [`output_segment`].
    pub segment: String,
    pub net: usize,
    pub clock: NetExpr,
    /// What it takes on a rising edge of `clock`, where `enable` is high.
    pub next: NetExpr,
    pub enable: NetExpr,
    /// While the first is high, it takes the second at once.
    pub reset: Option<(NetExpr, NetExpr)>,
}

#[derive(Default)]
pub struct DecodedVerilog {
    names: HashMap<String, usize>,
    /// The net on each port of a cell, by IceStorm's name for the port. Nets' own names change with
    /// every flip.
    pub segments: HashMap<String, usize>,
    pub assignments: Vec<(usize, NetExpr)>,
    pub flip_flops: Vec<DecodedFlipFlop>,
}

pub fn output_segment(x: u8, y: u8, slot: u8) -> String {
    format!("({x}, {y}, 'lutff_{slot}/out')")
}

impl NetExpr {
    /// In 64 runs at once.
    pub fn value(&self, nets: &[u64]) -> u64 {
        match self {
            Self::Constant(value) => u64::from(*value).wrapping_neg(),
            Self::Net(net) => nets[*net],
            Self::Choice(parts) => {
                let condition = parts[0].value(nets);
                condition & parts[1].value(nets) | !condition & parts[2].value(nets)
            }
        }
    }

    pub fn nets(&self) -> Vec<usize> {
        match self {
            Self::Constant(_) => Vec::new(),
            Self::Net(net) => vec![*net],
            Self::Choice(parts) => parts.iter().flat_map(Self::nets).collect(),
        }
    }

    fn choose(self, then: Self, otherwise: Self) -> Self {
        Self::Choice(Box::new([self, then, otherwise]))
    }

    fn inverted(self) -> Self {
        self.choose(Self::Constant(false), Self::Constant(true))
    }
}

impl DecodedVerilog {
    /// Fails with a line of a logic cell that it cannot read. Whatever else it cannot read, such as
    /// a pad's registers or a RAM, leaves nets without a driver.
    pub fn new(verilog: &str) -> Result<Self, &str> {
        let (mut decoded, mut declared) = (Self::default(), None);
        for line in verilog.lines() {
            let words = line.strip_prefix("wire ").or(line.strip_prefix("reg "));
            if let Some(name) = words.and_then(|rest| rest.split([' ', ';']).next()) {
                declared = Some(decoded.net(name));
            } else if line.starts_with("// (") {
                decoded.segments.extend(declared.map(|net| (line["// ".len()..].to_owned(), net)));
            } else if decoded.statement(line).is_none()
                && ["/* FF", "/* LUT", "/* CARRY"].iter().any(|mark| line.contains(mark))
            {
                return Err(line);
            }
        }
        Ok(decoded)
    }

    pub fn nets(&self) -> usize {
        self.names.len()
    }

    fn net(&mut self, name: &str) -> usize {
        let next = self.names.len();
        *self.names.entry(name.trim().to_owned()).or_insert(next)
    }

    fn statement(&mut self, line: &str) -> Option<()> {
        let (before, rest) = line.split_once("/*").unwrap_or((line, "*/"));
        let (comment, after) = rest.split_once("*/")?;
        let statement = format!("{before}{after}");
        let statement = statement.trim().strip_suffix(';')?;
        if let Some(assignment) = statement.strip_prefix("assign ") {
            let (target, value) = assignment.split_once('=')?;
            let assignment = (self.net(target), self.expression(value)?);
            self.assignments.push(assignment);
            return Some(());
        }
        let place = comment.trim().strip_prefix("FF")?.split_whitespace().map(str::parse);
        let (x, y, slot) = place.collect_tuple()?;
        let (events, body) = statement.strip_prefix("always @(")?.split_once(") ")?;
        let (edge, clock) = events.split(',').next()?.split_once(' ')?;
        let clock = self.expression(clock)?;
        let (reset, load) = match body.split_once("; else ") {
            Some((reset, load)) => (Some(self.guarded(reset)?), load),
            None => (None, body),
        };
        let (enable, net, next) = self.guarded(load)?;
        self.flip_flops.push(DecodedFlipFlop {
            segment: output_segment(x.ok()?, y.ok()?, slot.ok()?),
            net,
            clock: if edge == "negedge" { clock.inverted() } else { clock },
            next,
            enable,
            reset: reset.map(|(when, _, value)| (when, value)),
        });
        Some(())
    }

    /// `if (condition) net <= value`
    fn guarded(&mut self, text: &str) -> Option<(NetExpr, usize, NetExpr)> {
        let (condition, rest) = text.strip_prefix("if (")?.split_once(") ")?;
        let (target, value) = rest.split_once(" <= ")?;
        Some((self.expression(condition)?, self.net(target), self.expression(value)?))
    }

    fn expression(&mut self, text: &str) -> Option<NetExpr> {
        let spaced = text.replace('(', "( ").replace(')', " )").replace('!', "! ");
        let mut tokens = spaced.split_whitespace().rev().collect_vec();
        self.binary(&mut tokens).filter(|_| tokens.is_empty())
    }

    /// `tokens` has the next one last. `icebox_vlog` brackets whatever would need precedence.
    fn binary(&mut self, tokens: &mut Vec<&str>) -> Option<NetExpr> {
        let left = self.unary(tokens)?;
        let Some(operator) = tokens.pop_if(|token| ["&", "|", "?"].contains(token)) else {
            return Some(left);
        };
        let right = self.unary(tokens)?;
        Some(match operator {
            "&" => left.choose(right, NetExpr::Constant(false)),
            "|" => left.choose(NetExpr::Constant(true), right),
            _ => {
                tokens.pop_if(|token| *token == ":")?;
                left.choose(right, self.unary(tokens)?)
            }
        })
    }

    fn unary(&mut self, tokens: &mut Vec<&str>) -> Option<NetExpr> {
        match tokens.pop()? {
            "!" => self.unary(tokens).map(NetExpr::inverted),
            "(" => self.binary(tokens).filter(|_| tokens.pop() == Some(")")),
            "0" | "1'b0" => Some(NetExpr::Constant(false)),
            "1" | "1'b1" => Some(NetExpr::Constant(true)),
            name if name.starts_with(char::is_alphabetic) => Some(NetExpr::Net(self.net(name))),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn carries_luts_and_both_kinds_of_flip_flop_are_read() {
        let verilog = "wire a;\n// (1, 2, 'lutff_3/in_0')\nwire b;\nwire c;\n\
            assign d = /* CARRY  1  2  3 */ (a & b) | ((a | b) & c);\n\
            assign e = /* LUT    1  2  3 */ (a ? !b : (c ? 1'b0 : b));\n\
            /* FF  1  2  3 */ always @(negedge a) if (b) q <= c ? 1'b1 : e;\n\
            /* FF  1 12  4 */ always @(posedge a, posedge c) if (c) r <= 1'b1; else if (b) r <= a;\n";
        let decoded = DecodedVerilog::new(verilog).unwrap();
        let (a, b, c) = (0xAA, 0xCC, 0xF0);
        let value = |expression: &NetExpr| expression.value(&[a, b, c, 0, 0, 0, 0]) & 0xFF;
        assert_eq!(value(&decoded.assignments[0].1), a & b | a & c | b & c);
        assert_eq!(value(&decoded.assignments[1].1), a & !b | !a & b & !c);
        let [falling, reset] = &decoded.flip_flops[..] else { panic!("two flip-flops") };
        assert_eq!([&falling.clock, &falling.enable, &falling.next].map(value), [0x55, b, c]);
        assert_eq!((&*reset.segment, value(&reset.next)), ("(1, 12, 'lutff_4/out')", a));
        assert_eq!(reset.reset, Some((NetExpr::Net(2), NetExpr::Constant(true))));
        assert_eq!(decoded.segments["(1, 2, 'lutff_3/in_0')"], 0);
        assert!(DecodedVerilog::new("assign e = /* LUT 1 2 3 */ a ^ b;").is_err());
    }
}
