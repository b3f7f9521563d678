//! The tables that ship with the tool. `byzcount synth` found each, and the tests verify them all.

mod entries;

use crate::Result;
use crate::table::Table;

/// A table, and what can be known of it without parsing it.
#[derive(Debug)]
pub(crate) struct Entry {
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
    /// The first release that had it. What a release chose for a request fixes that request's ports.
    pub since: u32,
    content: &'static str,
}

pub(crate) fn entries() -> &'static [Entry] {
    entries::ENTRIES
}

impl Entry {
    pub fn table(&self) -> Result<Table> {
        let (table, _) = Table::parse(self.content).map_err(|error| error.at(self.name))?;
        Ok(table)
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::table::Claims;
    use crate::verify::verify;

    #[test]
    fn every_table_is_correct_and_as_listed() {
        for entry in entries() {
            let (table, claims) = Table::parse(entry.content).unwrap();
            let time = verify(&table, entry.faults, None).unwrap().worst();
            let (nodes, states, cyclic) = (table.nodes(), table.states(), table.is_cyclic());
            assert_eq!(
                (nodes, states, time, cyclic),
                (entry.nodes, entry.states, entry.time, entry.cyclic)
            );
            let class = if cyclic { "-cyclic" } else { "" };
            assert_eq!(entry.name, format!("n{nodes}-f{}-s{states}-t{time}{class}", entry.faults));
            let command = Some(entry.command.into());
            assert_eq!(claims, Claims { faults: Some(entry.faults), time: Some(time), command });
        }
    }

    #[test]
    fn every_file_is_listed() {
        let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/catalogue")).unwrap();
        let files = files.map(|file| file.unwrap().file_name().into_string().unwrap());
        let listed = entries().iter().map(|entry| format!("{}.json", entry.name));
        assert_eq!(files.sorted().collect_vec(), listed.sorted().collect_vec());
    }
}
