//! `byzcount gen`

use std::path::PathBuf;

use super::Answer;
use super::board_args::{BoardArgs, FlashArgs};
use super::design_args::DesignArgs;
use super::output::Output;
use crate::Result;
use crate::board::build::Plan;
use crate::report::Report;

pub const EXAMPLES: &str = "\
Examples:
  byzcount gen --board icestick                     a bitstream of the default counter
  byzcount gen --bits 32 --name timebase            Verilog for your own design; needs no FPGA tool
  byzcount gen --nodes 7 --faults 2 --modulus 60    two faulty nodes, any modulus
  byzcount gen --topology ring.dot --tdma           a sparse network, with a grant for each node";

#[derive(clap::Args)]
pub struct Args {
    /// The folder for all output
    #[arg(long, value_name = "DIR", default_value = "build")]
    out: PathBuf,

    #[command(flatten)]
    design: DesignArgs,

    #[command(flatten)]
    board: BoardArgs,

    #[command(flatten)]
    flash: FlashArgs,
}

pub fn run(args: Args, out: &Output) -> Result<Answer> {
    let target = args.board.target()?;
    target.iter().try_for_each(|target| args.flash.check(&target.board))?;
    let design =
        args.design.design_on_board(target.as_ref().map(|target| target.cycles_a_round()), out)?;
    let plan = target.as_ref().map(|target| Plan::new(&design, target)).transpose()?;

    out.progress("simulate  the nodes under attack");
    let mut report = Report::write_sources(&design, &args.out)?;
    let progress = |line: &str| out.progress(line);
    let toolbox = args.board.toolbox(&progress);
    let built = plan.map(|plan| plan.build(&args.out, &toolbox)).transpose()?;
    if let Some(built) = &built {
        report.add_board(built);
    }
    report.write(&design)?;
    if let Some(built) = &built {
        // The build stands even if no board answers, so its result is still shown.
        args.flash
            .flash(&built.summary, &args.out, &toolbox)
            .inspect_err(|_| out.progress(&report))?;
    }
    out.result(&report, &report);
    Ok(Answer::Yes)
}
