//! The flags that choose a board.

use std::path::{Path, PathBuf};

use crate::Result;
use crate::board::build::{DEFAULT_TICK_HZ, Target};
use crate::board::file::Board;
use crate::board::flash::{Flashing, Memory};
use crate::board::summary::Summary;
use crate::tools::{Progress, Toolbox};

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
pub struct FlashArgs {
    /// Load the bitstream into the board once it is built
    #[arg(long, requires = "board", conflicts_with = "split")]
    flash: bool,

    /// Where to load it [default: the board's first]
    #[arg(long, value_enum, requires = "flash")]
    memory: Option<Memory>,
}

pub fn tick_hz(text: &str) -> std::result::Result<f64, &'static str> {
    let rate = text.parse().ok().filter(|rate: &f64| rate.is_finite() && *rate >= 0.01);
    rate.ok_or("expected a number of rounds a second, at least 0.01")
}

impl BoardArgs {
    /// `None` without `--board`.
    pub fn target(&self) -> Result<Option<Target>> {
        let (tick_hz, split) = (self.tick_hz.unwrap_or(DEFAULT_TICK_HZ), self.split);
        self.board
            .as_deref()
            .map(|name| Ok(Target { board: Board::find(name)?, tick_hz, split }))
            .transpose()
    }

    pub fn toolbox<'a>(&self, progress: Progress<'a>) -> Toolbox<'a> {
        Toolbox::new(!self.no_install, progress)
    }
}

impl FlashArgs {
    /// Refuses before the build what could not be flashed after it.
    pub fn check(&self, board: &Board) -> Result<()> {
        if self.flash {
            Flashing::of(&board.name, board.flash.as_ref())?.memory(&board.name, self.memory)?;
        }
        Ok(())
    }

    /// Does nothing without `--flash`.
    pub fn flash(&self, built: &Summary, folder: &Path, toolbox: &Toolbox) -> Result<()> {
        if !self.flash {
            return Ok(());
        }
        let flashing = Flashing::of(&built.name, built.flash.as_ref())?;
        let memory = flashing.memory(&built.name, self.memory)?;
        flashing.flash(folder, &built.chips[0].bitstream, memory, toolbox).map(drop)
    }
}
