//! Choosing between the live view and a script, for real boards or simulated ones.

use std::io::{IsTerminal, stdin, stdout};
use std::str::FromStr;
use std::time::Duration;

use itertools::Itertools;
use serde_json::json;

use super::live;
use super::words::{board_line, verdict};
use crate::board::console::boards::{BoardsCommand, FreeBoards, Survey};
use crate::board::file::Board;
use crate::cli::output::Output;
use crate::{Error, Result};

/// A simulation runs slower than boards do, so its rounds are shorter than theirs.
const SIMULATED_TICK_HZ: f64 = 100.0;

/// Reads the words after `--do`. Which commands there are depends on what answers.
pub fn parse_commands<C: FromStr<Err = String>>(words: &[String]) -> Result<Vec<C>> {
    let parse = |text: &String| {
        text.parse().map_err(|cause| Error::input(cause).at(format_args!("--do {text}")))
    };
    words.iter().map(parse).collect()
}

/// What is asked of the boards.
pub struct BoardsConsole {
    commands: Vec<BoardsCommand>,
    patience: Duration,
}

impl BoardsConsole {
    /// The clock cycles of a simulated round.
    pub fn simulated_cycles(board: &Board, tick_hz: Option<f64>) -> u64 {
        (board.fpga.clock_hz as f64 / tick_hz.unwrap_or(SIMULATED_TICK_HZ)).round() as u64
    }

    /// `commands` are the words after `--do`.
    pub fn new(commands: &[String], has_runs: bool, patience: Duration) -> Result<Self> {
        if has_runs {
            return Err(Error::input("--runs is for the demo on one chip, which can be scrambled")
                .with_help(
                    "`byzcount sim --link free` measures the recovery of free-running nodes",
                ));
        }
        Ok(Self { commands: parse_commands(commands)?, patience })
    }

    pub fn watch(&self, ports: &[String], baud: u32, out: &Output) -> Result<()> {
        self.converse(FreeBoards::open(ports, baud, self.patience, None)?, BoardsCommand::Read, out)
    }

    #[cfg(unix)]
    pub fn simulate(
        &self,
        design: &crate::Design,
        board: &Board,
        toolbox: &crate::tools::Toolbox,
        out: &Output,
    ) -> Result<()> {
        let (simulator, switch) =
            crate::board::console::boards::BoardsSimulator::start(design, board, toolbox)?;
        let boards = FreeBoards::open(
            &simulator.ports,
            crate::board::demo::BAUD,
            self.patience,
            Some(switch),
        )?;
        // They have only just been switched on, so a reading at once would say little.
        self.converse(boards, BoardsCommand::Settle, out)
    }

    fn converse(
        &self,
        mut boards: FreeBoards,
        by_default: BoardsCommand,
        out: &Output,
    ) -> Result<()> {
        let on_terminal = stdin().is_terminal() && stdout().is_terminal() && !out.is_json();
        if self.commands.is_empty() && on_terminal {
            return live::run(boards);
        }
        let commands = if self.commands.is_empty() { &[by_default] } else { &self.commands[..] };
        let mut readings = Vec::new();
        for command in commands {
            let reading = boards.perform(command).inspect_err(|_| {
                let seen = [&readings[..], &[boards.survey()]].concat();
                out.progress(format_args!("before the error:\n{}", describe(&seen)));
            });
            readings.push(reading?);
        }
        out.result(describe(&readings), &json!({ "readings": readings }));
        Ok(())
    }
}

fn describe(readings: &[Survey]) -> String {
    let reading = |survey: &Survey| {
        let lines = survey.boards.iter().map(|board| format!("\n  {}", board_line(board, survey)));
        verdict(survey) + &lines.collect::<String>()
    };
    readings.iter().map(reading).join("\n")
}
