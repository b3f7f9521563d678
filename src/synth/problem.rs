//! What is asked for, and what is known about it without a search.

use std::fmt;

use serde::Serialize;

use crate::table::Table;
use crate::verify::{Times, check_work, verify};
use crate::{Error, ErrorKind, Result, limits};

/// The tables among which to search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Class {
    /// Every node may have a rule of its own.
    General,
    /// All nodes share one rule, each reading the ring of nodes from its own place.
    Cyclic,
}

/// What a table is wanted for. It prints as in `general n=4, s=3, f=1, t=7`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Problem {
    pub(crate) nodes: usize,
    pub(crate) states: usize,
    pub(crate) faults: usize,
    pub(crate) time: Option<usize>,
    pub(crate) fault_free_time: Option<usize>,
    pub(crate) class: Class,
}

/// A table that the verifier has accepted for a problem.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(crate) table: Table,
    pub(crate) times: Times,
    pub(crate) origin: String,
}

impl Solution {
    /// The table. One for many nodes may have fewer states than the problem allows.
    pub fn table(&self) -> &Table {
        &self.table
    }

    /// Its exact stabilisation times, which may be less than was asked for.
    pub fn times(&self) -> &Times {
        &self.times
    }

    /// How it was found, in words for people.
    pub fn origin(&self) -> &str {
        &self.origin
    }
}

impl Default for Problem {
    fn default() -> Self {
        Self::new()
    }
}

impl Problem {
    /// Four nodes with three states, of which one may be faulty; any time, and the general class.
    pub fn new() -> Self {
        let class = Class::General;
        Self { nodes: 4, states: 3, faults: 1, time: None, fault_free_time: None, class }
    }

    /// The number of nodes, n: 2 to 64.
    pub fn nodes(self, nodes: usize) -> Self {
        Self { nodes, ..self }
    }

    /// The number of states of each node, s: 2 to 10.
    pub fn states(self, states: usize) -> Self {
        Self { states, ..self }
    }

    /// How many nodes may be faulty, f.
    pub fn faults(self, faults: usize) -> Self {
        Self { faults, ..self }
    }

    /// The most rounds until the correct nodes count together, t. With `None`, any time will do.
    pub fn time(self, rounds: impl Into<Option<usize>>) -> Self {
        Self { time: rounds.into(), ..self }
    }

    /// A tighter deadline for the runs in which no node is faulty.
    pub fn fault_free_time(self, rounds: impl Into<Option<usize>>) -> Self {
        Self { fault_free_time: rounds.into(), ..self }
    }

    /// The tables among which to search.
    pub fn class(self, class: Class) -> Self {
        Self { class, ..self }
    }

    /// Verifies that a table from elsewhere solves this problem. If it does not, the error is of the
    /// kind [`Refuted`](ErrorKind::Refuted), and says why.
    pub fn check(&self, table: Table) -> Result<Solution> {
        self.check_limits()?;
        self.accept(table, "a given table".into())
    }

    /// Refuses numbers past the limits.
    pub(crate) fn check_limits(&self) -> Result<()> {
        let ranges = [
            ("`.nodes()`", self.nodes, limits::NODES),
            ("`.states()`", self.states, limits::STATES),
        ];
        for (setting, value, limit) in ranges {
            if !(2..=limit).contains(&value) {
                return Err(Error::input(format!("must be 2 to {limit}, not {value}")).at(setting));
            }
        }
        Ok(())
    }

    /// The lower bound that rules this problem out, if one does. See `docs/lower-bounds.md`.
    pub(crate) fn known_bound(&self) -> Option<String> {
        let Self { nodes, states, faults, .. } = *self;
        if nodes <= faults.saturating_mul(3) {
            let needed = 3 * faults as u128 + 1;
            return Some(format!("the bound n ≤ 3f: with f={faults} it takes {needed} nodes"));
        }
        let (time, needs_more) = (self.time?, faults == 1 || faults > 1 && states == 2);
        let least = faults + 1 + usize::from(needs_more);
        let bound = match (time <= faults, states) {
            (true, _) => "t ≤ f",
            (false, 2) => "t ≤ f + 1 for two states",
            (false, _) => "t ≤ 2 for one fault",
        };
        (time < least).then(|| format!("the bound {bound}: with f={faults} it takes t={least}"))
    }

    /// The gate through which every result passes.
    fn accept(&self, table: Table, origin: String) -> Result<Solution> {
        let wrong = |why: String| Error::refuted(format!("the table does not solve {self}. {why}"));
        let (nodes, states) = (table.nodes(), table.states());
        if nodes != self.nodes || states > self.states {
            return Err(wrong(format!("It has {nodes} nodes and {states} states.")));
        }
        if self.class == Class::Cyclic && !table.is_cyclic() {
            return Err(wrong("It is not cyclic.".into()));
        }
        check_work(&table, self.faults)?;
        let timed =
            |faults, time| verify(&table, faults, time).map_err(|run| wrong(run.to_string()));
        let times = timed(self.faults, self.time)?;
        timed(0, self.fault_free_time)?;
        Ok(Solution { table, times, origin })
    }

    /// The same gate for a table that our own search or formula vouches for. If that one is wrong,
    /// the fault is ours, and says nothing about the problem.
    pub(crate) fn accept_own(&self, table: Table, origin: String) -> Result<Solution> {
        self.accept(table, origin.clone()).map_err(|error| match error.kind() {
            ErrorKind::Refuted => Error::bug(error.message()).at(origin),
            _ => error,
        })
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let class = match self.class {
            Class::General => "general",
            Class::Cyclic => "cyclic",
        };
        write!(out, "{class} n={}, s={}, f={}, ", self.nodes, self.states, self.faults)?;
        match self.time {
            Some(time) => write!(out, "t={time}")?,
            None => write!(out, "any t")?,
        }
        self.fault_free_time.map_or(Ok(()), |time| write!(out, ", fault-free t={time}"))
    }
}
