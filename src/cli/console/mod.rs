//! `console`: talk to the demo on a board, or in Verilator.

mod campaign;
mod live;

use std::io::{IsTerminal, stdin, stdout};
use std::path::PathBuf;
use std::time::Duration;

use itertools::Itertools;
use serde_json::json;

use super::design_args::DesignArgs;
use super::{Answer, Output, board_args};
use crate::board::console::campaign::Campaign;
use crate::board::console::{Command, Lie, Link, Reading};
use crate::{Error, Result};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  byzcount console --port /dev/ttyUSB1               the live view
  byzcount console --simulate --bits 16              the same, with no board
  byzcount console --port /dev/ttyUSB1 --runs 100    hold 100 recoveries against the bound
  byzcount console --simulate --do faulty=1 lie=stuck pause scramble step step")]
pub struct Args {
    /// The board's serial port
    #[arg(long, value_name = "PATH", conflicts_with_all = ["simulate", "DesignArgs"])]
    port: Option<String>,

    /// Run the board's Verilog in Verilator, with the design given below
    #[arg(long)]
    simulate: bool,

    /// The board to simulate
    #[arg(long, value_name = "NAME", default_value = "icestick", conflicts_with = "port")]
    board: PathBuf,

    /// The simulated board's rounds a second [default: 8]
    #[arg(long, value_name = "HZ", conflicts_with = "port", value_parser = board_args::tick_hz)]
    tick_hz: Option<f64>,

    /// Carry these out, with a reading after each: read, faulty=0,2, faulty=none, lie=KIND,
    /// speed=FACTOR, scramble, pause, resume, step, auto
    #[arg(long = "do", value_name = "COMMAND", num_args = 1.., conflicts_with = "runs")]
    commands: Vec<Command>,

    /// Scramble this many times, and hold each recovery against the bound
    #[arg(long, value_name = "R", value_parser = clap::value_parser!(u32).range(1..))]
    runs: Option<u32>,

    /// The faulty nodes of every run [default: f nodes, drawn for each run]
    #[arg(long, value_name = "I,...", value_delimiter = ',', requires = "runs")]
    faulty: Option<Vec<usize>>,

    /// How they lie [default: each way in turn]
    #[arg(long, value_enum, requires = "runs")]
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

pub fn run(args: Args, out: &Output) -> Result<Answer> {
    match &args.port {
        Some(port) => converse(port, &args, out),
        None if args.simulate => simulate(&args, out),
        None => Err(Error::input("give the board's --port, or --simulate one")
            .with_help(Link::ports_in_words())),
    }
}

#[cfg(unix)]
fn simulate(args: &Args, out: &Output) -> Result<Answer> {
    use crate::board::{build::DEFAULT_TICK_HZ, file::Board};
    use crate::tools::Toolbox;
    let (board, design) = (Board::find(&args.board)?, args.design.design(out)?);
    let progress = |line: &str| out.progress(line);
    let tick_hz = args.tick_hz.unwrap_or(DEFAULT_TICK_HZ);
    let toolbox = Toolbox::new(false, &progress);
    let simulator =
        crate::board::console::simulator::Simulator::start(&design, &board, tick_hz, &toolbox)?;
    converse(&simulator.port, args, out)
}

#[cfg(not(unix))]
fn simulate(_: &Args, _: &Output) -> Result<Answer> {
    Err(Error::tool("--simulate needs pseudo-terminals, which this system lacks"))
}

fn converse(port: &str, args: &Args, out: &Output) -> Result<Answer> {
    let patience =
        Duration::from_secs(args.timeout.unwrap_or(if args.simulate { 60 } else { 3 }).into());
    let mut link = Link::open(port, patience)?;
    if let Some(runs) = args.runs {
        let plan = Campaign {
            runs: runs as usize,
            seed: args.seed,
            faulty: args.faulty.clone(),
            lie: args.lie,
        };
        return campaign::run(&plan, &mut link, out);
    }
    if args.commands.is_empty() && stdin().is_terminal() && stdout().is_terminal() && !out.is_json()
    {
        return live::run(link, port, patience).map(|()| Answer::Yes);
    }
    let commands = if args.commands.is_empty() { &[Command::Read] } else { &args.commands[..] };
    let readings: Vec<_> =
        commands.iter().map(|command| link.perform(command).cloned()).try_collect()?;
    let lines = readings.iter().map(|reading| {
        let faulty = reading.faulty.iter().join(",");
        let liars = if faulty.is_empty() {
            "none".to_owned()
        } else {
            format!("{faulty} ({})", reading.lie)
        };
        format!("counts {}; faulty {liars}; {}", reading.counts.iter().join(" "), verdict(reading))
    });
    let text = format!("{}\n{}", heading(link.latest()), lines.format("\n"));
    out.result(text, &json!({ "design": link.identity(), "readings": readings }));
    Ok(Answer::Yes)
}

fn heading(reading: &Reading) -> String {
    let design = reading.identity;
    let bound = match design.bound {
        Some(rounds) => format!("bound {rounds} rounds"),
        None => "no bound that the chip can check".to_owned(),
    };
    format!("{} nodes, f = {}, modulus {}, {bound}", design.nodes, design.faults, design.modulus)
}

fn verdict(reading: &Reading) -> String {
    let rounds = |rounds| {
        let more = if rounds == reading.identity.longest_age { " or more" } else { "" };
        format!("{rounds}{more}")
    };
    match reading.recovery {
        _ if reading.scrambling => "scrambling".to_owned(),
        Some(recovery) => {
            format!("round {}: in step since round {}", rounds(reading.age), rounds(recovery))
        }
        None => format!("round {}: out of step", rounds(reading.age)),
    }
}
