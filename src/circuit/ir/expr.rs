//! The combinational primitives, each with its value and its Verilog side by side.
//!
//! The operands of an operator have one width, so Verilog's rules for widening never apply.
//! Operators work on at most 64 bits. Slices and concatenations may be wider.

use std::ops::{BitAnd, BitOr, BitXor, Not};
use std::sync::Arc;

use itertools::Itertools;

use crate::circuit::bits;

/// A named vector of a module.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Net {
    pub name: String,
    pub width: usize,
    /// Where a simulation keeps its bits. Always a multiple of 64.
    pub place: usize,
}

/// A value in a node's circuit: a vector of bits, and the logic that computes it.
///
/// `&`, `|`, `^` and `!` work bit by bit, on references. Nothing is ever widened in silence.
///
/// # Panics
///
/// Like an index out of range, a slip in the description of a circuit panics: operands of different
/// widths or of more than 64 bits, a width of zero, or a slice past the end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expr {
    width: usize,
    form: Arc<Form>,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Form {
    Constant(u64),
    Slice { net: Arc<Net>, low: usize },
    Concat(Vec<Expr>),
    Not(Expr),
    Binary(Operator, Expr, Expr),
    Choice { condition: Expr, yes: Expr, no: Expr },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    And,
    Or,
    Xor,
    Add,
    Equal,
    AtLeast,
}

impl Operator {
    fn apply(self, a: u64, b: u64) -> u64 {
        match self {
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::Add => a.wrapping_add(b),
            Self::Equal => (a == b).into(),
            Self::AtLeast => (a >= b).into(),
        }
    }

    fn symbol(self) -> &'static str {
        match self {
            Self::And => "&",
            Self::Or => "|",
            Self::Xor => "^",
            Self::Add => "+",
            Self::Equal => "==",
            Self::AtLeast => ">=",
        }
    }
}

impl Expr {
    fn new(width: usize, form: Form) -> Self {
        assert!(width > 0, "a value has at least one bit");
        Self { width, form: Arc::new(form) }
    }

    pub(super) fn whole(net: &Arc<Net>) -> Self {
        Self::new(net.width, Form::Slice { net: net.clone(), low: 0 })
    }

    /// The low `width` bits of `value`. Bits past the 64th are zero.
    pub fn constant(value: u64, width: usize) -> Self {
        Self::new(width, Form::Constant(value & bits::mask(width.min(64))))
    }

    /// Joins values, the least significant first.
    pub fn concat(parts: impl IntoIterator<Item = Expr>) -> Self {
        match parts.into_iter().exactly_one() {
            Ok(only) => only,
            Err(parts) => {
                let parts = parts.collect_vec();
                Self::new(parts.iter().map(Expr::width).sum(), Form::Concat(parts))
            }
        }
    }

    pub(super) fn form(&self) -> &Form {
        &self.form
    }

    /// The number of bits.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Some bits of a register, a message or a [wire](crate::counters::NodeBuilder::wire).
    ///
    /// # Panics
    ///
    /// On any other value, which Verilog cannot slice. Give it a name as a wire first.
    pub fn slice(&self, low: usize, width: usize) -> Self {
        let Form::Slice { net, low: base } = &*self.form else { panic!("only nets can be sliced") };
        assert!(low + width <= self.width, "slice past the end of {}", net.name);
        Self::new(width, Form::Slice { net: net.clone(), low: base + low })
    }

    /// A [`slice`](Self::slice) of one bit.
    pub fn bit(&self, index: usize) -> Self {
        self.slice(index, 1)
    }

    /// Pads with zeros at the top.
    pub fn widened(&self, width: usize) -> Self {
        let padding = (width > self.width).then(|| Self::constant(0, width - self.width));
        Self::concat([self.clone()].into_iter().chain(padding))
    }

    /// The sum, modulo 2^width.
    pub fn plus(&self, other: &Expr) -> Self {
        self.binary(Operator::Add, other, self.width)
    }

    /// One bit that says whether the two are equal.
    pub fn equals(&self, other: &Expr) -> Self {
        self.binary(Operator::Equal, other, 1)
    }

    /// One bit that says whether this has that value.
    pub fn is(&self, value: u64) -> Self {
        let fits = value <= bits::mask(self.width.min(64));
        if fits { self.equals(&self.like(value)) } else { Self::constant(0, 1) }
    }

    /// One bit that says whether this has that value or a greater one.
    pub fn at_least(&self, value: u64) -> Self {
        match value {
            // Lint tools flag a comparison that cannot fail.
            0 => Self::constant(1, 1),
            _ if value > bits::mask(self.width.min(64)) => Self::constant(0, 1),
            _ => self.binary(Operator::AtLeast, &self.like(value), 1),
        }
    }

    /// A constant of this value's width.
    pub fn like(&self, value: u64) -> Self {
        Self::constant(value, self.width)
    }

    /// `yes` while this bit is set, and `no` otherwise.
    pub fn choose(&self, yes: &Expr, no: &Expr) -> Self {
        assert!(self.width == 1 && yes.width == no.width && yes.width <= 64);
        Self::new(
            yes.width,
            Form::Choice { condition: self.clone(), yes: yes.clone(), no: no.clone() },
        )
    }

