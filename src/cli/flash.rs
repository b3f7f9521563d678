//! `flash`: load a bitstream that `gen` built.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::Answer;
use super::board_args::MemoryName;
use super::output::Output;
use crate::board::file::Board;
use crate::board::flash::{ConfigMemory, LoadRequest};
use crate::tools::Toolbox;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  byzcount flash --board icestick
  byzcount flash build/byzcount.bit --memory flash
  byzcount flash --node 2                    one board of a --split build")]
pub struct FlashArgs {
    /// The folder that `gen --board` wrote, or a bitstream in it
    #[arg(default_value = "build")]
    path: PathBuf,

    /// The board that is plugged in; a bitstream for any other is refused
    #[arg(long, value_name = "NAME")]
    board: Option<PathBuf>,

    /// Where to load it [default: the board's first, or flash for a --split build]
    #[arg(long, value_enum)]
    memory: Option<MemoryName>,

    /// Whose bitstream to take from the folder of a --split build
    #[arg(long, value_name = "I")]
    node: Option<usize>,
}

pub fn run(args: FlashArgs, out: &Output) -> Result<Answer> {
    let board = args.board.as_deref().map(Board::find).transpose()?;
    let file =
        args.path.file_name().filter(|_| args.path.is_file()).map(|file| file.to_string_lossy());
    let parent = args.path.parent().filter(|parent| !parent.as_os_str().is_empty());
    let folder = if file.is_some() { parent.unwrap_or(Path::new(".")) } else { &args.path };
    ensure!(file.is_none() || args.node.is_none(), "give either a bitstream or --node, not both");
    let progress = |line: &str| out.progress(line);
    let toolbox = Toolbox::default().no_install().progress(&progress);
    let _lock = folder.is_dir().then(|| toolbox.lock(folder)).transpose()?;
    let request = LoadRequest {
        folder,
        file: file.as_deref(),
        node: args.node,
        board: board.as_ref(),
        memory: args.memory.map(ConfigMemory::from),
    };
    let loaded = request.run(&toolbox)?;
    out.result(&loaded, &loaded);
    Ok(Answer::Yes)
}
