//! A table as logic.

use std::sync::Arc;

use itertools::Itertools;
use rust_hdl::prelude::*;

use super::diagram::decision_diagram;
use crate::circuit::bits;
use crate::circuit::codes::{code_bits, state_of};
use crate::circuit::lines::Lines;
use crate::table::Table;
use crate::{Error, Result, limits};

/// Up to here a `case` is easier to read than a diagram, and takes about as many LUTs.
const MOST_ROWS_OF_A_CASE: usize = 1 << 10;

/// A table with a key of `K` bits and values of `W` bits.
///
/// Unlike rust-hdl's `ROM` it has a row for every key, so no input is left as a don't-care, and it
/// stays out of block RAM.
#[derive(LogicBlock)]
pub struct Lookup<const K: usize, const W: usize> {
    /// The number of a row.
    pub key: Signal<In, Bits<K>>,
    /// What that row holds.
    pub value: Signal<Out, Bits<W>>,
    _rows: Arc<[u8]>,
}

impl<const K: usize, const W: usize> Lookup<K, W> {
    /// A table of these rows. If there are fewer than 2^`K`, the key's upper bits are ignored.
    ///
    /// # Errors
    ///
    /// Unless the number of rows is a power of two from 2 to 2^`K`, and each fits `W` bits. `K` and
    /// `W` are at most 64.
    pub fn new(rows: &[u8]) -> Result<Self> {
        if K > 64 || !(1..=64).contains(&W) {
            return Err(Error::input("a lookup's key and values have 1 to 64 bits"));
        }
        if rows.len() < 2 || !rows.len().is_power_of_two() || rows.len().ilog2() as usize > K {
            return Err(Error::input(format!(
                "a lookup has a power of two from 2 to 2^{K} of rows, and {} is none",
                rows.len()
            )));
        }
        match rows.iter().position(|&value| u64::from(value) > bits::mask(W)) {
            Some(row) => Err(Error::input(format!("row {row} does not fit {W} bits"))),
            None => Ok(Self::of_rows(rows.into())),
        }
    }

    /// The next state of one node of a 2-counter. The key has the state of node k at bit k · `W`.
    ///
    /// # Errors
    ///
    /// If there is no such node, if `W` is not the width of a state or `K` that of all states, or
    /// if `K` is past 20.
    pub fn of_table(table: &Table, node: usize) -> Result<Self> {
        let (nodes, width) = (table.nodes(), code_bits(table.states()));
        let cause = if node >= nodes {
            format!("there is no node {node} among {nodes}")
        } else if nodes * width > limits::LOOKUP_INPUTS {
            format!(
                "the key would have {} bits, and the limit is {}",
                nodes * width,
                limits::LOOKUP_INPUTS
            )
        } else if (K, W) != (nodes * width, width) {
            format!("this table needs a Lookup<{}, {width}>, not <{K}, {W}>", nodes * width)
        } else {
            let next = |key: u64| {
                let state = |sender| state_of(table, bits::get(&[key], sender * W, W));
                table.next_state(node, &(0..nodes).map(state).collect_vec())
            };
            return Ok(Self::of_rows((0..1 << K).map(next).collect()));
        };
        Err(Error::input(cause))
    }

    pub(crate) fn of_rows(rows: Arc<[u8]>) -> Self {
        Self { key: Signal::default(), value: Signal::default(), _rows: rows }
    }

    /// Another block with the same rows. A clone would share this one's signals in a waveform.
    pub(super) fn twin(&self) -> Self {
        Self::of_rows(self._rows.clone())
    }
}

// The rows are data, which `#[hdl_gen]` cannot read, so this is written twice, like rust-hdl's `ROM`.
impl<const K: usize, const W: usize> Logic for Lookup<K, W> {
    fn update(&mut self) {
        let row = self.key.val().to_u64() as usize & (self._rows.len() - 1);
        self.value.next = bits(self._rows[row].into());
    }

    fn connect(&mut self) {
        self.value.connect();
    }

    fn hdl(&self) -> Verilog {
        let code = match self._rows.len() {
            ..=MOST_ROWS_OF_A_CASE => case_function(&self._rows, K, W),
            _ => decision_diagram(&self._rows, W),
        };
        Verilog::Wrapper(Wrapper { code, cores: String::new() })
    }
}

/// A function and not an `always` block, which a simulator may not run until an input changes.
fn case_function(rows: &[u8], key_bits: usize, width: usize) -> String {
    let used = rows.len().ilog2() as usize;
    let label = |row: usize| format!("{used}'b{}", bits::binary(&[row as u64], used));
    let by_value = (0..rows.len()).into_group_map_by(|&row| rows[row]);
    let rarest_first = by_value.into_iter().sorted_by_key(|(value, rows)| (rows.len(), *value));

    let mut lines = Lines::default();
    lines.code(0, &format!("function [{}:0] value_of(input [{}:0] row);", width - 1, used - 1));
    // Left alone, yosys moves a large table into block RAM, together with its state register.
    lines.code(1, r#"(* rom_style = "logic" *)"#);
    lines.code(1, "case (row)");
    let mut groups = rarest_first.peekable();
    while let Some((value, rows)) = groups.next() {
        match groups.peek() {
            Some(_) => lines.list(2, &format!("{}:", rows.into_iter().map(label).join(", "))),
            None => lines.code(2, "default:"),
        }
        lines.code(3, &format!("value_of = {width}'d{value};"));
    }
    lines.code(1, "endcase");
    lines.code(0, "endfunction");
    if used == key_bits {
        lines.code(0, "assign value = value_of(key);");
    } else {
        lines.code(0, &format!("assign value = value_of(key[{}:0]);", used - 1));
        lines.code(0, &format!("wire unused = &{{1'b0, key[{}:{used}]}};", key_bits - 1));
    }
    lines.into_text()
}
