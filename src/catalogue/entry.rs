//! One table of the catalogue.

use serde::{Deserialize, Serialize};

use crate::table::{Claims, Table};
use crate::{Error, Result};

/// The release that a table without a row in `catalogue/index.csv` belongs to.
const THIS_RELEASE: u32 = 2;

/// In bytes, and so about in entries.
const HUGE_FILE: usize = 1 << 16;

/// A table of the catalogue, and what is known of it without unpacking it.
#[derive(Debug)]
pub struct Entry {
    pub(crate) name: &'static str,
    pub(crate) nodes: usize,
    pub(crate) faults: usize,
    pub(crate) states: usize,
    pub(crate) time: usize,
    cyclic: bool,
    /// Infinite if it was not measured, so that such a table is the last choice for area.
    pub(crate) luts: f64,
    command: Option<String>,
    pub(crate) repeats: Repeats,
    /// The first release that had it. What a release chose for a request fixes that request's ports.
    pub(crate) since: u32,
    content: &'static str,
}

/// Whether a table's command writes the same file again, with this version's search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Repeats {
    /// It does, and so soon that the tests run it.
    Quick,
    Slow,
    No,
}

/// A row of `catalogue/index.csv`: what a table's own file does not say.
#[derive(Deserialize)]
pub(super) struct IndexRow {
    pub name: String,
    since: u32,
    luts: Option<f64>,
    repeats: Repeats,
}

/// The keys of a table's file, other than its entries.
#[derive(Deserialize)]
struct TableHeading {
    nodes: usize,
    states: usize,
    faults: usize,
    time: usize,
    command: Option<String>,
    blocks: Option<Vec<usize>>,
    #[serde(default)]
    rotate: bool,
}

impl Entry {
    pub(super) fn new(
        name: &'static str,
        content: &'static str,
        row: Option<&IndexRow>,
    ) -> Result<Self> {
        let TableHeading { nodes, states, faults, time, command, blocks, rotate } =
            serde_json::from_str(content)
                .map_err(|cause| Error::bug(format!("catalogue/{name}.json: {cause}")))?;
        Ok(Self {
            name,
            nodes,
            faults,
            states,
            time,
            cyclic: rotate && blocks.is_none(),
            luts: row.and_then(|row| row.luts).unwrap_or(f64::INFINITY),
            command,
            repeats: row.map_or(Repeats::No, |row| row.repeats),
            since: row.map_or(THIS_RELEASE, |row| row.since),
            content,
        })
    }

    /// Its name, such as `n4-f1-s3-t7-cyclic`.
    pub fn name(&self) -> &str {
        self.name
    }

    /// The number of nodes, n.
    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// How many of them may be faulty, f.
    pub fn faults(&self) -> usize {
        self.faults
    }

    /// The number of states of each node, s.
    pub fn states(&self) -> usize {
        self.states
    }

    /// The most rounds until the correct nodes count together, t.
    pub fn time(&self) -> usize {
        self.time
    }

    /// Whether all nodes share one rule, each reading the ring of nodes from its own place.
    pub fn is_cyclic(&self) -> bool {
        self.cyclic
    }

    /// The mean number of four-input LUTs in a node of a one-bit counter on an iCE40, if measured.
    pub fn luts(&self) -> Option<f64> {
        self.luts.is_finite().then_some(self.luts)
    }

    /// Whether its nodes have so large a lookup that only a request that needs a table takes it.
    pub(crate) fn is_huge(&self) -> bool {
        self.content.len() > HUGE_FILE
    }

    /// Its faults, its time, and the command that found it, to write along with the table.
    pub fn claims(&self) -> Claims {
        Claims::new(self.faults, self.time).with_command(self.command.as_deref())
    }

    /// The table itself.
    pub fn table(&self) -> Result<Table> {
        let (table, _) = Table::parse(self.content).map_err(|error| error.at(self.name))?;
        Ok(table)
    }
}
