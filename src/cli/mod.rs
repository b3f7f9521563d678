//! The command line: one file for each command. Nothing outside this module prints.

mod board_args;
mod boards;
mod catalogue;
mod console;

mod completions;
mod design_args;
mod doctor;
mod flags;
mod flash;
mod generate;
mod graph;
mod output;
mod prove;
mod signals;
mod sim;
mod synth;
mod synth_report;
mod verify;

use std::ffi::OsString;
use std::process::ExitCode;
use std::time::Duration;

use clap::{Parser, Subcommand};

use crate::{Error, ErrorKind};
use output::Output;

/// Counters that cannot be knocked out of step: from SAT synthesis to FPGA bitstreams.
#[derive(Parser)]
#[command(name = "byzcount", bin_name = "byzcount", version, propagate_version = true)]
#[command(after_help = "\
Examples:
  byzcount gen --board icestick                  a bitstream of the default counter
  byzcount sim --adversary worst                 watch it recover under attack
  byzcount synth --nodes 7 --states 2 --time 5   search for an algorithm

Exit codes: 0 yes, 1 a definite no, 2 bad input, 3 undecided, 4 a tool failed or the design does not fit")]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Print one JSON object on standard output, and progress on standard error
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Write a counter's Verilog, testbench and report, and with --board build its bitstream
    #[command(after_help = generate::EXAMPLES)]
    Gen(generate::Args),
    /// Attack a counter in simulation
    #[command(after_help = sim::EXAMPLES)]
    Sim(sim::Args),
    /// Check a counter's Verilog, and with --board its netlist, its placement and its bitstream
    #[command(after_help = prove::EXAMPLES)]
    Prove(prove::Args),
    Verify(verify::Args),
    Graph(graph::Args),
    Synth(synth::Args),
    Catalogue(catalogue::Args),
    /// Load a bitstream into a board
    Flash(flash::Args),
    /// Inject faults into the demo on a board, or on a simulated one, and watch it recover
    Console(console::Args),
    /// List the boards, or check and print one board's file
    Boards(boards::Args),
    /// Show which outside tools were found, and where
    Doctor,
    Completions(completions::Args),
}

impl Command {
    fn run(self, out: &Output) -> anyhow::Result<Answer> {
        match self {
            Self::Completions(args) => Ok(completions::run(args, out)?),
            Self::Gen(args) => Ok(generate::run(args, out)?),
            Self::Sim(args) => Ok(sim::run(args, out)?),
            Self::Prove(args) => Ok(prove::run(args, out)?),
            Self::Flash(args) => Ok(flash::run(args, out)?),
            Self::Console(args) => Ok(console::run(args, out)?),
            Self::Boards(args) => Ok(boards::run(args, out)?),
            Self::Doctor => Ok(doctor::run(out)?),
            Self::Graph(args) => Ok(graph::run(args, out)?),
            Self::Verify(args) => Ok(verify::run(args, out)?),
            Self::Catalogue(args) => Ok(catalogue::run(args, out)?),
            Self::Synth(args) => Ok(synth::run(args, out)?),
        }
    }
}

/// How a command ended, once it has printed its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Answer {
    Yes = 0,
    No = 1,
    /// The result was printed, but could not be written where it should go.
    Unsaved = 2,
    Undecided = 3,
}

fn exit_code(kind: ErrorKind) -> u8 {
    match kind {
        ErrorKind::Refuted => Answer::No as u8,
        ErrorKind::Input => 2,
        ErrorKind::Undecided => Answer::Undecided as u8,
        ErrorKind::Tool => 4,
        ErrorKind::Bug => 70,
    }
}

/// The whole of the `byzcount` binary.
pub fn main_of_byzcount() -> ExitCode {
    run(std::env::args_os().collect())
}

/// The whole of the `gen` binary.
pub fn main_of_gen() -> ExitCode {
    let command = ["byzcount", "gen"].map(OsString::from);
    run(command.into_iter().chain(std::env::args_os().skip(1)).collect())
}

fn run(words: Vec<OsString>) -> ExitCode {
    let cli = match Cli::try_parse_from(&words) {
        Ok(cli) => cli,
        Err(usage) => {
            if usage.use_stderr() {
                Output::new(words.iter().any(|word| word == "--json")).usage_error(&usage);
            }
            usage.exit()
        }
    };
    let out = Output::new(cli.json);
    ExitCode::from(match cli.command.run(&out) {
        Ok(answer) => answer as u8,
        Err(error) => {
            // Whatever the command line itself refuses is bad usage.
            let error = error.downcast().unwrap_or_else(|other| Error::input(format!("{other:#}")));
            out.error(&error);
            exit_code(error.kind())
        }
    })
}

/// Reads the value of a `--timeout`.
fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("write a number of seconds, such as 60 or 0.5")
}
