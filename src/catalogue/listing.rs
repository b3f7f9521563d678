//! All tables of the catalogue, and looking one up.

use std::sync::LazyLock;

use super::entry::{Entry, IndexRow};
use crate::{Error, Result};

/// The name and the content of each `catalogue/NAME.json`, as `build.rs` lists them.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/catalogue.rs"));

const INDEX: &str = include_str!("../../catalogue/index.csv");

/// All tables: those of earlier releases first, and then by faults, nodes and states.
pub fn entries() -> &'static [Entry] {
    static ENTRIES: LazyLock<Vec<Entry>> =
        LazyLock::new(|| list(FILES, INDEX).expect("the catalogue that was built in is sound"));
    &ENTRIES
}

/// The tables that serve so many fully linked nodes, of which so many may be faulty. A table for
/// fewer nodes does too: the other nodes follow it, which costs no round.
pub fn serving(nodes: usize, faults: usize) -> impl Iterator<Item = &'static Entry> {
    entries().iter().filter(move |entry| entry.nodes <= nodes && entry.faults >= faults)
}

/// The table of this name.
pub fn find(name: &str) -> Result<&'static Entry> {
    entries().iter().find(|entry| entry.name == name).ok_or_else(|| {
        let nearest = entries().iter().min_by_key(|entry| strsim::levenshtein(entry.name, name));
        let hint =
            nearest.map_or(String::new(), |entry| format!("the nearest is {}; ", entry.name));
        Error::input(format!("the catalogue has no table named {name:?}"))
            .with_help(format!("{hint}`byzcount catalogue` lists them all"))
    })
}

pub(super) fn list(files: &[(&'static str, &'static str)], index: &str) -> Result<Vec<Entry>> {
    let broken = |cause: String| Error::bug(cause).at("catalogue/index.csv");
    let rows = csv::Reader::from_reader(index.as_bytes()).into_deserialize();
    let rows: Vec<IndexRow> =
        rows.collect::<csv::Result<_>>().map_err(|cause| broken(cause.to_string()))?;
    if let Some(row) = rows.iter().find(|row| files.iter().all(|(name, _)| *name != row.name)) {
        return Err(broken(format!("{} has no file", row.name)));
    }
    let entry = |&(name, content): &(&'static str, &'static str)| {
        Entry::new(name, content, rows.iter().find(|row| row.name == name))
    };
    let mut entries = files.iter().map(entry).collect::<Result<Vec<_>>>()?;
    entries.sort_by_key(|entry| (entry.since, entry.faults, entry.nodes, entry.states, entry.time));
    Ok(entries)
}