    fn binary(&self, operator: Operator, other: &Expr, width: usize) -> Self {
        assert!(self.width == other.width && self.width <= 64, "operands of {operator:?}");
        Self::new(width, Form::Binary(operator, self.clone(), other.clone()))
    }

    /// The value, given the bits of all nets. For at most 64 bits.
    pub(super) fn value(&self, nets: &[u64]) -> u64 {
        match &*self.form {
            Form::Constant(value) => *value,
            Form::Slice { net, low } => bits::get(nets, net.place + low, self.width),
            Form::Concat(parts) => parts
                .iter()
                .rfold(0u64, |high, part| high.unbounded_shl(part.width as u32) | part.value(nets)),
            Form::Not(operand) => !operand.value(nets) & bits::mask(self.width),
            Form::Binary(operator, a, b) => {
                operator.apply(a.value(nets), b.value(nets)) & bits::mask(self.width)
            }
            Form::Choice { condition, yes, no } => {
                if condition.value(nets) == 1 { yes } else { no }.value(nets)
            }
        }
    }

    /// Writes the value, of any width, to `target` from bit `offset` on.
    pub(super) fn store(&self, nets: &[u64], target: &mut [u64], mut offset: usize) {
        match &*self.form {
            _ if self.width <= 64 => bits::set(target, offset, self.width, self.value(nets)),
            Form::Slice { net, low } => {
                bits::copy(nets, net.place + low, target, offset, self.width)
            }
            Form::Concat(parts) => {
                for part in parts {
                    part.store(nets, target, offset);
                    offset += part.width;
                }
            }
            _ => {
                let mut words = vec![0; bits::words_for(self.width)];
                words[0] = self.value(nets);
                bits::copy(&words, 0, target, offset, self.width);
            }
        }
    }

    pub(super) fn verilog(&self) -> String {
        match &*self.form {
            Form::Constant(value) if self.width == 1 => format!("1'b{value}"),
            Form::Constant(value) => format!("{}'d{value}", self.width),
            Form::Slice { net, .. } if self.width == net.width => net.name.clone(),
            Form::Slice { net, low } if self.width == 1 => format!("{}[{low}]", net.name),
            Form::Slice { net, low } => format!("{}[{}:{low}]", net.name, low + self.width - 1),
            Form::Concat(parts) => {
                format!("{{{}}}", parts.iter().rev().map(Expr::verilog).join(", "))
            }
            // `~~x` is not Verilog.
            Form::Not(operand) if matches!(*operand.form, Form::Not(_)) => {
                format!("~({})", operand.verilog())
            }
            Form::Not(operand) => format!("~{}", operand.operand()),
            Form::Binary(operator, a, b) => {
                let chained = matches!(&*a.form, Form::Binary(inner, ..) if inner == operator);
                let left = if chained { a.verilog() } else { a.operand() };
                format!("{left} {} {}", operator.symbol(), b.operand())
            }
            Form::Choice { condition, yes, no } => {
                let chained = matches!(*no.form, Form::Choice { .. });
                let rest = if chained { no.verilog() } else { no.operand() };
                format!("{} ? {} : {rest}", condition.operand(), yes.operand())
            }
        }
    }

    fn operand(&self) -> String {
        match &*self.form {
            Form::Binary(..) | Form::Choice { .. } => format!("({})", self.verilog()),
            _ => self.verilog(),
        }
    }

    /// The net that this is all of.
    pub(super) fn net(&self) -> &Arc<Net> {
        match &*self.form {
            Form::Slice { net, .. } if net.width == self.width => net,
            _ => panic!("not a whole net: {}", self.verilog()),
        }
    }

    /// Marks the place of every bit that this reads.
    pub(super) fn mark_reads(&self, read: &mut [bool]) {
        let operands: Vec<&Expr> = match &*self.form {
            Form::Constant(_) => return,
            Form::Slice { net, low } => return read[net.place + low..][..self.width].fill(true),
            Form::Concat(parts) => parts.iter().collect(),
            Form::Not(operand) => vec![operand],
            Form::Binary(_, a, b) => vec![a, b],
            Form::Choice { condition, yes, no } => vec![condition, yes, no],
        };
        operands.into_iter().for_each(|operand| operand.mark_reads(read));
    }
}

impl Not for &Expr {
    type Output = Expr;

    fn not(self) -> Expr {
        assert!(self.width <= 64);
        Expr::new(self.width, Form::Not(self.clone()))
    }
}

macro_rules! bitwise {
    ($($trait:ident $method:ident $operator:ident),*) => {$(
        impl $trait<&Expr> for &Expr {
            type Output = Expr;

            fn $method(self, other: &Expr) -> Expr {
                self.binary(Operator::$operator, other, self.width)
            }
        }

        impl $trait<&Expr> for Expr {
            type Output = Expr;

            fn $method(self, other: &Expr) -> Expr {
                (&self).$method(other)
            }
        }
    )*};
}

bitwise!(BitAnd bitand And, BitOr bitor Or, BitXor bitxor Xor);
