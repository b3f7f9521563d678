//! The verifier as users call it.

use super::{Counterexample, Times, check_work, verify};
use crate::Result;
use crate::table::{Claims, Table};

/// What a table is held to. By default one node may be faulty, and any stabilisation time will do.
#[derive(Clone, Debug)]
pub struct Verifier {
    faults: usize,
    time: Option<usize>,
}

/// Whether a table does what it was held to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verification {
    /// It does, in these times.
    Correct(Times),
    /// It does not, as this run shows.
    Wrong(Counterexample),
}

impl Default for Verifier {
    fn default() -> Self {
        Self::new()
    }
}

impl Verifier {
    /// One faulty node, and any time.
    pub fn new() -> Self {
        Self { faults: 1, time: None }
    }

    /// Takes the faults and the time from a file's claims, where it makes them.
    pub fn claims(self, claims: &Claims) -> Self {
        Self { faults: claims.faults.unwrap_or(self.faults), time: claims.time.or(self.time) }
    }

    /// How many nodes may be faulty.
    pub fn faults(self, faults: usize) -> Self {
        Self { faults, ..self }
    }

    /// The most rounds until the correct nodes agree. With `None`, any time will do.
    pub fn time(self, rounds: impl Into<Option<usize>>) -> Self {
        Self { time: rounds.into(), ..self }
    }

    /// Decides. It is an error if no node is left correct, or if the work is past the stated limit.
    pub fn check(&self, table: &Table) -> Result<Verification> {
        check_work(table, self.faults)?;
        Ok(verify(table, self.faults, self.time)
            .map_or_else(Verification::Wrong, Verification::Correct))
    }
}
