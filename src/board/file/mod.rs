//! A board is one TOML file. Its ports and its constraints are both made from that.

mod check;
mod pin;
#[cfg(test)]
mod tests;

use std::path::Path;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::family::Family;
use super::flash::Flashing;
use crate::files::{read_text, sha256};
use crate::{Error, Result};
pub use pin::Pin;

/// The version of the board files that we write, and the newest that we read.
const FORMAT: i64 = 1;

const BUILT_IN: [&str; 6] = [
    include_str!("../../../constraints/icestick.toml"),
    include_str!("../../../constraints/icebreaker.toml"),
    include_str!("../../../constraints/hx8k-breakout.toml"),
    include_str!("../../../constraints/ulx3s-25f.toml"),
    include_str!("../../../constraints/ulx3s-85f.toml"),
    include_str!("../../../constraints/tangnano9k.toml"),
];

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Board {
    #[serde(rename = "format")]
    _format: i64,
    pub name: String,
    #[serde(default)]
    pub title: String,
    pub fpga: Fpga,
    pub pins: Pins,
    #[serde(default, rename = "header")]
    headers: Vec<Header>,
    pub flash: Option<Flashing>,
    /// The file, as it was read.
    #[serde(skip)]
    pub text: String,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Fpga {
    pub family: Family,
    /// As the family's nextpnr spells it.
    pub device: String,
    pub package: Option<String>,
    /// ECP5 only: the speed grade.
    pub speed: Option<u8>,
    /// Gowin only: what its tools call the family.
    pub series: Option<String>,
    /// The number of LUTs.
    pub cells: u64,
    pub clock_hz: u64,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Pins {
    pub clock: Pin,
    #[serde(default)]
    pub node_leds: Vec<Pin>,
    pub agreement_led: Pin,
    pub button: Option<Pin>,
    pub uart_tx: Pin,
    pub uart_rx: Pin,
    /// Pins that other parts of the board need to see high.
    #[serde(default)]
    pub held_high: Vec<Pin>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Header {
    name: String,
    /// The number of the first position in `pins`.
    first: Option<u16>,
    pins: Vec<Pin>,
}

/// A header pin, and where a person finds it.
pub struct Place<'a> {
    pub label: String,
    pub pin: &'a Pin,
}

impl Board {
    pub fn built_in() -> impl Iterator<Item = Self> {
        BUILT_IN
            .into_iter()
            .map(|text| Self::parse(text).expect("a test reads every built-in board"))
    }

    /// A built-in board by its name, or a board file by its path.
    pub fn find(name: &Path) -> Result<Self> {
        let typed = name.to_string_lossy().to_lowercase();
        if let Some(board) = Self::built_in().find(|board| board.name == typed) {
            return Ok(board);
        }
        if name.is_file() || typed.ends_with(".toml") || typed.contains(std::path::is_separator) {
            return Self::parse(&read_text(name)?).map_err(|error| error.at(name.display()));
        }
        let names: Vec<_> = Self::built_in().map(|board| board.name).collect();
        let likeness = |name: &&String| (strsim::jaro_winkler(&typed, name) * 100.0) as u32;
        let closest = names.iter().max_set_by_key(likeness);
        let guess = match likeness(&closest[0]) {
            75.. => format!("did you mean {}? ", closest.iter().join(" or ")),
            _ => String::new(),
        };
        Err(Error::input(format!("there is no board named {name:?}")).with_help(format!(
            "{guess}--board takes {}, or the path of a .toml file",
            names.join(", ")
        )))
    }

    fn parse(text: &str) -> Result<Self> {
        let located = |error: toml::de::Error| {
            let before = error.span().and_then(|span| text.get(..span.start));
            let cause = Error::input(error.message());
            match before {
                Some(before) => cause.at(format!("line {}", before.matches('\n').count() + 1)),
                None => cause,
            }
        };
        // The version comes first: a newer file may well have keys that we would reject.
        match toml::from_str::<toml::Table>(text).map_err(located)?.get("format") {
            Some(toml::Value::Integer(FORMAT)) => {}
            Some(toml::Value::Integer(other)) => {
                let cause = format!("has format {other}, but this byzcount reads format {FORMAT}");
                return Err(Error::input(cause));
            }
            _ => {
                return Err(Error::input(format!("does not start with `format = {FORMAT}`"))
                    .with_help("`byzcount boards icestick` prints a board file to start from"));
            }
        }
        let board = Self { text: text.to_owned(), ..toml::from_str(text).map_err(located)? };
        check::check(&board)?;
        Ok(board)
    }

    /// The header pins that we may use, in order.
    pub fn places(&self) -> impl Iterator<Item = Place<'_>> {
        self.headers.iter().flat_map(|header| {
            let numbered = header.pins.iter().zip(usize::from(header.first.unwrap_or(1))..);
            numbered
                .filter(|(pin, _)| !pin.is_gap())
                .map(|(pin, position)| Place { label: format!("{} {position}", header.name), pin })
        })
    }

    /// Tells boards apart by their chip and wiring, whatever they are called.
    pub fn fingerprint(&self) -> String {
        let Fpga { family, device, package, clock_hz, .. } = &self.fpga;
        let pins = self.pins.by_role().into_iter().map(|(role, pin)| format!("{role}={}", pin.pin));
        let places = self.places().map(|place| place.pin.pin.clone());
        let wiring = pins.chain(places).join(" ");
        let chip = format!("{} {device} {}", family.name(), package.as_deref().unwrap_or("-"));
        sha256(format!("{chip} {clock_hz} {wiring}"))
    }
}

impl Pins {
    fn by_role(&self) -> Vec<(String, &Pin)> {
        let single = [
            ("clock", Some(&self.clock)),
            ("agreement_led", Some(&self.agreement_led)),
            ("button", self.button.as_ref()),
            ("uart_tx", Some(&self.uart_tx)),
            ("uart_rx", Some(&self.uart_rx)),
        ];
        let single = single.into_iter().filter_map(|(role, pin)| Some((role.to_owned(), pin?)));
        let lists = [("node_leds", &self.node_leds), ("held_high", &self.held_high)].into_iter();
        let listed = lists.flat_map(|(role, pins)| {
            pins.iter().enumerate().map(move |(index, pin)| (format!("{role}[{index}]"), pin))
        });
        single.chain(listed).collect()
    }
}
