//! Reads `chipdb-*.txt`, whose own header describes the format.
//!
//! Every build reads up to two million lines of it, nearly all the choices of multiplexers. So those
//! are scanned byte by byte, which is quick in an unoptimised build too.

use std::fs;
use std::path::Path;

use itertools::Itertools;

use super::configuration::ConfigBit;
use super::database::{ChipDatabase, Multiplexer, TileGrid};
use super::wire::{ChipWire, WireRole};
use crate::netlist::site::TileAt;
use crate::{Error, Result};

impl ChipDatabase {
    pub fn read(path: &Path) -> Result<Self> {
        let text = fs::read_to_string(path).map_err(|cause| Error::io("read", path, cause))?;
        let mut reader = DatabaseReader { text: &text, at: 0, database: Self::default() };
        match reader.all() {
            Some(()) => Ok(reader.database),
            None => {
                let line = text.bytes().take(reader.at).filter(|&byte| byte == b'\n').count() + 1;
                Err(Error::tool("is not a whole IceStorm chip database")
                    .at(format!("{}:{line}", path.display())))
            }
        }
    }
}

struct DatabaseReader<'a> {
    text: &'a str,
    at: usize,
    database: ChipDatabase,
}

impl<'a> DatabaseReader<'a> {
    fn all(&mut self) -> Option<()> {
        let mut declared = None;
        while self.at < self.text.len() {
            match self.word() {
                ".buffer" | ".routing" => self.multiplexer()?,
                ".net" => self.wire()?,
                ".device" => declared = self.line().split_whitespace().nth(3)?.parse().ok(),
                section if section.starts_with('.') => self.table(&section[1..])?,
                _ => drop(self.line()),
            }
        }
        // Multiplexers come last, tile by tile, so a file that was cut short lacks those of some tile.
        let ChipDatabase { wires, multiplexers, tiles, .. } = &self.database;
        let served = multiplexers.iter().map(|multiplexer| multiplexer.tile).dedup().unique();
        (declared == Some(wires.len()) && served.count() == tiles.len()).then_some(())
    }

    fn multiplexer(&mut self) -> Option<()> {
        let (tile, target) = (self.tile()?, self.wire_number()?);
        let (first_bit, first_choice) = (self.database.bits.len(), self.database.choices.len());
        while self.next_byte() == b'B' {
            let bit = self.bit()?;
            self.database.bits.push(bit);
        }
        self.at += 1;
        let bytes = self.text.as_bytes();
        let width = self.database.bits.len() - first_bit;
        while width <= 8 && self.at + width < bytes.len() && matches!(bytes[self.at], b'0' | b'1') {
            let (mut pattern, mut place) = (0, 0);
            while place < width {
                pattern |= (bytes[self.at + place] & 1) << place;
                place += 1;
            }
            self.at += width + 1;
            let source = self.wire_number()?;
            self.database.choices.push((pattern, source));
            self.at += 1;
        }
        let bits = first_bit..self.database.bits.len();
        let choices = first_choice..self.database.choices.len();
        self.database.multiplexers.push(Multiplexer { tile, target, bits, choices });
        Some(())
    }

    fn wire(&mut self) -> Option<()> {
        let id = self.number().filter(|&id| id == self.database.wires.len())?;
        self.line();
        let mut names = Vec::new();
        while self.next_byte().is_ascii_digit() {
            names.push((self.tile()?, self.word()));
            self.at += 1;
        }
        let wire = ChipWire::new(&names)?;
        match wire.role {
            WireRole::ShortSpan | WireRole::LongSpan | WireRole::Local => {}
            WireRole::Global(number) => drop(self.database.globals.insert(number, id)),
            port => drop(self.database.ports.insert((wire.tile, port), id)),
        }
        self.database.wires.push(wire);
        Some(())
    }

