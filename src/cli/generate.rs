//! `byzcount gen`

use std::path::PathBuf;

use anyhow::Result;
use serde::Serialize;

use super::Answer;
use super::board_args::{BoardArgs, FlashAfterArgs};
use super::design_args::DesignArgs;
use super::output::Output;
use crate::board::Plan;
use crate::board::flash::Loaded;
use crate::report::{Report, build, generate};

pub const EXAMPLES: &str = "\
Examples:
  byzcount gen --board icestick                     a bitstream of the default counter
  byzcount gen --bits 32 --name timebase            Verilog for your own design; needs no FPGA tool
  byzcount gen --nodes 7 --faults 2 --modulus 60    two faulty nodes, any modulus
  byzcount gen --topology ring.dot --tdma           a sparse network, with a grant for each node";

#[derive(clap::Args)]
pub struct GenArgs {
    /// The folder for all output
    #[arg(long, value_name = "DIR", default_value = "build")]
    out: PathBuf,

    #[command(flatten)]
    design: DesignArgs,

    #[command(flatten)]
    board: BoardArgs,

    #[command(flatten)]
    flash: FlashAfterArgs,
}

#[derive(Serialize)]
struct Generated<'a> {
    #[serde(flatten)]
    report: &'a Report,
    #[serde(skip_serializing_if = "Option::is_none")]
    flashed: Option<Loaded>,
}

pub fn run(args: GenArgs, out: &Output) -> Result<Answer> {
    let target = args.board.target()?;
    target.iter().try_for_each(|target| args.flash.check(&target.board))?;
    let design =
        args.design.design_on_board(target.as_ref().map(|target| target.cycles_a_round()), out)?;
    let progress = |line: &str| out.progress(line);
    let toolbox = args.board.toolbox(&progress);
    let report = match &target {
        Some(target) => build(&Plan::new(&design, target)?, &args.out, &toolbox)?,
        None => generate(&design, &args.out, &toolbox)?,
    };
    // The build stands even if no board answers, so its result is still shown.
    let loaded = args.flash.flash(&report, &toolbox).inspect_err(|_| out.progress(&report))?;
    let flashed = loaded.iter().map(|loaded| format!("flashed    {loaded}")).collect::<String>();
    out.result(format_args!("{report}{flashed}"), &Generated { report: &report, flashed: loaded });
    Ok(Answer::Yes)
}
