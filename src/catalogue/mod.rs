//! The tables that ship with the tool. `byzcount synth` found each, and the tests verify them all.

mod entries;

use crate::Result;
use crate::table::Table;

/// A table, and what can be known of it without parsing it.
#[derive(Debug)]
pub struct Entry {
    /// Its file is `catalogue/NAME.json`.
    pub name: &'static str,
    pub nodes: usize,
    pub faults: usize,
    pub states: usize,
    /// The exact stabilisation time.
    pub time: usize,
    pub cyclic: bool,
    /// LUT4 for each node of a one-bit counter, on average, under `synth_ice40 -nobram`.
    pub luts: f64,
    /// The command that finds it.
    pub command: &'static str,
    content: &'static str,
}

pub fn entries() -> &'static [Entry] {
    entries::ENTRIES
}

impl Entry {
    pub fn table(&self) -> Result<Table> {
        let (table, _) = Table::parse(self.content).map_err(|error| error.at(self.name))?;
        Ok(table)
    }
}
