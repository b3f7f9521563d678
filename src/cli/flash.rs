//! `flash`: load a bitstream that `gen` built.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::{Answer, Output};
use crate::board::file::Board;
use crate::board::flash::{Flashing, Memory};
use crate::board::summary::Record;
use crate::tools::Toolbox;
use crate::{Error, Result};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  byzcount flash --board icestick
  byzcount flash build/byzcount.bit --memory flash
  byzcount flash --node 2                    one board of a --split build")]
pub struct Args {
    /// The folder that `gen --board` wrote, or a bitstream in it
    #[arg(default_value = "build")]
    path: PathBuf,

    /// The board that is plugged in; a bitstream for any other is refused
    #[arg(long, value_name = "NAME")]
    board: Option<PathBuf>,

    /// Where to load it [default: the board's first]
    #[arg(long, value_enum)]
    memory: Option<Memory>,

    /// Whose bitstream to take from the folder of a --split build
    #[arg(long, value_name = "I")]
    node: Option<usize>,
}

pub fn run(args: Args, out: &Output) -> Result<Answer> {
    let board = args.board.as_deref().map(Board::find).transpose()?;
    let file =
        args.path.file_name().filter(|_| args.path.is_file()).map(|file| file.to_string_lossy());
    let parent = args.path.parent().filter(|parent| !parent.as_os_str().is_empty());
    let folder = if file.is_some() { parent.unwrap_or(Path::new(".")) } else { &args.path };
    let record = Record::read(folder).map_err(|error| {
        error.with_help("`byzcount gen --board NAME` writes a bitstream, and the report that says which board it is for")
    })?;
    if let Some(board) = &board {
        record.check_board(board)?;
    }
    let bitstream = match &file {
        Some(_) if args.node.is_some() => {
            return Err(Error::input("give either a bitstream or --node, not both"));
        }
        Some(file) => file,
        None => record.bitstream_of(args.node)?,
    };
    record.check_bitstream(bitstream)?;

    let settings = board.as_ref().map_or(&record.flash, |board| &board.flash);
    let flashing = Flashing::of(&record.name, settings.as_ref())?;
    let memory = flashing.memory(&record.name, args.memory)?;
    let progress = |line: &str| out.progress(line);
    let programmer = flashing.flash(folder, bitstream, memory, &Toolbox::new(false, &progress))?;
    out.result(
        format_args!("wrote {} to the {memory} of {}", folder.join(bitstream).display(), record.name),
        &json!({ "board": record.name, "bitstream": bitstream, "programmer": programmer, "memory": memory }),
    );
    Ok(Answer::Yes)
}
