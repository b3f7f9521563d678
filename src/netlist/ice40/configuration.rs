//! A bitstream in IceStorm's text form, which has a grid of bits for each tile.

use std::collections::HashMap;
use std::fmt;

use crate::netlist::site::TileAt;

/// A bit in a tile's grid. IceStorm writes row 2, column 5 as `B2[5]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ConfigBit {
    pub row: u8,
    pub column: u8,
}

impl fmt::Display for ConfigBit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "B{}[{}]", self.row, self.column)
    }
}

pub struct Configuration {
    text: String,
    /// Where each row of each tile's grid starts in the text.
    rows: HashMap<TileAt, Vec<usize>>,
}

impl Configuration {
    pub fn new(text: String) -> Self {
        let mut rows: HashMap<TileAt, Vec<usize>> = HashMap::new();
        let (mut tile, mut start) = (None, 0);
        for line in text.split_inclusive('\n') {
            if line.starts_with('.') {
                let mut words = line.split_whitespace();
                let is_tile = words.next().is_some_and(|word| word.ends_with("_tile"));
                let mut number = || words.next()?.parse().ok();
                tile = number().zip(number()).filter(|_| is_tile).map(|(x, y)| TileAt { x, y });
            } else if let Some(tile) = tile {
                rows.entry(tile).or_default().push(start);
            }
            start += line.len();
        }
        Self { text, rows }
    }

    /// A bit that the file leaves out is clear.
    pub fn get(&self, tile: TileAt, bit: ConfigBit) -> bool {
        self.offset(tile, bit).is_some_and(|at| self.text.as_bytes().get(at) == Some(&b'1'))
    }

    /// The whole file with one bit flipped, if it has that bit.
    pub fn flipped(&self, tile: TileAt, bit: ConfigBit) -> Option<String> {
        let at = self.offset(tile, bit)?;
        let other = match self.text.get(at..=at)? {
            "0" => "1",
            "1" => "0",
            _ => return None,
        };
        Some([&self.text[..at], other, &self.text[at + 1..]].concat())
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    fn offset(&self, tile: TileAt, bit: ConfigBit) -> Option<usize> {
        Some(self.rows.get(&tile)?.get(usize::from(bit.row))? + usize::from(bit.column))
    }
}

/// The bits of configuration memory that a binary bitstream loads, apart from the contents of RAMs.
///
/// After the preamble come commands, whose first byte holds an opcode and a count of further bytes.
pub fn bits_loaded(bitstream: &[u8]) -> Option<usize> {
    const PREAMBLE: [u8; 4] = [0x7E, 0xAA, 0x99, 0x7E];
    let start = bitstream.windows(PREAMBLE.len()).position(|bytes| bytes == PREAMBLE)?;
    let mut rest = &bitstream[start + PREAMBLE.len()..];
    let (mut width, mut height, mut loaded) = (0, 0usize, 0);
    loop {
        let (command, after) = rest.split_first()?;
        let (payload, after) = after.split_at_checked(usize::from(command & 0xF))?;
        let payload = payload.iter().fold(0, |value: u16, &byte| value << 8 | u16::from(byte));
        rest = after;
        match (command >> 4, usize::from(payload)) {
            (6, last_column) => width = last_column + 1,
            (7, rows) => height = rows,
            // A bank of configuration, or of RAM.
            (0, bank @ (1 | 3)) => {
                loaded += if bank == 1 { width * height } else { 0 };
                rest = rest.get(width * height / 8..)?;
            }
            // Wake up.
            (0, 6) => return Some(loaded),
            _ => {}
        }
    }
}
