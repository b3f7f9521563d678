//! The list of commands.

use clap::{CommandFactory, Parser, Subcommand};

use super::answer::Answer;
use super::output::Output;
use super::{
    boards, catalogue, completions, console, doctor, flash, generate, graph, prove, sim, synth,
    verify,
};

/// Counters that cannot be knocked out of step: from SAT synthesis to FPGA bitstreams.
#[derive(Parser)]
#[command(name = "byzcount", bin_name = "byzcount", version, propagate_version = true)]
#[command(after_help = "\
Examples:
  byzcount gen --board icestick                  a bitstream of the default counter
  byzcount sim --adversary worst                 watch it recover under attack
  byzcount synth --nodes 7 --states 2 --time 5   search for an algorithm

Exit codes: 0 yes, 1 a definite no, 2 bad input or output that cannot be written, 3 undecided,
            4 a tool failed or the design does not fit, 70 a bug in byzcount")]
pub struct Cli {
    #[command(subcommand)]
    pub command: CliCommand,

    /// Print one JSON object on standard output, and progress on standard error
    #[arg(long, global = true)]
    pub json: bool,
}

#[derive(Subcommand)]
pub enum CliCommand {
    /// Write a counter's Verilog, testbench and report, and with --board build its bitstream
    #[command(after_help = generate::EXAMPLES)]
    Gen(generate::GenArgs),
    /// Attack a counter in simulation
    #[command(after_help = sim::EXAMPLES)]
    Sim(sim::SimArgs),
    /// Check a counter's Verilog, and with --board its netlist, its placement and its bitstream
    #[command(after_help = prove::EXAMPLES)]
    Prove(prove::ProveArgs),
    Verify(verify::VerifyArgs),
    Graph(graph::GraphArgs),
    Synth(synth::SynthArgs),
    Catalogue(catalogue::CatalogueArgs),
    /// Load a bitstream into a board
    Flash(flash::FlashArgs),
    /// Inject faults into the demo on a board, or on a simulated one, and watch it recover
    Console(console::ConsoleArgs),
    /// List the boards, or check and print one board's file
    Boards(boards::BoardsArgs),
    /// Show which outside tools were found, and where
    Doctor,
    Completions(completions::CompletionsArgs),
}

impl CliCommand {
    pub fn run(self, out: &Output) -> anyhow::Result<Answer> {
        match self {
            Self::Completions(args) => completions::run(args, Cli::command(), out),
            Self::Gen(args) => generate::run(args, out),
            Self::Sim(args) => sim::run(args, out),
            Self::Prove(args) => prove::run(args, out),
            Self::Flash(args) => flash::run(args, out),
            Self::Console(args) => console::run(args, out),
            Self::Boards(args) => boards::run(args, out),
            Self::Doctor => doctor::run(out),
            Self::Graph(args) => graph::run(args, out),
            Self::Verify(args) => verify::run(args, out),
            Self::Catalogue(args) => catalogue::run(args, out),
            Self::Synth(args) => synth::run(args, out),
        }
    }
}
