//! The settings of the demo that a person can change.

use std::fmt;
use std::str::FromStr;

use serde::Serialize;

/// How the faulty nodes lie, in the order of the chip's codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Lie {
    /// The truth, zeros, noise or its inverse, drawn afresh for each listener and round
    TwoFaced,
    /// New noise in each round, the same to all
    Random,
    /// One fixed value
    Stuck,
    /// All zeros
    Silent,
}

impl Lie {
    pub const ALL: [Self; 4] = [Self::TwoFaced, Self::Random, Self::Stuck, Self::Silent];
    pub const NAMES: [&str; 4] = ["two-faced", "random", "stuck", "silent"];

    pub fn next(self) -> Self {
        Self::ALL[(self as usize + 1) % Self::ALL.len()]
    }
}

impl FromStr for Lie {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let known = Self::ALL.into_iter().find(|lie| lie.to_string().eq_ignore_ascii_case(name));
        known.ok_or("a lie is two-faced, random, stuck or silent")
    }
}

impl fmt::Display for Lie {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(Self::NAMES[*self as usize])
    }
}

/// A multiple of the tick rate that the bitstream was built with. It indexes [`Speed::NAMES`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Speed(usize);

impl Speed {
    const NAMES: [&str; 8] = ["0.25", "0.5", "1", "2", "4", "8", "16", "full"];
    pub const NORMAL: Self = Self(2);
    pub const FULL: Self = Self(7);

    /// The chip's code 0, which it powers up with, is the normal speed.
    pub fn from_code(code: usize) -> Self {
        Self((code + Self::NORMAL.0) % Self::NAMES.len())
    }

    pub(super) fn code(self) -> u8 {
        ((self.0 + Self::NAMES.len() - Self::NORMAL.0) % Self::NAMES.len()) as u8
    }

    pub fn faster(self) -> Self {
        Self((self.0 + 1).min(Self::FULL.0))
    }

    pub fn slower(self) -> Self {
        Self(self.0.saturating_sub(1))
    }
}

impl FromStr for Speed {
    type Err = String;

    fn from_str(factor: &str) -> Result<Self, String> {
        let known = Self::NAMES.iter().position(|name| *name == factor);
        known.map(Self).ok_or_else(|| format!("speed= takes {}", Self::NAMES.join(", ")))
    }
}

impl fmt::Display for Speed {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(Self::NAMES[self.0])
    }
}

impl Serialize for Speed {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
