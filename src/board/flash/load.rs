//! Running the programmer on a bitstream that a report vouches for.

use std::fmt;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::settings::{ConfigMemory, Flashing, Programmer};
use super::transcript::{Confirmation, Transcript};
use crate::board::build::record::BuildRecord;
use crate::board::family::Family;
use crate::board::file::Board;
use crate::tools::{self, Ended, Program, Toolbox};
use crate::{Error, Result};

const LOG: &str = "flash.log";

const NO_DEVICE_ADVICE: &str = r#"a missing permission looks just like a missing board, so check all of these:
  - the board is plugged in, with a cable that carries data, and no other program is using it;
  - on Linux you may use it: put this line in /etc/udev/rules.d/53-fpga-ftdi.rules, and plug it in again:
      ATTRS{idVendor}=="0403", ATTRS{idProduct}=="6010|6014|6015", MODE="0660", TAG+="uaccess"
  - on Windows its first USB interface has the libusbK or WinUSB driver, which Zadig installs"#;

const RETRY_ADVICE: &str =
    "try again with a shorter cable and no hub, and check the board's jumpers";

/// What to load, and where.
pub struct LoadRequest<'a> {
    /// That of a build.
    pub folder: &'a Path,
    /// The bitstream's name there. Without it, that of `node` or the only one.
    pub file: Option<&'a str>,
    pub node: Option<usize>,
    /// The board that is plugged in. Its `[flash]` table then takes the place of the recorded one.
    pub board: Option<&'a Board>,
    pub memory: Option<ConfigMemory>,
}

/// A load that the programmer has confirmed.
#[derive(Serialize)]
pub struct Loaded {
    board: String,
    bitstream: String,
    programmer: &'static str,
    memory: ConfigMemory,
    confirmed: Confirmation,
    #[serde(skip)]
    path: PathBuf,
}

impl LoadRequest<'_> {
    /// The caller holds the folder's lock, so that no build changes the file under the programmer.
    pub fn run(&self, toolbox: &Toolbox) -> Result<Loaded> {
        let record = BuildRecord::read(self.folder).map_err(|error| {
            error.with_help(
                "`byzcount gen` with `.board(NAME)` writes a bitstream, and the report that says which board it is for",
            )
        })?;
        self.board.iter().try_for_each(|board| record.check_board(board))?;
        let file = self.file.map_or_else(|| record.bitstream_of(self.node), Ok)?;
        let family = family_of(record.check_bitstream(file)?);
        let settings = self.board.map_or(&record.flash, |board| &board.flash);
        let flashing = Flashing::of(&record.name, settings.as_ref())?;
        let memory = flashing.memory(&record.name, self.memory, record.is_split())?;

        let (programmer, program) = find_programmer(flashing, toolbox)?;
        toolbox.say(format!("flash     {file} to {memory} with {}", program.tool.name));
        flashing.note.iter().for_each(|note| toolbox.say(format!("note: {note}")));
        if record.is_split() && memory == ConfigMemory::Sram {
            toolbox.say("note: SRAM forgets its bitstream, so keep this board powered");
        }
        let arguments = flashing.arguments(programmer, memory, &format!("./{file}"));
        let ended = program.job(self.folder, LOG).args(arguments).may_prompt().finish()?;
        if !ended.succeeded() {
            return Err(failure(programmer, &ended));
        }
        let (device, sees_cdone, printed) = (&record.device, flashing.sees_cdone(), &ended.printed);
        let transcript = Transcript { programmer, family, device, memory, sees_cdone, printed };
        Ok(Loaded {
            confirmed: transcript.confirmation().ok_or_else(|| unconfirmed(&transcript, &ended))?,
            board: record.name.clone(),
            bitstream: file.to_owned(),
            programmer: program.tool.name,
            memory,
            path: self.folder.join(file),
        })
    }
}

/// By the name that a build gave its bitstream.
fn family_of(bitstream: &str) -> Family {
    let made = |family: &Family| bitstream.ends_with(family.flow().bitstream_extension);
    [Family::Ecp5, Family::Gowin].into_iter().find(made).unwrap_or(Family::Ice40)
}

/// The board's own programmer, or else openFPGALoader if that knows the board.
fn find_programmer(flashing: &Flashing, toolbox: &Toolbox) -> Result<(Programmer, Program)> {
    let own = flashing.programmer;
    if toolbox.locate(own.tool())?.is_none()
        && flashing.openfpgaloader_board.is_some()
        && let Some(loader) = toolbox.locate(&tools::OPENFPGALOADER)?
    {
        return Ok((Programmer::OpenFpgaLoader, loader));
    }
    Ok((own, toolbox.find(own.tool())?))
}

/// iceprog tells its failures apart by exit code. openFPGALoader ends them all with 1.
fn failure(programmer: Programmer, ended: &Ended) -> Error {
    let unreached =
        ["JTAG init failed", "DFU init failed", "Failed to claim cable", "no device found"];
    let unreached = unreached.iter().any(|words| ended.printed.contains(words));
    match (programmer, ended.status.and_then(|status| status.code()), unreached) {
        (Programmer::Iceprog, Some(2), _) | (Programmer::OpenFpgaLoader, Some(1), true) => {
            ended.failure("could not reach the board").with_help(NO_DEVICE_ADVICE)
        }
        (Programmer::Iceprog, Some(3), _) => {
            ended.failure("read back something else than it wrote").with_help(RETRY_ADVICE)
        }
        _ => ended.error(),
    }
}

fn unconfirmed(transcript: &Transcript, ended: &Ended) -> Error {
    let help = match (transcript.family, transcript.sees_cdone, transcript.memory) {
        (_, false, ConfigMemory::Sram) => {
            "without CDONE nothing can confirm a load into SRAM: look at \
            the board, or write its flash memory, which is read back"
                .to_owned()
        }
        (Family::Ice40, true, _) => format!(
            "{RETRY_ADVICE}. If the board does not wire CDONE to its programmer, put \
             `cdone = false` in the [flash] table of its file"
        ),
        _ => RETRY_ADVICE.to_owned(),
    };
    ended.failure_at_end("exited with 0, but the load could not be confirmed").with_help(help)
}

impl fmt::Display for Loaded {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { board, memory, path, .. } = self;
        let shown = match self.confirmed {
            Confirmation::Configured => "the chip reports that it is configured",
            Confirmation::ReadBack => {
                "it was read back, but the programmer cannot see the chip start"
            }
            Confirmation::Received => "the bootloader took all of it, but nothing was read back",
        };
        write!(out, "wrote {} to the {memory} of {board}: {shown}", path.display())
    }
}