    /// Any of the short sections.
    fn table(&mut self, section: &str) -> Option<()> {
        if let Some(kind) = section.strip_suffix("_tile") {
            let tile = self.tile()?;
            self.database.tiles.insert(tile, kind.to_owned());
        } else if let Some(kind) = section.strip_suffix("_tile_bits") {
            let TileAt { x: columns, y: rows } = self.tile()?;
            self.line();
            let mut functions = Vec::new();
            while self.next_byte().is_ascii_alphabetic() {
                let (name, mut bits) = (self.word().to_owned(), Vec::new());
                while self.next_byte() == b'B' {
                    bits.push(self.bit()?);
                }
                functions.push((name, bits));
                self.line();
            }
            self.database.kinds.insert(kind.to_owned(), TileGrid { columns, rows, functions });
            return Some(());
        }
        self.line();
        while matches!(section, "gbufin" | "colbuf" | "ieren") && self.next_byte().is_ascii_digit()
        {
            let first = self.tile()?;
            if section == "gbufin" {
                let network = self.number()?.try_into().ok()?;
                self.database.global_inputs.insert(first, network);
            } else if section == "colbuf" {
                let served = self.tile()?;
                self.database.column_buffers.insert(served, first);
            } else {
                let holder = self.number().and_then(|_pad| self.tile())?;
                self.database.pad_controls.push((first, holder));
            }
            self.line();
        }
        Some(())
    }

    fn bit(&mut self) -> Option<ConfigBit> {
        self.at += "B".len();
        let row = self.number()?.try_into().ok()?;
        self.at += "[".len();
        let column = self.number()?.try_into().ok()?;
        self.at += "]".len();
        self.skip_space();
        Some(ConfigBit { row, column })
    }

    fn tile(&mut self) -> Option<TileAt> {
        Some(TileAt { x: self.number()?.try_into().ok()?, y: self.number()?.try_into().ok()? })
    }

    fn wire_number(&mut self) -> Option<usize> {
        self.number().filter(|&wire| wire < self.database.wires.len())
    }

    fn number(&mut self) -> Option<usize> {
        let (bytes, start) = (self.text.as_bytes(), self.at);
        let mut number = 0;
        while self.at < bytes.len() && self.at < start + 9 && bytes[self.at].is_ascii_digit() {
            number = 10 * number + (bytes[self.at] - b'0') as usize;
            self.at += 1;
        }
        let found = self.at > start;
        self.skip_space();
        found.then_some(number)
    }

    fn word(&mut self) -> &'a str {
        let (bytes, start) = (self.text.as_bytes(), self.at);
        while self.at < bytes.len() && bytes[self.at] > b' ' {
            self.at += 1;
        }
        let word = self.text.get(start..self.at).unwrap_or_default();
        self.skip_space();
        word
    }

    /// The rest of this line. Goes on to the next.
    fn line(&mut self) -> &'a str {
        let (bytes, start) = (self.text.as_bytes(), self.at);
        while self.at < bytes.len() && bytes[self.at] != b'\n' {
            self.at += 1;
        }
        self.at += 1;
        self.text.get(start..self.at - 1).unwrap_or_default()
    }

    fn skip_space(&mut self) {
        while matches!(self.next_byte(), b' ' | b'\r') {
            self.at += 1;
        }
    }

    fn next_byte(&self) -> u8 {
        let bytes = self.text.as_bytes();
        if self.at < bytes.len() { bytes[self.at] } else { b'\n' }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::netlist::ice40::{Die, NO_DATABASE};

    #[test]
    fn a_database_that_is_cut_short_or_spoilt_is_refused() {
        let whole = Die::of("lp384").unwrap().database_file().expect(NO_DATABASE);
        assert!(ChipDatabase::read(&whole).is_ok());
        let text = fs::read_to_string(whole).unwrap();
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("chipdb.txt");
        let spoilt = text.replacen("\n.net 5\n", "\n.net five\n", 1);
        for bad in ["", "é\n.buffer é", &text[..text.len() / 10], &text[..text.len() / 2], &spoilt]
        {
            fs::write(&path, bad).unwrap();
            let error = ChipDatabase::read(&path).err().expect("a refusal");
            assert!(error.message().contains("not a whole IceStorm chip database"));
        }
    }
}
