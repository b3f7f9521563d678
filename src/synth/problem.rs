//! What is asked for, and what is known about it without a search.

use std::fmt;

use serde::Serialize;

use crate::table::Table;
use crate::verify::{Times, check_work, verify};
use crate::{Error, Result, limits};

/// The tables among which to search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Class {
    /// Every node may have a rule of its own
    General,
    /// All nodes share one rule, each reading the ring from its own place
    Cyclic,
}

/// An instance of the synthesis problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Problem {
    pub nodes: usize,
    pub states: usize,
    pub faults: usize,
    /// The most rounds until the correct nodes count together. `None` admits any time.
    pub time: Option<usize>,
    /// A tighter deadline for runs without a fault.
    pub fault_free_time: Option<usize>,
    pub class: Class,
}

/// A table that the verifier has accepted for a problem.
#[derive(Clone, Debug)]
pub struct Solution {
    pub table: Table,
    pub times: Times,
    /// How it was found, for people.
    pub origin: String,
}

impl Problem {
    /// Refuses numbers past the limits.
    pub fn check(&self) -> Result<()> {
        let ranges =
            [("--nodes", self.nodes, limits::NODES), ("--states", self.states, limits::STATES)];
        for (flag, value, limit) in ranges {
            if !(2..=limit).contains(&value) {
                return Err(Error::input(format!("must be 2 to {limit}, not {value}")).at(flag));
            }
        }
        Ok(())
    }

    /// The classic impossibility result that rules this problem out, if one does.
    pub fn known_bound(&self) -> Option<String> {
        let Self { nodes, faults, .. } = *self;
        if nodes <= faults.saturating_mul(3) {
            let needed = 3 * faults as u128 + 1;
            return Some(format!("the bound n ≤ 3f: with f={faults} it takes {needed} nodes"));
        }
        let too_soon = self.time.is_some_and(|time| time <= faults);
        too_soon.then(|| format!("the bound t ≤ f: with f={faults} it takes t={}", faults + 1))
    }

    /// The gate through which every result passes. An error says what is wrong with the table.
    pub fn accept(&self, table: Table, origin: String) -> Result<Solution> {
        check_work(&table, self.faults)?;
        let wrong = |flaw| Error::refuted(format!("the table from {origin} is wrong. {flaw}"));
        let times = verify(&table, self.faults, self.time).map_err(wrong)?;
        verify(&table, 0, self.fault_free_time).map_err(wrong)?;
        if self.class == Class::Cyclic && !table.is_cyclic() {
            return Err(Error::refuted(format!("the table from {origin} is not cyclic")));
        }
        Ok(Solution { table, times, origin })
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
