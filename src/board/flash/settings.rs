//! How a board is flashed, as its file says.

use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::board::family::Family;
use crate::tools::{self, Tool};
use crate::{Error, Result};

/// The `[flash]` table of a board file.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Flashing {
    pub(super) programmer: Programmer,
    /// The first is the default.
    pub memories: Vec<ConfigMemory>,
    /// What openFPGALoader calls the board.
    pub(super) openfpgaloader_board: Option<String>,
    /// Shown before flashing.
    pub(super) note: Option<String>,
    /// `false` if the programmer cannot see the pin by which an iCE40 says that it has started.
    #[serde(skip_serializing_if = "Option::is_none")]
    cdone: Option<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub enum Programmer {
    #[serde(rename = "iceprog")]
    Iceprog,
    #[serde(rename = "openFPGALoader")]
    OpenFpgaLoader,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ConfigMemory {
    /// Quick, and lost when the power goes.
    Sram,
    /// Loaded again at every power-up.
    Flash,
}

impl fmt::Display for ConfigMemory {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(if *self == Self::Sram { "sram" } else { "flash" })
    }
}

impl Programmer {
    pub fn tool(self) -> &'static Tool {
        match self {
            Self::Iceprog => &tools::ICEPROG,
            Self::OpenFpgaLoader => &tools::OPENFPGALOADER,
        }
    }
}

impl Flashing {
    pub fn check(&self, family: Family) -> Result<()> {
        let (key, cause) = match (self.programmer, &self.openfpgaloader_board) {
            _ if self.memories.is_empty() => ("memories", "name at least one of sram and flash"),
            (Programmer::Iceprog, _) if family != Family::Ice40 => {
                ("programmer", "iceprog is for ice40 alone")
            }
            (Programmer::OpenFpgaLoader, None) => {
                ("openfpgaloader_board", "openFPGALoader needs it")
            }
            _ if self.cdone.is_some() && family != Family::Ice40 => {
                ("cdone", "it is for ice40 alone; the others report over JTAG")
            }
            _ => return Ok(()),
        };
        Err(Error::input(cause).at(format!("flash.{key}")))
    }

    /// The settings of `board`, which may have none.
    pub fn of<'a>(board: &str, settings: Option<&'a Self>) -> Result<&'a Self> {
        settings.ok_or_else(|| {
            Error::input(format!("the board file of {board} has no [flash] table")).with_help(
                "add one and build again, or load the bitstream with the board's own programmer",
            )
        })
    }

    pub fn sees_cdone(&self) -> bool {
        self.cdone != Some(false)
    }

    /// The memory to write, which must be one that the board has.
    pub fn memory(
        &self,
        board: &str,
        wanted: Option<ConfigMemory>,
        split: bool,
    ) -> Result<ConfigMemory> {
        let memory = wanted.unwrap_or(self.default_memory(split));
        if self.memories.contains(&memory) {
            return Ok(memory);
        }
        let has = self.memories.iter().join(" and ");
        Err(Error::input(format!("{board} can be written only to {has}")).at("`.memory()`"))
    }

    /// The boards of a split build are flashed one by one and unplugged, which SRAM does not survive.
    fn default_memory(&self, split: bool) -> ConfigMemory {
        match self.memories.first() {
            Some(&first) if !(split && self.memories.contains(&ConfigMemory::Flash)) => first,
            _ => ConfigMemory::Flash,
        }
    }

    /// The programmer's own command line, for the default memory.
    pub fn command(&self, bitstream: &str, split: bool) -> Vec<String> {
        let mut words = vec![self.programmer.tool().name.to_owned()];
        words.extend(self.arguments(self.programmer, self.default_memory(split), bitstream));
        words
    }

    /// iceprog reads flash memory back unasked. Neither programmer can read SRAM back.
    pub(super) fn arguments(
        &self,
        programmer: Programmer,
        memory: ConfigMemory,
        bitstream: &str,
    ) -> Vec<String> {
        let board = self.openfpgaloader_board.as_deref().unwrap_or_default();
        let flags: &[&str] = match (programmer, memory) {
            (Programmer::Iceprog, ConfigMemory::Sram) => &["-S"],
            (Programmer::Iceprog, ConfigMemory::Flash) => &[],
            (Programmer::OpenFpgaLoader, ConfigMemory::Sram) => &["-b", board, "-m"],
            (Programmer::OpenFpgaLoader, ConfigMemory::Flash) => &["-b", board, "-f", "--verify"],
        };
        flags.iter().chain([&bitstream]).map(|word| (*word).to_owned()).collect()
    }
}
