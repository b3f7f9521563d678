//! What a construction has to achieve, and the choice of a table for it.

use std::sync::Arc;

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

/// What to look for first among the catalogue's tables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Preference {
    /// The fewest LUTs
    #[default]
    Area,
    /// The fewest rounds to recover
    Speed,
}

pub struct Needs {
    pub faults: usize,
    pub modulus: Modulus,
    /// The size of the largest core that the network allows; more than 3f.
    pub room: usize,
    pub states: Option<usize>,
    pub prefer: Preference,
    pub own_table: Option<ChosenTable>,
}

impl Needs {
    /// Whether [`Needs::table`] would give a table, or the user insists on one.
    pub fn has_table(&self) -> bool {
        self.own_table.is_some() || self.states.is_some() || self.best_entry().is_some()
    }

    /// The user's table, or the best one in the catalogue.
    pub fn table(&self) -> Result<ChosenTable> {
        if let Some(own) = &self.own_table {
            return Ok(own.clone());
        }
        let entry = self.best_entry().ok_or_else(|| self.no_table())?;
        ChosenTable::verified(
            entry.table()?,
            self.faults,
            format!("the catalogue's {}", entry.name),
        )
    }

    /// For constructions that have no use for a table: ignoring the flag would mislead.
    pub fn refuse_tables(&self, counter: &str, own_states: Option<usize>) -> Result<()> {
        let flag = match (&self.own_table, self.states) {
            (Some(_), _) => "--table",
            (None, Some(states)) if Some(states) != own_states => "--states",
            _ => return Ok(()),
        };
        let error =
            Error::input(format!("{flag} conflicts with --counter {counter}, which uses no table"));
        Err(error.with_help(format!("leave out {flag}, or use --counter chain or wide")))
    }

    fn usable_entries(&self) -> impl Iterator<Item = &'static Entry> {
        let right_states = |entry: &Entry| self.states.is_none_or(|states| states == entry.states);
        catalogue::entries()
            .iter()
            .filter(move |entry| entry.faults >= self.faults && right_states(entry))
    }

    fn best_entry(&self) -> Option<&'static Entry> {
        self.usable_entries().filter(|entry| entry.nodes <= self.room).min_by(|a, b| {
            let (area, speed) = (a.luts.total_cmp(&b.luts), a.time.cmp(&b.time));
            match self.prefer {
                Preference::Area => area.then(speed),
                Preference::Speed => speed.then(area),
            }
        })
    }

    fn no_table(&self) -> Error {
        let Self { faults, room, .. } = self;
        let states = self.states.map_or(String::new(), |states| format!(" with {states} states"));
        let cause = format!(
            "the catalogue has no table{states} for f = {faults} on at most {room} fully linked nodes"
        );
        let fewest_nodes = self.usable_entries().map(|entry| entry.nodes).min();
        let ways = [
            fewest_nodes.map(|nodes| format!("use --nodes {nodes}")),
            Some(match self.states {
                Some(_) => "leave out --states".to_owned(),
                None => "use --counter wide, which works for every n > 3f".to_owned(),
            }),
            Some("or give --table one that `byzcount synth` found".to_owned()),
        ];
        Error::input(cause).with_help(ways.into_iter().flatten().join(", "))
    }
}
