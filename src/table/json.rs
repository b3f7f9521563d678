//! Our own format, described in `docs/tables.md`. It spends one digit on an entry, and leaves out
//! the entries that a symmetry implies.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::symmetry::seen_from;
use super::{Claims, Space, Table};
use crate::{Error, Result};

const FORMAT: u64 = 1;

/// Stands for an entry that cannot occur: no node of the block is in that state in that view.
const IMPOSSIBLE: u8 = b'-';

/// Read first, because a later version may have other keys.
#[derive(Deserialize)]
struct TableVersion {
    format: u64,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredTable {
    format: u64,
    nodes: usize,
    states: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    faults: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    time: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    command: Option<String>,
    /// Absent when each node is a block.
    #[serde(skip_serializing_if = "Option::is_none")]
    blocks: Option<Vec<usize>>,
    #[serde(default)]
    rotate: bool,
    /// For each block, one string for each own state, or a single one for them all.
    next: Vec<Vec<String>>,
}

pub fn render(table: &Table, claims: &Claims) -> String {
    let rotate = table.blocks().len() > 1 && table.blocks_rotate();
    let stored_blocks = if rotate { 1 } else { table.blocks().len() };
    let stored = StoredTable {
        format: FORMAT,
        nodes: table.nodes(),
        states: table.states(),
        faults: claims.faults,
        time: claims.time,
        command: claims.command.clone(),
        blocks: (!table.is_explicit()).then(|| table.blocks().to_vec()),
        rotate,
        next: (0..stored_blocks).map(|block| column(table, block)).collect(),
    };
    serde_json::to_string_pretty(&stored).expect("numbers and strings serialise") + "\n"
}

fn column(table: &Table, block: usize) -> Vec<String> {
    let views = 0..table.views().len();
    let digit = |view, own| char::from(b'0' + table.entry(block, view, own));
    let common = |view| table.own_states(block, view).map(|own| digit(view, own)).all_equal_value();
    if let Ok(whatever_own) = views.clone().map(common).collect() {
        return vec![whatever_own];
    }
    let mark = |view, own: u8| match table.views().tally_in(view, block)[usize::from(own)] {
        0 => char::from(IMPOSSIBLE),
        _ => digit(view, own),
    };
    (0..table.states() as u8)
        .map(|own| views.clone().map(|view| mark(view, own)).collect())
        .collect()
}

pub fn parse(content: &str) -> Result<(Table, Claims)> {
    let malformed = |cause: serde_json::Error| {
        Error::input(format!("not a table in JSON: {cause}")).caused_by(cause)
    };
    let TableVersion { format } = serde_json::from_str(content).map_err(malformed)?;
    if format != FORMAT {
        return Err(Error::input(format!("format {format} is unknown: this is format {FORMAT}"))
            .with_help("a newer byzcount may read it"));
    }
    let stored: StoredTable = serde_json::from_str(content).map_err(malformed)?;
    let blocks = stored.checked_blocks()?;
    let views = Space::new(&blocks, stored.states);
    for (block, column) in stored.next.iter().enumerate() {
        check_column(&views, block, column)?;
    }
    let table = Table::from_fn(&blocks, stored.states, |views, block, view, own| {
        let (block, view) =
            if stored.rotate { (0, seen_from(views, block, view)) } else { (block, view) };
        let column = &stored.next[block];
        column[usize::from(own) % column.len()].as_bytes()[view] - b'0'
    })?;
    Ok((table, Claims { faults: stored.faults, time: stored.time, command: stored.command }))
}

impl StoredTable {
    fn checked_blocks(&self) -> Result<Vec<usize>> {
        Table::check_nodes(self.nodes)?;
        let blocks = self.blocks.clone().unwrap_or_else(|| vec![1; self.nodes]);
        Table::check_shape(&blocks, self.states)?;
        let in_blocks: usize = blocks.iter().sum();
        let columns = if self.rotate { 1 } else { blocks.len() };
        let cause = if in_blocks != self.nodes {
            format!("\"nodes\" is {}, but \"blocks\" adds up to {in_blocks}", self.nodes)
        } else if self.rotate && !blocks.iter().all_equal() {
            format!("\"rotate\" needs blocks of one size, but \"blocks\" is {blocks:?}")
        } else if self.next.len() != columns {
            format!("\"next\" should have {columns} lists, but has {}", self.next.len())
        } else {
            return Ok(blocks);
        };
        Err(Error::input(cause))
    }
}

fn check_column(views: &Space, block: usize, column: &[String]) -> Result<()> {
    let states = views.states();
    if column.len() != 1 && column.len() != states {
        let found = column.len();
        return Err(Error::input(format!(
            "next[{block}] should have 1 or {states} strings, but has {found}"
        )));
    }
    for (own, digits) in column.iter().enumerate() {
        let fail = |cause: String| Err(Error::input(cause).at(format!("next[{block}][{own}]")));
        let length = digits.chars().count();
        if length != views.len() {
            return fail(format!("has {length} entries, but there are {} views", views.len()));
        }
        for (view, mark) in digits.chars().enumerate() {
            let is_state = mark.to_digit(10).is_some_and(|state| (state as usize) < states);
            let unused = || column.len() > 1 && views.tally_in(view, block)[own] == 0;
            if !(is_state || mark == char::from(IMPOSSIBLE) && unused()) {
                let last = states - 1;
                return fail(format!("entry {view} is {mark:?}, but the states are 0 to {last}"));
            }
        }
    }
    Ok(())
}
