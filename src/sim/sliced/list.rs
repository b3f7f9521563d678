//! Gates in the order in which they run, each with its places in memory.

use std::iter::repeat_n;

use super::functions::{KINDS, kind_of};

/// Only [`GateList::push`] adds a gate, so that `last_word` covers them all.
#[derive(Default)]
pub struct GateList {
    /// Each group's position in [`KINDS`], and its number of gates.
    groups: Vec<(usize, usize)>,
    /// The first word of a gate's three operands and of its result. Two share a number, since the
    /// loads are what a gate waits for.
    gates: Vec<[u64; 2]>,
    last_word: usize,
}

/// A gate of a [`GateList`], with the first word of each of its slots.
pub struct ListedGate {
    /// Gives 0 for three zeros.
    pub table: u8,
    pub operands: [usize; 3],
    pub result: usize,
}

impl GateList {
    pub fn push(&mut self, gate: ListedGate) {
        let (kind, [a, b, c]) = kind_of(gate.table, gate.operands);
        let words = [a, b, c, gate.result];
        self.last_word = words.into_iter().fold(self.last_word, usize::max);
        let [a, b, c, result] =
            words.map(|word| u64::from(u32::try_from(word).expect("a design is smaller")));
        self.gates.push([a << 32 | b, c << 32 | result]);
        match self.groups.last_mut() {
            Some((last, size)) if *last == kind => *size += 1,
            _ => self.groups.push((kind, 1)),
        }
    }

    pub fn groups(&self) -> &[(usize, usize)] {
        &self.groups
    }

    pub fn gates(&self) -> &[[u64; 2]] {
        &self.gates
    }

    pub fn listed(&self) -> impl Iterator<Item = ListedGate> {
        let tables = self.groups.iter().flat_map(|&(kind, size)| repeat_n(KINDS[kind], size));
        tables.zip(&self.gates).map(|(table, &[first, second])| ListedGate {
            table,
            operands: [first >> 32, first, second >> 32].map(|word| word as u32 as usize),
            result: second as u32 as usize,
        })
    }

    /// No operand or result starts later in memory.
    pub fn last_word(&self) -> usize {
        self.last_word
    }
}
