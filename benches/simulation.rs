//! Rounds a second on one core: each of our engines, and Verilator on the Verilog. They take turns,
//! over several seeds, and each is timed as a whole process.
//!
//! `cargo bench --bench simulation`. Ours run under the `two-faced` adversary and check agreement
//! in every round. Verilator runs the nodes with no fault and no check.
//! Words after `--` choose designs.

#[path = "simulation/own.rs"]
mod own;

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use itertools::Itertools;

const SEEDS: u64 = 9;
const VERILATOR_ROUNDS: u64 = 4_000_000;

const DESIGNS: [&str; 9] = [
    "--counter chain --bits 8",
    "--counter wide --bits 32",
    "--nodes 7 --faults 2",
    "--counter quick --bits 32",
    "--counter quick --bits 64",
    "--counter quick --nodes 7 --faults 2 --bits 16",
    "--counter random --bits 1",
    "--own --bits 16",
    "--own --bits 64",
];

/// A heading, the flags of `sim`, and `BYZCOUNT_VECTORS`.
const CAMPAIGNS: [(&str, &str, &str); 8] = [
    ("default", "--runs 2000 --rounds 2000", ""),
    ("long", "--runs 20000 --rounds 2000", ""),
    ("short runs", "--runs 800000 --rounds 50", ""),
    ("AVX2", "--runs 2000 --rounds 2000", "avx2"),
    ("AVX2, long", "--runs 20000 --rounds 2000", "avx2"),
    ("portable, long", "--runs 20000 --rounds 2000", "portable"),
    ("model", "--runs 100 --rounds 2000 --engine model", ""),
    ("circuit", "--runs 2 --rounds 2000 --engine circuit", ""),
];

const HARNESS: &str = r#"
#include "Vbyzcount.h"
#include <cstdlib>
int main(int, char** words) {
    Verilated::randReset(2);
    Verilated::randSeed(std::atoi(words[2]));
    Vbyzcount top;
    top.tick = 1;
    for (long round = std::atol(words[1]); round > 0; round--) {
        top.clk = 0; top.eval();
        top.clk = 1; top.eval();
    }
}
"#;

fn command(folder: &Path, program: impl AsRef<Path>, words: &str) -> Command {
    let mut command = Command::new(program.as_ref());
    command.args(words.split(' ')).current_dir(folder);
    command
}

fn seconds_of(command: &mut Command) -> Result<f64> {
    let started = Instant::now();
    let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    Ok(started.elapsed().as_secs_f64())
}

/// `None` if the processor lacks the vectors.
fn rate_of(sim: &mut Command) -> Result<Option<f64>> {
    let started = Instant::now();
    let output = sim.output()?;
    let seconds = started.elapsed().as_secs_f64();
    let result: serde_json::Value = serde_json::from_slice(&output.stdout)?;
    if result["error"].as_str().is_some_and(|error| error.contains("this processor has")) {
        return Ok(None);
    }
    // The user's construction is one that does not keep its bound.
    let may_fail = sim.get_args().any(|word| word == own::FLAG);
    ensure!(result["failed"] == 0 || may_fail, "{sim:?}: {result}");
    Ok(result["runs"]
        .as_f64()
        .zip(result["rounds"].as_f64())
        .map(|(runs, rounds)| runs * rounds / seconds))
}

fn median(mut rates: Vec<f64>) -> Option<f64> {
    rates.sort_by(f64::total_cmp);
    rates.get(rates.len() / 2).copied()
}

fn main() -> Result<()> {
    let words = std::env::args().skip(1).filter(|word| word != "--bench").collect_vec();
    if words.get(1).is_some_and(|word| word == own::FLAG) {
        return own::main();
    }
    let headings = CAMPAIGNS.iter().map(|(heading, ..)| heading).join(" | ");
    println!("Million rounds a second, and times Verilator's\n");
    println!("| design | Verilator | {headings} |\n|---|{}", "--:|".repeat(1 + CAMPAIGNS.len()));
    let is_chosen = |design: &&str| words.is_empty() || words.iter().any(|it| design.contains(it));
    for design in DESIGNS.into_iter().filter(is_chosen) {
        let byzcount = &match design.starts_with(own::FLAG) {
            true => std::env::current_exe()?,
            false => env!("CARGO_BIN_EXE_byzcount").into(),
        };
        let scratch = tempfile::tempdir()?;
        let folder = scratch.path();
        std::fs::write(folder.join("harness.cpp"), HARNESS)?;
        seconds_of(&mut command(folder, byzcount, &format!("gen {design}")))?;
        let build = "--cc --exe --build -O3 -MAKEFLAGS OPT_FAST=-O3 build/byzcount.v harness.cpp";
        seconds_of(&mut command(folder, "verilator", build))?;

        let (mut theirs, mut ours) = (Vec::new(), CAMPAIGNS.map(|_| Vec::new()));
        for seed in (1..=SEEDS).map(|seed| seed * 1_000_000) {
            let words = format!("{VERILATOR_ROUNDS} {seed}");
            let seconds =
                seconds_of(&mut command(folder, folder.join("obj_dir/Vbyzcount"), &words))?;
            theirs.push(VERILATOR_ROUNDS as f64 / seconds);
            for ((_, flags, vectors), rates) in CAMPAIGNS.iter().zip(&mut ours) {
                let words = format!("sim {design} {flags} --jobs 1 --seed {seed} --json");
                rates.extend(rate_of(
                    command(folder, byzcount, &words).env("BYZCOUNT_VECTORS", vectors),
                )?);
            }
        }
        let theirs = median(theirs).context("there are no seeds")?;
        let cell = |rate: f64| match rate > theirs {
            true => format!("{:.0} ({:.1}×)", rate / 1e6, rate / theirs),
            false => format!("{:.2}", rate / 1e6),
        };
        let cells = ours.map(|rates| median(rates).map_or("none".to_owned(), cell)).join(" | ");
        println!("| `{design}` | {:.1} | {cells} |", theirs / 1e6);
    }
    Ok(())
}
