//! What a construction has to achieve, and the choice of a table for it.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use super::modulus::Modulus;
use super::rule;
use crate::catalogue::{self, Entry};
use crate::table::Table;
use crate::verify::{self, Times};
use crate::{Error, Result};

/// A verified 2-counter.
#[derive(Clone, Debug)]
pub struct ChosenTable {
    pub table: Arc<Table>,
    pub times: Times,
    /// Its name in the catalogue, or the name of the user's file.
    pub source: String,
}

impl ChosenTable {
    /// Refuses a wrong table with its counterexample.
    pub fn verified(table: Table, faults: usize, source: String) -> Result<Self> {
        let table = table.compacted();
        rule::check_size(&table).map_err(|error| error.at(&source))?;
        let wrong = |why: String| {
            Error::refuted(format!("{source} is not a correct 2-counter for f = {faults}. {why}"))
        };
        if table.nodes() <= 3 * faults {
            return Err(wrong(format!(
                "It has {} nodes, and no algorithm exists with n <= 3f.",
                table.nodes()
            )));
        }
        verify::check_work(&table, faults).map_err(|error| error.at(&source))?;
        let times = verify::verify(&table, faults, None)
            .map_err(|counterexample| wrong(counterexample.to_string()))?;
        Ok(Self { table: Arc::new(table), times, source })
    }

    pub fn time(&self) -> usize {
        self.times.worst()
    }

    pub fn describe(&self) -> String {
        format!(
            "{} (n = {}, s = {}, t = {})",
            self.source,
            self.table.nodes(),
            self.table.states(),
            self.time()
        )
    }
}

/// What counts most when there is a choice of tables or constructions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preference {
    /// The fewest LUTs.
    #[default]
    Area,
    /// The fewest rounds to recover.
    Speed,
}

/// What a construction has to achieve.
#[derive(Clone)]
pub struct Needs {
    pub(crate) faults: usize,
    pub(crate) modulus: Modulus,
    pub(crate) room: usize,
    pub(crate) states: Option<usize>,
    pub(crate) prefer: Preference,
    pub(crate) own_table: Option<ChosenTable>,
    /// The catalogue's table for a construction that wants one, where the user gave none.
    pub(crate) entry: Option<&'static Entry>,
    /// A node's `tx` is padded with zeros to this width.
    pub(crate) least_wire_bits: usize,
    /// The table that the construction took.
    pub(crate) taken: OnceLock<ChosenTable>,
}

impl Needs {
    /// How many nodes may be faulty, f.
    pub fn faults(&self) -> usize {
        self.faults
    }

    /// The number of counts.
    pub fn modulus(&self) -> Modulus {
        self.modulus
    }

    /// The most nodes that the core can have, which is more than 3f. On a complete network, all.
    pub fn room(&self) -> usize {
        self.room
    }

    /// What the user cares for most.
    pub fn preference(&self) -> Preference {
        self.prefer
    }

    pub(crate) fn smallest_core(&self) -> usize {
        (3 * self.faults + 1).max(2)
    }

    /// Where private bits may start, so that the padding of `tx` shows none of them.
    pub(crate) fn first_private_bit(&self, sent_end: usize) -> usize {
        sent_end.max(self.least_wire_bits)
    }

    /// Whether the user gave a table, or said what it must be like.
    pub(crate) fn insists_on_table(&self) -> bool {
        self.own_table.is_some() || self.states.is_some()
    }

    /// Whether [`Needs::table`] would give a table, or the user insists on one.
    pub(crate) fn has_table(&self) -> bool {
        self.insists_on_table() || self.entry.is_some()
    }

    /// The user's table, or the catalogue's.
    pub(crate) fn table(&self) -> Result<ChosenTable> {
        let chosen = match (&self.own_table, self.entry) {
            (Some(own), _) => own.clone(),
            (None, Some(entry)) => {
                let source = format!("the catalogue's {}", entry.name);
                ChosenTable::verified(entry.table()?, self.faults, source)?
            }
            (None, None) => return Err(self.no_table()),
        };
        Ok(self.taken.get_or_init(|| chosen).clone())
    }

    /// For constructions that have no use for a table: ignoring the wish would mislead.
    pub(crate) fn refuse_tables(&self, counter: &str, own_states: Option<usize>) -> Result<()> {
        let setting = match (&self.own_table, self.states) {
            (Some(_), _) => "`.table()`",
            (None, Some(states)) if Some(states) != own_states => "`.states()`",
            _ => return Ok(()),
        };
        let cause =
            format!("{setting} conflicts with `.counter({counter:?})`, which uses no table");
        let help =
            format!("leave out {setting}, or use `.counter(\"chain\")` or `.counter(\"wide\")`");
        Err(Error::input(cause).with_help(help))
    }

    fn usable_entries(&self) -> impl Iterator<Item = &'static Entry> {
        let right_states = |entry: &Entry| self.states.is_none_or(|states| states == entry.states);
        catalogue::entries()
            .iter()
            .filter(move |entry| entry.faults >= self.faults && right_states(entry))
    }

    /// The catalogue's tables that would serve, the best first. Of equals, the older is first.
    pub(crate) fn entries(&self) -> Vec<&'static Entry> {
        let fitting = self.usable_entries().filter(|entry| entry.nodes <= self.room);
        let ranked = fitting.sorted_by(|a, b| {
            let (area, speed) = (a.luts.total_cmp(&b.luts), a.time.cmp(&b.time));
            let wanted =
                if self.prefer == Preference::Area { area.then(speed) } else { speed.then(area) };
            wanted.then(a.since.cmp(&b.since))
        });
        ranked.collect()
    }

    fn no_table(&self) -> Error {
        let Self { faults, room, .. } = self;
        let states = self.states.map_or(String::new(), |states| format!(" with {states} states"));
        let cause = format!(
            "the catalogue has no table{states} for f = {faults} on at most {room} fully linked nodes"
        );
        let fewest_nodes = self.usable_entries().map(|entry| entry.nodes).min();
        let ways = [
            fewest_nodes.map(|nodes| format!("use `.nodes({nodes})`")),
            Some(match self.states {
                Some(_) => "leave out `.states()`".to_owned(),
                None => "use `.counter(\"quick\")`, which works for every n > 3f".to_owned(),
            }),
            Some("or give `.table()` one that `byzcount synth` found".to_owned()),
        ];
        Error::input(cause).with_help(ways.into_iter().flatten().join(", "))
    }
}
