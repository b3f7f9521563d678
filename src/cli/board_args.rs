//! The flags that choose a board.

use std::fs;
use std::path::PathBuf;

use crate::board::Target;
use crate::board::build::SLOWEST_TICK_HZ;
use crate::board::file::Board;
use crate::board::flash::{ConfigMemory, Flashing, LoadRequest, Loaded};
use crate::report::Report;
use crate::tools::Toolbox;
use crate::{Error, Result};

#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Board")]
pub struct BoardArgs {
    /// Build a bitstream for this board: a name from `byzcount boards`, or a TOML file
    #[arg(long, value_name = "NAME")]
    board: Option<PathBuf>,

    /// Rounds a second [default: 8]
    #[arg(long, value_name = "HZ", requires = "board", value_parser = tick_hz)]
    tick_hz: Option<f64>,

    /// Build a bitstream for each node, for boards that are wired together
    #[arg(long, requires = "board")]
    split: bool,

    /// Fail if a tool is missing, and do not install it
    #[arg(long)]
    no_install: bool,
}

#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Board")]
pub struct FlashAfterArgs {
    /// Load the bitstream into the board once it is built
    #[arg(long, requires = "board", conflicts_with = "split")]
    flash: bool,

    /// Where to load it [default: the board's first]
    #[arg(long, value_enum, requires = "flash")]
    memory: Option<MemoryName>,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug)]
pub enum MemoryName {
    /// Quick, and lost when the power goes
    Sram,
    /// Loaded again at every power-up
    Flash,
}

impl From<MemoryName> for ConfigMemory {
    fn from(name: MemoryName) -> Self {
        match name {
            MemoryName::Sram => Self::Sram,
            MemoryName::Flash => Self::Flash,
        }
    }
}

pub fn tick_hz(text: &str) -> std::result::Result<f64, &'static str> {
    let rate = text.parse().ok().filter(|rate: &f64| rate.is_finite() && *rate >= SLOWEST_TICK_HZ);
    rate.ok_or("expected a number of rounds a second, at least 0.01")
}

impl BoardArgs {
    /// `None` without `--board`.
    pub fn target(&self) -> Result<Option<Target>> {
        let Some(board) = &self.board else { return Ok(None) };
        let target = self.tick_hz.into_iter().fold(Target::new(board)?, Target::tick_hz);
        Ok(Some(if self.split { target.split() } else { target }))
    }

    pub fn toolbox<'a>(&self, progress: &'a dyn Fn(&str)) -> Toolbox<'a> {
        let toolbox = Toolbox::default().progress(progress);
        if self.no_install { toolbox.no_install() } else { toolbox }
    }
}

impl FlashAfterArgs {
    /// Refuses before the build what could not be flashed after it.
    pub fn check(&self, board: &Board) -> Result<()> {
        if self.flash {
            let flashing = Flashing::of(&board.name, board.flash.as_ref())?;
            flashing.memory(&board.name, self.memory.map(ConfigMemory::from), false)?;
        }
        Ok(())
    }

    /// Does nothing without `--flash`.
    pub fn flash(&self, report: &Report, toolbox: &Toolbox) -> Result<Option<Loaded>> {
        let (true, [bitstream]) = (self.flash, report.bitstreams()) else { return Ok(None) };
        let (folder, path) = (report.folder(), bitstream.path());
        let _lock = toolbox.lock(folder)?;
        if fs::read(path).ok().as_deref() != Some(bitstream.bytes()) {
            let error = Error::input("another run has replaced it since it was built");
            return Err(error.at(path.display()).with_help("give each build its own --out"));
        }
        let memory = self.memory.map(ConfigMemory::from);
        LoadRequest { folder, file: None, node: None, board: None, memory }.run(toolbox).map(Some)
    }
}
