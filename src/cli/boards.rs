//! `boards`: the built-in boards, or one board's file.

use std::fmt::Write;
use std::path::PathBuf;

use anyhow::Result;
use itertools::Itertools;
use serde_json::{Value, json};

use super::answer::Answer;
use super::output::Output;
use crate::board::file::Board;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  byzcount boards
  byzcount boards icestick > my.toml    start a board file of your own
  byzcount boards my.toml               check it")]
pub struct BoardsArgs {
    /// Check this board, and print its file: a built-in name, or a TOML file
    #[arg(value_name = "NAME")]
    board: Option<PathBuf>,
}

pub fn run(args: BoardsArgs, out: &Output) -> Result<Answer> {
    if let Some(name) = args.board {
        let board = Board::find(&name)?;
        board.check_headers().map_err(|error| error.at(name.display()))?;
        board.notes().iter().for_each(|note| out.progress(format_args!("note: {note}")));
        out.result(&board.text, &json!({ "boards": [facts(&board)] }));
        return Ok(Answer::Yes);
    }
    let mut text =
        "name           family   cells   clock  header pins  memories     board\n".to_owned();
    for board in Board::built_in() {
        let memories = board.flash.iter().flat_map(|flash| &flash.memories).join(", ");
        let _ = writeln!(
            text,
            "{:<14} {:<6} {:>7} {:>3} MHz {:>12}  {memories:<12} {}",
            board.name,
            board.fpga.family.name(),
            board.fpga.cells,
            board.fpga.clock_hz / 1_000_000,
            board.places().count(),
            board.title,
        );
    }
    out.result(
        text,
        &json!({ "boards": Board::built_in().map(|board| facts(&board)).collect_vec() }),
    );
    Ok(Answer::Yes)
}

fn facts(board: &Board) -> Value {
    json!({
        "name": board.name,
        "title": board.title,
        "fingerprint": board.fingerprint(),
        "fpga": board.fpga,
        "pins": board.pins,
        "header_pins": board.places().count(),
        "notes": board.notes(),
        "flash": board.flash,
    })
}
