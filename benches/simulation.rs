//! Rounds a second on one core for the 4-node, 8-layer chain: our model, our rust-hdl modules, and
//! Verilator on the Verilog. They take turns, over several seeds.
//!
//! `cargo bench --bench simulation`. Ours run under attack and check agreement in every round.
//! Verilator runs the four nodes with no fault and no check.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

const SEEDS: u64 = 5;
const ROUNDS_A_RUN: u64 = 2_000;
const DESIGN: &str = "--counter chain --bits 8";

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

fn seconds_of(folder: &Path, program: &str, words: &str) -> f64 {
    let started = Instant::now();
    let output = Command::new(program).args(words.split(' ')).current_dir(folder).output();
    let output = output.unwrap_or_else(|cause| panic!("cannot run {program}: {cause}"));
    assert!(
        output.status.success(),
        "{program} {words}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    started.elapsed().as_secs_f64()
}

fn main() -> std::io::Result<()> {
    let scratch = tempfile::tempdir()?;
    let (folder, byzcount) = (scratch.path(), env!("CARGO_BIN_EXE_byzcount"));
    std::fs::write(folder.join("harness.cpp"), HARNESS)?;
    seconds_of(folder, byzcount, &format!("gen {DESIGN}"));
    seconds_of(
        folder,
        "verilator",
        "--cc --exe --build -O3 -MAKEFLAGS OPT_FAST=-O3 build/byzcount.v harness.cpp",
    );
    let verilated = folder.join("obj_dir/Vbyzcount").display().to_string();

    let engines = [("model", 20_000), ("circuit", 100), ("Verilator", 10_000)];
    let mut rates = engines.map(|_| Vec::new());
    for seed in (1..=SEEDS).map(|seed| seed * 1_000_000) {
        for ((engine, runs), rates) in engines.iter().zip(&mut rates) {
            let rounds = runs * ROUNDS_A_RUN;
            let ours = format!(
                "sim {DESIGN} --engine {engine} --jobs 1 --runs {runs} --rounds {ROUNDS_A_RUN} --seed {seed}"
            );
            let seconds = match *engine {
                "Verilator" => seconds_of(folder, &verilated, &format!("{rounds} {seed}")),
                _ => seconds_of(folder, byzcount, &ours),
            };
            rates.push(rounds as f64 / seconds / 1e6);
        }
    }
    println!(
        "| engine | million rounds a second (median) | slowest | fastest |\n|---|---|---|---|"
    );
    for ((engine, _), mut rates) in engines.into_iter().zip(rates) {
        rates.sort_by(f64::total_cmp);
        println!(
            "| {engine} | {:.2} | {:.2} | {:.2} |",
            rates[rates.len() / 2],
            rates[0],
            rates[rates.len() - 1]
        );
    }
    Ok(())
}
