//! `byzcount prove`

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use serde::Serialize;

use super::answer::Answer;
use super::board_args::BoardArgs;
use super::design_args::DesignArgs;
use super::output::Output;
use super::values::seconds;
use crate::board::Plan;
use crate::prove::{Evidence, OUT_OF_TIME, Proof, Status};
use crate::report::Report;

pub const EXAMPLES: &str = "\
Examples:
  byzcount prove --board icestick             all four levels, from the Verilog to the bitstream
  byzcount prove --board icestick --upsets    and every bit of the chip's configuration
  byzcount prove --bits 32                    the Verilog alone
  byzcount prove --bits 32 --bound 4          a bound that is too short, with a waveform that shows it";

const LINE_LENGTH: usize = 100;

#[derive(clap::Args)]
pub struct ProveArgs {
    /// The folder for what `gen` writes, with the evidence [default: build, or build/proof without --board]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Prove recovery within R rounds [default: the design's bound]
    #[arg(long, value_name = "R")]
    bound: Option<u128>,

    /// The solvers' time at each level
    #[arg(long, value_name = "SECONDS", default_value = "300", value_parser = seconds)]
    timeout: Duration,

    /// Also work out what each flipped bit of an iCE40's configuration would do
    #[arg(long, requires = "board")]
    upsets: bool,

    /// Really flip, decode and simulate N bits of each class, to check that analysis
    #[arg(long, value_name = "N", default_value = "8", requires = "upsets")]
    flips: usize,

    #[command(flatten)]
    design: DesignArgs,

    #[command(flatten)]
    board: BoardArgs,
}

#[derive(Serialize)]
struct Proved<'a> {
    /// That of the weakest level that was tried.
    status: Status,
    #[serde(flatten)]
    report: &'a Report,
}

pub fn run(args: ProveArgs, out: &Output) -> Result<Answer> {
    let target = args.board.target()?;
    // A proof of the Verilog alone must not take the place of a board's build.
    let folder = args.out.unwrap_or(if target.is_some() { "build" } else { "build/proof" }.into());
    let design =
        args.design.design_on_board(target.as_ref().map(|target| target.cycles_a_round()), out)?;
    let plan = target.as_ref().map(|target| Plan::new(&design, target)).transpose()?;
    let progress = |line: &str| out.progress(line);
    let toolbox = args.board.toolbox(&progress);
    let proof = plan.as_ref().map_or(Proof::new(&design), Proof::on_board).timeout(args.timeout);
    let proof = args.bound.into_iter().fold(proof, Proof::bound);
    let proof = if args.upsets { proof.upsets(args.flips) } else { proof };
    let report = proof.run(&folder, &toolbox)?;

    let status = report.evidence().status();
    out.result(
        describe(report.evidence(), design.bound(), &folder),
        &Proved { status, report: &report },
    );
    Ok(match status {
        Status::Proved | Status::Simulated => Answer::Yes,
        Status::Failed => Answer::No,
        Status::Undecided | Status::NotTried => Answer::Undecided,
    })
}

fn describe(evidence: &Evidence, bound: Option<u128>, folder: &Path) -> String {
    let mut text = String::new();
    for (number, level) in evidence.numbered() {
        let _ = writeln!(text, "{number}. {}", level.title());
        for finding in level.findings() {
            text += &hanging(&format!("   {:<10}", finding.status()), finding.text());
        }
        if let Some(waveform) = level.waveform() {
            let _ = writeln!(text, "   waveform   {}", folder.join(waveform).display());
        }
    }
    text += "Single points of failure\n";
    for point in evidence.single_points_of_failure() {
        text += &hanging("   -", point);
    }
    let _ = writeln!(
        text,
        "Report: {}, and report.json beside it",
        folder.join("report.html").display()
    );
    let mut findings = evidence.levels().into_iter().flat_map(|level| level.findings());
    if findings.any(|finding| finding.text().contains(OUT_OF_TIME)) {
        text += "A level ran out of time; --timeout allows more.\n";
    }
    text + &evidence.conclusion(bound)
}

/// `text` wrapped to the right of `lead`.
fn hanging(lead: &str, text: &str) -> String {
    let (first, later) = (format!("{lead} "), " ".repeat(lead.len() + 1));
    let options = textwrap::Options::new(LINE_LENGTH)
        .initial_indent(&first)
        .subsequent_indent(&later)
        .word_splitter(textwrap::WordSplitter::NoHyphenation)
        .break_words(false);
    textwrap::fill(text, options) + "\n"
}
