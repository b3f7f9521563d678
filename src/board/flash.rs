//! Loading a bitstream with iceprog or openFPGALoader.

use std::fmt;
use std::path::Path;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::family::Family;
use crate::tools::{self, Ended, Program, Tool, Toolbox};
use crate::{Error, Result};

/// The `[flash]` table of a board file.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Flashing {
    programmer: Programmer,
    /// The first is the default.
    pub memories: Vec<Memory>,
    /// What openFPGALoader calls the board.
    openfpgaloader_board: Option<String>,
    /// Shown before flashing.
    note: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
enum Programmer {
    #[serde(rename = "iceprog")]
    Iceprog,
    #[serde(rename = "openFPGALoader")]
    OpenFpgaLoader,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Memory {
    /// Quick, and lost when the power goes
    Sram,
    /// Loaded again at every power-up
    Flash,
}

impl fmt::Display for Memory {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(if *self == Self::Sram { "sram" } else { "flash" })
    }
}

const LOG: &str = "flash.log";

const NO_DEVICE_ADVICE: &str = r#"a missing permission looks just like a missing board, so check all of these:
  - the board is plugged in, with a cable that carries data, and no other program is using it;
  - on Linux you may use it: put this line in /etc/udev/rules.d/53-fpga-ftdi.rules, and plug it in again:
      ATTRS{idVendor}=="0403", ATTRS{idProduct}=="6010|6014|6015", MODE="0660", GROUP="plugdev", TAG+="uaccess"
  - on Windows its first USB interface has the libusbK or WinUSB driver, which Zadig installs"#;

impl Programmer {
    fn tool(self) -> &'static Tool {
        match self {
            Self::Iceprog => &tools::ICEPROG,
            Self::OpenFpgaLoader => &tools::OPENFPGALOADER,
        }
    }

    /// iceprog tells its failures apart by exit code. openFPGALoader ends them all with 1, and
    /// ends a failed write to an iCE40's flash with 0.
    fn judge(self, ended: Ended) -> Result<()> {
        let code = ended.status.and_then(|status| status.code());
        let said = |words: &[&str]| words.iter().any(|word| ended.printed.contains(word));
        let unreached = ["JTAG init failed", "Failed to claim cable", "no device found"];
        let (did, advice) = match (self, code) {
            (Self::Iceprog, Some(2)) => ("could not reach the board", NO_DEVICE_ADVICE),
            (Self::Iceprog, Some(3)) => (
                "read back something else than it wrote",
                "try again with a shorter cable and no hub, and check the board's jumpers",
            ),
            (Self::OpenFpgaLoader, Some(1)) if said(&unreached) => {
                ("could not reach the board", NO_DEVICE_ADVICE)
            }
            (Self::OpenFpgaLoader, Some(0)) if said(&["FAIL"]) => {
                ("reported a failure", "try again with a shorter cable and no hub")
            }
            _ => return ended.check().map(drop),
        };
        Err(ended.failure(did).with_help(advice))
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

    pub fn memory(&self, board: &str, wanted: Option<Memory>) -> Result<Memory> {
        let mut memories = self.memories.iter().copied();
        memories.find(|memory| wanted.is_none_or(|wanted| wanted == *memory)).ok_or_else(|| {
            let has = self.memories.iter().join(" and ");
            Error::input(format!("{board} can be written only to {has}")).at("--memory")
        })
    }

    /// The programmer's own command line, for the default memory.
    pub fn command(&self, bitstream: &str) -> Vec<String> {
        let mut words = vec![self.programmer.tool().name.to_owned()];
        words.extend(self.arguments(self.programmer, self.memories[0], bitstream));
        words
    }

    fn arguments(&self, programmer: Programmer, memory: Memory, bitstream: &str) -> Vec<String> {
        let board = self.openfpgaloader_board.as_deref().unwrap_or_default();
        let flags: &[&str] = match (programmer, memory) {
            (Programmer::Iceprog, Memory::Sram) => &["-S"],
            (Programmer::Iceprog, Memory::Flash) => &[],
            (Programmer::OpenFpgaLoader, Memory::Sram) => &["-b", board, "-m"],
            (Programmer::OpenFpgaLoader, Memory::Flash) => &["-b", board, "-f"],
        };
        flags.iter().chain([&bitstream]).map(|word| (*word).to_owned()).collect()
    }

    /// The board's own programmer, or else openFPGALoader if that knows the board.
    fn find_programmer(&self, toolbox: &Toolbox) -> Result<Program> {
        let own = self.programmer.tool();
        if own.locate()?.is_none()
            && self.openfpgaloader_board.is_some()
            && let Some(loader) = tools::OPENFPGALOADER.locate()?
        {
            return Ok(loader);
        }
        toolbox.find(own)
    }

    /// Loads the file named `bitstream` in `folder`, and returns the name of the programmer.
    pub fn flash(
        &self,
        folder: &Path,
        bitstream: &str,
        memory: Memory,
        toolbox: &Toolbox,
    ) -> Result<&'static str> {
        let program = self.find_programmer(toolbox)?;
        let name = program.tool.name;
        let programmer = if name == tools::ICEPROG.name {
            Programmer::Iceprog
        } else {
            Programmer::OpenFpgaLoader
        };
        toolbox.say(format!("flash     {bitstream} to {memory} with {name}"));
        if let Some(note) = &self.note {
            toolbox.say(format!("note: {note}"));
        }
        let arguments = self.arguments(programmer, memory, &format!("./{bitstream}"));
        programmer.judge(program.job(folder, LOG).args(arguments).finish()?)?;
        toolbox.say("flash     done");
        Ok(name)
    }
}
