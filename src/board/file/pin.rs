//! A pin of a board file: a number, a name, or a table that adds its electrical settings.

use std::fmt;

use serde::de::value::MapAccessDeserializer;
use serde::de::{Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Pin {
    /// The pin's name on the FPGA's package.
    pub pin: String,
    pub active_low: bool,
    pub standard: String,
    pub pull: Pull,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Pull {
    #[default]
    #[serde(alias = "NONE", alias = "None")]
    None,
    #[serde(alias = "UP", alias = "Up")]
    Up,
    #[serde(alias = "DOWN", alias = "Down")]
    Down,
}

impl Pin {
    fn plain(pin: String) -> Self {
        Self { pin, active_low: false, standard: "LVCMOS33".to_owned(), pull: Pull::None }
    }

    /// Whether this is the `-` that stands for a header position which we cannot use.
    pub fn is_gap(&self) -> bool {
        self.pin == "-"
    }
}

/// Names go into constraint files unquoted, so they must be single words.
fn word<E: Error>(text: &str, what: &str) -> Result<String, E> {
    let text = text.trim();
    if text.is_empty() || !text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
        return Err(E::custom(format!("{text:?} is not {what}: use letters and digits only")));
    }
    Ok(text.to_ascii_uppercase())
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Settings {
    pin: Pin,
    #[serde(default)]
    active_low: bool,
    standard: Option<String>,
    #[serde(default)]
    pull: Pull,
}

struct PinVisitor;

impl<'de> Visitor<'de> for PinVisitor {
    type Value = Pin;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(r#"a pin such as 21, "J3" or { pin = 11, active_low = true }"#)
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Pin, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<Pin, E> {
        Ok(Pin::plain(if name == "-" { name.to_owned() } else { word(name, "a pin")? }))
    }

    fn visit_map<M: MapAccess<'de>>(self, map: M) -> Result<Pin, M::Error> {
        let Settings { pin, active_low, standard, pull } =
            Settings::deserialize(MapAccessDeserializer::new(map))?;
        let standard = word(standard.as_ref().unwrap_or(&pin.standard), "an I/O standard")?;
        Ok(Pin { pin: pin.pin, active_low, standard, pull })
    }
}

impl<'de> Deserialize<'de> for Pin {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(PinVisitor)
    }
}
