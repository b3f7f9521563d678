//! `byzcount gen`

use std::path::PathBuf;

use super::Answer;
use super::design_args::DesignArgs;
use super::output::Output;
use crate::Result;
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
}

pub fn run(args: Args, out: &Output) -> Result<Answer> {
    let design = args.design.design(out)?;
    let report = Report::write_sources(&design, &args.out)?;
    report.write(&design)?;
    out.result(&report, &report);
    Ok(Answer::Yes)
}
