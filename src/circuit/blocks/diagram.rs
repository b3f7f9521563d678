//! A large lookup's Verilog, as a decision diagram.
//!
//! Where a `case` labels less than a fifth of its rows, yosys makes a comparator of each label, and
//! takes minutes over some thousands. The rows of a counter's table repeat so much that a few
//! hundred two-way choices say the same.

use std::collections::hash_map::Entry;

use foldhash::HashMap;
use itertools::Itertools;

use crate::circuit::lines::Lines;

/// A function of the key: one of the two constants, or a wire from then on.
type Choice = u32;

const CONSTANTS: Choice = 2;

#[derive(Default)]
struct Diagram {
    /// Each wire, by the key's bit that steers it and by its values for 0 and for 1.
    wires: HashMap<(u32, Choice, Choice), Choice>,
    lines: Lines,
}

/// Statements that drive the `width` bits of `value` with `rows[key]`.
pub fn decision_diagram(rows: &[u8], width: usize) -> String {
    let mut diagram = Diagram::default();
    let roots = (0..width as u32).rev().map(|bit| name(diagram.value_bit(rows, bit))).join(", ");
    let mut lines = diagram.lines;
    lines.code(0, &format!("assign value = {{{roots}}};"));
    lines.code(0, "wire unused = &{1'b0, key};");
    lines.into_text()
}

impl Diagram {
    /// Decides on the key's lowest bit last. The other way round takes up to 70% more LUTs.
    fn value_bit(&mut self, rows: &[u8], bit: u32) -> Choice {
        let leaves = rows.iter().map(|row| Choice::from(row.unbounded_shr(bit) & 1)).collect();
        let halve = |level: Vec<Choice>, key_bit| {
            level.chunks(2).map(|pair| self.choose(key_bit, pair[0], pair[1])).collect()
        };
        (0..rows.len().ilog2()).fold(leaves, halve)[0]
    }

    fn choose(&mut self, key_bit: u32, low: Choice, high: Choice) -> Choice {
        if low == high {
            return low;
        }
        let new = CONSTANTS + self.wires.len() as Choice;
        match self.wires.entry((key_bit, low, high)) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(place) => {
                let [wire, low, high] = [new, low, high].map(name);
                self.lines.code(0, &format!("wire {wire} = key[{key_bit}] ? {high} : {low};"));
                *place.insert(new)
            }
        }
    }
}

fn name(choice: Choice) -> String {
    match choice.checked_sub(CONSTANTS) {
        Some(wire) => format!("choice_{wire}"),
        None => format!("1'b{choice}"),
    }
}
