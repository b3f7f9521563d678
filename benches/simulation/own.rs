//! A user's program with a construction of its own. It takes the words that `byzcount` would.

use anyhow::Result;
use byzcount::Request;
use byzcount::sim::{Engine, Scenario};
use clap::Parser;

#[allow(dead_code)]
#[path = "../../examples/voted_counter.rs"]
mod voted_counter;

/// Marks a design as this program's.
pub const FLAG: &str = "--own";

#[derive(Parser)]
struct OwnJob {
    /// `gen` or `sim`
    command: String,
    #[arg(long)]
    own: bool,
    #[arg(long)]
    bits: usize,
    #[arg(long, default_value_t = 1)]
    runs: u64,
    #[arg(long, default_value_t = 1)]
    rounds: u64,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    #[arg(long, default_value_t = 1)]
    jobs: usize,
    #[arg(long)]
    engine: Option<String>,
    #[arg(long)]
    json: bool,
}

pub fn main() -> Result<()> {
    let job = OwnJob::parse();
    let design = voted_counter::voted(Request::default().bits(job.bits))?;
    if job.command == "gen" {
        std::fs::create_dir("build")?;
        return Ok(std::fs::write("build/byzcount.v", design.verilog())?);
    }
    let plain =
        Scenario::new(&design).runs(job.runs).rounds(job.rounds).seed(job.seed).jobs(job.jobs);
    let scenario = match job.engine.as_deref() {
        Some("model") => plain.engine(Engine::Model),
        Some(_) => plain.engine(Engine::Circuit),
        None => plain,
    };
    let result = match scenario.campaign() {
        Ok(campaign) => serde_json::to_value(campaign)?,
        Err(error) => serde_json::json!({ "error": error.to_string() }),
    };
    println!("{result}");
    Ok(())
}
