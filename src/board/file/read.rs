//! Finding a board, and reading its file.

use std::path::Path;
use std::str::FromStr;

use itertools::Itertools;

use super::board::{Board, BoardFile};
use super::check;
use super::clock::ClockPlan;
use crate::files::read_text;
use crate::{Error, Result};

/// The version of the board files that we write, and the newest that we read.
const FORMAT: i64 = 1;

const BUILT_IN: [(&str, &str); 6] = [
    ("icestick", include_str!("../../../constraints/icestick.toml")),
    ("icebreaker", include_str!("../../../constraints/icebreaker.toml")),
    ("hx8k-breakout", include_str!("../../../constraints/hx8k-breakout.toml")),
    ("ulx3s-25f", include_str!("../../../constraints/ulx3s-25f.toml")),
    ("ulx3s-85f", include_str!("../../../constraints/ulx3s-85f.toml")),
    ("tangnano9k", include_str!("../../../constraints/tangnano9k.toml")),
];

impl Board {
    /// The boards that [`Board::find`] knows by name.
    pub fn built_in() -> impl Iterator<Item = Self> {
        BUILT_IN.into_iter().map(|(_, text)| text.parse().expect("a test reads every one"))
    }

    /// A built-in board by its name, or a board file by its path.
    pub fn find(name: impl AsRef<Path>) -> Result<Self> {
        let name = name.as_ref();
        let typed = name.to_string_lossy().to_lowercase();
        if let Some((_, text)) = BUILT_IN.iter().find(|(known, _)| *known == typed) {
            return text.parse();
        }
        if name.is_file() || typed.ends_with(".toml") || typed.contains(std::path::is_separator) {
            return read_text(name)?.parse().map_err(|error: Error| error.at(name.display()));
        }
        let names = BUILT_IN.map(|(name, _)| name);
        let likeness = |name: &&&str| (strsim::jaro_winkler(&typed, name) * 100.0) as u32;
        let closest = names.iter().max_set_by_key(likeness);
        let guess = match likeness(&closest[0]) {
            75.. => format!("did you mean {}? ", closest.iter().join(" or ")),
            _ => String::new(),
        };
        Err(Error::input(format!("there is no board named {name:?}")).with_help(format!(
            "{guess}a board is one of {}, or the path of a .toml file",
            names.join(", ")
        )))
    }
}

/// Reads the text of a board file.
impl FromStr for Board {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        // Text that was copied from a web page has no-break spaces.
        let plain_spaces = text.replace('\u{a0}', " ");
        let BoardFile { name, title, mut fpga, pins, headers, flash, .. } = parse(&plain_spaces)?;
        fpga.respell();
        check::check_fpga(&fpga)?;
        let clock = ClockPlan::new(&fpga, &pins.clock)?;
        fpga.clock_hz = clock.logic_hz();
        let board = Self { name, title, fpga, clock, pins, headers, flash, text: text.to_owned() };
        check::check(&board)?;
        Ok(board)
    }
}

fn parse(text: &str) -> Result<BoardFile> {
    let located = |cause: toml::de::Error| {
        let before = cause.span().and_then(|span| text.get(..span.start));
        let error = Error::input(cause.message()).caused_by(cause);
        match before {
            Some(before) => error.at(format!("line {}", before.matches('\n').count() + 1)),
            None => error,
        }
    };
    // The version comes first: a newer file may well have keys that we would reject.
    match toml::from_str::<toml::Table>(text).map_err(located)?.get("format") {
        Some(toml::Value::Integer(FORMAT)) => toml::from_str(text).map_err(located),
        Some(toml::Value::Integer(other)) => Err(Error::input(format!(
            "has format {other}, but this byzcount reads format {FORMAT}"
        ))),
        _ => Err(Error::input(format!("does not start with `format = {FORMAT}`"))
            .with_help("`byzcount boards icestick` prints a board file to start from")),
    }
}
