//! Splitting a search into parts that need not talk to each other.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Result, limits};

/// One of the parts of a search, for jobs that have no contact with each other.
///
/// It parses from text such as `2/8`: the third of eight parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub(crate) index: usize,
    pub(crate) count: usize,
}

impl Shard {
    pub(crate) const ALL: Self = Self { index: 0, count: 1 };

    /// Part `index` of `count`, counted from 0.
    pub fn new(index: usize, count: usize) -> Result<Self> {
        if index >= count || count > limits::SHARDS {
            return Err(misspelt());
        }
        Ok(Self { index, count })
    }

    /// Whether the item with this number is dealt to this shard.
    pub(crate) fn owns(self, number: usize) -> bool {
        number % self.count == self.index
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers =
            text.split_once('/').and_then(|(a, b)| Some((a.parse().ok()?, b.parse().ok()?)));
        let (index, count) = numbers.ok_or_else(misspelt)?;
        Self::new(index, count)
    }
}

fn misspelt() -> Error {
    Error::input(format!("a shard is I/N, with I from 0 to N-1 and N at most {}", limits::SHARDS))
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.index, self.count)
    }
}
