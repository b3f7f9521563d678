//! From a search to a bitstream: finds a 2-counter for six nodes, stacks it into a 3-bit counter,
//! attacks that, and builds it for the iCEstick.
//!
//! `cargo run --example search_to_bitstream [FOLDER]`

use std::path::Path;

use anyhow::{Context, Result, ensure};
use byzcount::board::{Plan, Target};
use byzcount::sim::Scenario;
use byzcount::synth::{Problem, Search};
use byzcount::{Design, Request, Toolbox};

fn search_and_build(folder: &Path) -> Result<()> {
    let outcome = Search::new(Problem::new().nodes(6).states(2).time(8)).seed(1).run()?;
    let found = outcome.solution().context("the search found no table")?;
    println!("found a table that recovers within {} rounds", found.times().worst());

    let design = Design::new(&Request::default().with_table(found.table().clone()).bits(3))?;
    let campaign = Scenario::new(&design).adversary("worst").runs(50).campaign()?;
    println!("{campaign}");
    ensure!(campaign.failed() == 0, "the design broke its bound");

    let plan = Plan::new(&design, &Target::new("icestick")?)?;
    let progress = |line: &str| eprintln!("{line}");
    let report = byzcount::build(&plan, folder, &Toolbox::default().progress(&progress))?;
    let bitstream = report.bitstreams().first().context("there is no bitstream")?;
    println!("{} takes {} cells", bitstream.path().display(), bitstream.cells_used());
    Ok(())
}

fn main() -> Result<()> {
    search_and_build(std::env::args_os().nth(1).unwrap_or("build/found".into()).as_ref())
}

#[test]
fn a_found_table_becomes_a_bitstream() -> Result<()> {
    let folder = tempfile::tempdir()?;
    search_and_build(folder.path())?;
    ensure!(folder.path().join("byzcount.bin").metadata()?.len() > 30_000);
    Ok(())
}
