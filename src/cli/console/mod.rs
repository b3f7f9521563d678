//! `console`: talk to the demo on a board, or in Verilator.

mod boards;
mod campaign;
mod live;
mod screen;
mod words;

use std::io::{IsTerminal, stdin, stdout};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use itertools::Itertools;
use serde_json::json;

use super::answer::Answer;
use super::board_args;
use super::design_args::DesignArgs;
use super::output::Output;
use crate::Error;
use crate::board::console::boards::FreeBoards;
use crate::board::console::campaign::ChipCampaign;
use crate::board::console::{Conversation, DemoCommand, Lie, port};
use crate::board::demo::BAUD;
use boards::BoardsConsole;
use words::{heading, reading_lines};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  byzcount console --port /dev/ttyUSB1               the live view
  byzcount console --simulate --bits 16              the same, with no board
  byzcount console --port /dev/ttyUSB1 --runs 100    hold 100 recoveries against the bound
  byzcount console --simulate --do faulty=1 lie=stuck pause scramble step step
  byzcount console --port /dev/ttyUSB[1357]          four boards built with --split --link free
  byzcount console --simulate --link free --do settle off=2 on=2 settle")]
pub struct ConsoleArgs {
    /// The board's serial port, or one for each free-running board
    #[arg(long, value_name = "PATH", num_args = 1.., conflicts_with_all = ["simulate", "DesignArgs"])]
    port: Vec<String>,

    /// The port's rate, for a board whose oscillator is off its mark
    #[arg(long, value_name = "RATE", default_value_t = BAUD, conflicts_with = "simulate")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    baud: u32,

    /// Run the board's Verilog in Verilator, with the design given below
    #[arg(long)]
    simulate: bool,

    /// The board to simulate
    #[arg(long, value_name = "NAME", default_value = "icestick", conflicts_with = "port")]
    board: PathBuf,

    /// The simulated board's rounds a second [default: 8, or 100 with --link free]
    #[arg(long, value_name = "HZ", conflicts_with = "port", value_parser = board_args::tick_hz)]
    tick_hz: Option<f64>,

    /// Carry these out, with a reading after each: read, faulty=0,2, faulty=none, lie=KIND,
    /// speed=FACTOR, scramble, pause, resume, step, auto. Free-running boards take read,
    /// faulty=, lie=, settle, wait=READINGS, and when simulated off=NODE and on=NODE
    #[arg(long = "do", value_name = "COMMAND", num_args = 1.., conflicts_with = "runs")]
    commands: Vec<String>,

    /// Scramble this many times, and hold each recovery against the bound
    #[arg(long, value_name = "R", value_parser = clap::value_parser!(u32).range(1..))]
    runs: Option<u32>,

    /// The faulty nodes of every run [default: f nodes, drawn for each run]
    #[arg(long, value_name = "I,...", value_delimiter = ',', requires = "runs")]
    faulty: Option<Vec<usize>>,

    /// How they lie [default: each way in turn]
    #[arg(long, requires = "runs", value_parser = lies())]
    lie: Option<Lie>,

    /// Seeds the draw of the faulty nodes
    #[arg(long, value_name = "K", default_value_t = 0, requires = "runs")]
    seed: u64,

    /// Give up when the board has not answered for this long [default: 3, or 60 when simulating]
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(1..))]
    timeout: Option<u32>,

    #[command(flatten)]
    design: DesignArgs,
}

fn lies() -> impl TypedValueParser<Value = Lie> {
    PossibleValuesParser::new(Lie::NAMES).try_map(|name| name.parse())
}

pub fn run(args: ConsoleArgs, out: &Output) -> Result<Answer> {
    let watch = || {
        args.for_free_boards()?.watch(&args.port, args.baud, out)?;
        Ok(Answer::Yes)
    };
    match &args.port[..] {
        [] if args.simulate => simulate(&args, out),
        [] => Err(Error::input("give the board's --port, or --simulate one")
            .with_help(port::ports_in_words())
            .into()),
        [port] => {
            args.demo_commands().and_then(|commands| converse(port, &commands, &args, out)).or_else(
                |error| if FreeBoards::answers_on(port, args.baud) { watch() } else { Err(error) },
            )
        }
        _ => watch(),
    }
}

impl ConsoleArgs {
    fn patience(&self) -> Duration {
        Duration::from_secs(self.timeout.unwrap_or(if self.simulate { 60 } else { 3 }).into())
    }

    fn demo_commands(&self) -> Result<Vec<DemoCommand>> {
        Ok(boards::parse_commands(&self.commands)?)
    }

    fn for_free_boards(&self) -> Result<BoardsConsole> {
        Ok(BoardsConsole::new(&self.commands, self.runs.is_some(), self.patience())?)
    }
}

#[cfg(unix)]
fn simulate(args: &ConsoleArgs, out: &Output) -> Result<Answer> {
    use crate::board::{build::DEFAULT_TICK_HZ, file::Board};
    use crate::tools::Toolbox;
    let board = Board::find(&args.board)?;
    let progress = |line: &str| out.progress(line);
    let toolbox = Toolbox::new(false, &progress);
    if args.design.request().link == crate::Link::Free {
        let console = args.for_free_boards()?;
        let cycles = BoardsConsole::simulated_cycles(&board, args.tick_hz);
        console.simulate(
            &args.design.design_on_board(Some(cycles), out)?,
            &board,
            &toolbox,
            out,
        )?;
        return Ok(Answer::Yes);
    }
    let (commands, design) = (args.demo_commands()?, args.design.design(out)?);
    crate::board::split::refuse_on_one_chip(&design)?;
    let tick_hz = args.tick_hz.unwrap_or(DEFAULT_TICK_HZ);
    let simulator = crate::board::console::simulator::SimulatedBoard::start(
        &design, &board, tick_hz, &toolbox,
    )?;
    converse(&simulator.port, &commands, args, out)
}

#[cfg(not(unix))]
fn simulate(_: &ConsoleArgs, _: &Output) -> Result<Answer> {
    Err(Error::tool("--simulate needs pseudo-terminals, which this system lacks").into())
}

fn converse(
    port: &str,
    commands: &[DemoCommand],
    args: &ConsoleArgs,
    out: &Output,
) -> Result<Answer> {
    let open = || Conversation::open(port, args.baud, args.patience());
    let mut chip = open()?;
    if let Some(runs) = args.runs {
        let plan = ChipCampaign {
            runs: runs as usize,
            seed: args.seed,
            faulty: args.faulty.clone(),
            lie: args.lie,
        };
        return campaign::run(&plan, &mut chip, out);
    }
    if args.commands.is_empty() && stdin().is_terminal() && stdout().is_terminal() && !out.is_json()
    {
        live::run(chip, &open)?;
        return Ok(Answer::Yes);
    }
    let commands = if commands.is_empty() { &[DemoCommand::Read] } else { commands };
    let readings: Vec<_> =
        commands.iter().map(|command| chip.perform(command).cloned()).try_collect()?;
    let lines = readings.iter().map(reading_lines);
    let text = format!("{}\n{}", heading(chip.latest()), lines.format("\n"));
    out.result(text, &json!({ "design": chip.identity(), "readings": readings }));
    Ok(Answer::Yes)
}
