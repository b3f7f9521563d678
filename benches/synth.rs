//! Times `byzcount synth` on the instances of Dolev et al. and beyond, alone or beside an earlier
//! binary. Prints a Markdown table, row by row.
//!
//!     cargo bench --bench synth -- --help
//!
//! A search's time varies a hundredfold with the seed. So this gives means, with their standard
//! errors, and lets the two binaries take turns, so that a busy spell slows both.

#[path = "synth/rows.rs"]
mod rows;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use clap::Parser;
use rows::{Row, rows};

#[derive(Parser)]
struct Options {
    /// Run only the rows whose name has one of these in it, such as "cyclic (5,3" or "relaxed"
    rows: Vec<String>,

    /// Runs for each row
    #[arg(long, default_value_t = 20, value_parser = clap::value_parser!(u64).range(1..))]
    seeds: u64,

    /// The first seed. The search was tuned on seeds below 100
    #[arg(long, default_value_t = 101)]
    first_seed: u64,

    /// Stop a run after this many seconds, and count that as its time [default: 60, or 600]
    #[arg(long)]
    cap: Option<u64>,

    /// Threads of each search [default: one for each core]
    #[arg(long)]
    jobs: Option<u64>,

    /// The binary to time [default: the one that cargo built for this benchmark]
    #[arg(long)]
    binary: Option<PathBuf>,

    /// Also time this binary, on the same seeds
    #[arg(long, value_name = "BINARY")]
    baseline: Option<PathBuf>,

    /// Stop the baseline once it has taken this many times the other binary's mean so far
    #[arg(long, value_name = "TIMES", requires = "baseline")]
    baseline_cap: Option<f64>,

    /// Also give cadical and minisat so many seconds for the paper's plain formula
    #[arg(long, value_name = "SECONDS")]
    solvers: Option<u64>,

    /// cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

struct Run {
    seconds: f64,
    was_stopped: bool,
    megabytes: u64,
}

/// Runs a program that must end with the `expected` exit code, unless it reaches the cap.
fn measure(command: &mut Command, expected: i32, cap: f64) -> Result<Run, String> {
    let started = Instant::now();
    let name = format!("{command:?}");
    let failed = |cause| format!("{name}: {cause}");
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().map_err(failed)?;
    let mut megabytes = 0;
    loop {
        megabytes = megabytes.max(peak_megabytes(child.id()).unwrap_or(0));
        match child.try_wait().map_err(failed)? {
            Some(status) if status.code() == Some(expected) => {
                return Ok(Run {
                    seconds: started.elapsed().as_secs_f64(),
                    was_stopped: false,
                    megabytes,
                });
            }
            Some(status) => return Err(format!("{name} ended with {status}, not {expected}")),
            None if started.elapsed().as_secs_f64() >= cap => {
                child.kill().and_then(|()| child.wait()).map_err(failed)?;
                return Ok(Run { seconds: cap, was_stopped: true, megabytes });
            }
            None => thread::sleep(Duration::from_millis(1)),
        }
    }
}

/// The most resident memory that Linux has seen the process use.
fn peak_megabytes(process: u32) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()?.div_ceil(1024))
}

fn mean(runs: &[Run]) -> f64 {
    runs.iter().map(|run| run.seconds).sum::<f64>() / runs.len() as f64
}

/// The mean and its standard error. If a run was stopped, the true mean is greater.
fn shown(runs: &[Run]) -> String {
    let (mean, count) = (mean(runs), runs.len() as f64);
    let squares: f64 = runs.iter().map(|run| (run.seconds - mean).powi(2)).sum();
    match (runs.iter().any(|run| run.was_stopped), runs.len()) {
        (true, _) => format!("> {mean:.3}"),
        (false, 1) => format!("{mean:.3}"),
        (false, _) => format!("{mean:.3} ± {:.3}", (squares / (count - 1.0) / count).sqrt()),
    }
}

/// One run of each solver on the plain formula, side by side. Writing the formula is not timed.
fn on_solvers(row: &Row, binary: &Path, cap: u64) -> Result<[String; 2], String> {
    let folder = tempfile::tempdir().map_err(|cause| cause.to_string())?;
    let formula = folder.path().join("plain.cnf");
    let export = row.synth(binary).args(["--encoding", "plain", "--dimacs"]).arg(&formula).output();
    let export = export.map_err(|cause| cause.to_string())?;
    if !export.status.success() {
        let complaint = String::from_utf8_lossy(&export.stderr);
        let too_large = complaint.contains("past the limit");
        return if too_large {
            Ok(["too large"; 2].map(String::from))
        } else {
            Err(complaint.into())
        };
    }
    let expected = if row.is_solvable() { 10 } else { 20 };
    let solve = |solver| measure(Command::new(solver).arg(&formula), expected, cap as f64);
    thread::scope(|scope| {
        let minisat = scope.spawn(|| solve("minisat"));
        let runs = [solve("cadical")?, minisat.join().expect("measuring does not panic")?];
        Ok(runs.map(|run| shown(&[run])))
    })
}

fn report(row: &Row, options: &Options) -> Result<Vec<String>, String> {
    let binary = options.binary.as_deref().unwrap_or(Path::new(env!("CARGO_BIN_EXE_byzcount")));
    let run = |binary: &Path, seed: u64, cap: f64| {
        let mut command = row.synth(binary);
        command
            .arg(format!("--seed={seed}"))
            .args(options.jobs.map(|jobs| format!("--jobs={jobs}")));
        measure(&mut command, i32::from(!row.is_solvable()), cap)
    };
    let cap = options.cap.unwrap_or(row.cap) as f64;
    let (mut runs, mut earlier) = (Vec::new(), Vec::new());
    for seed in (options.first_seed..).take(options.seeds as usize) {
        runs.push(run(binary, seed, cap)?);
        let cap = options.baseline_cap.map_or(cap, |times| cap.min(times * mean(&runs)));
        earlier
            .extend(options.baseline.as_deref().map(|binary| run(binary, seed, cap)).transpose()?);
    }
    let slowest = runs.iter().map(|run| run.seconds).fold(0.0, f64::max);
    let megabytes = runs.iter().map(|run| run.megabytes).max().unwrap_or(0);
    let mut cells = vec![row.name(), shown(&runs), format!("{slowest:.2}"), megabytes.to_string()];
    if !earlier.is_empty() {
        cells.extend([shown(&earlier), format!("{:.1}", mean(&earlier) / mean(&runs))]);
    }
    if let Some(cap) = options.solvers {
        cells.extend(on_solvers(row, binary, cap)?);
    }
    Ok(cells)
}

fn main() -> ExitCode {
    let options = Options::parse();
    let wanted = |row: &Row| {
        options.rows.is_empty() || options.rows.iter().any(|part| row.name().contains(part))
    };
    let mut heads = vec!["mean, s", "slowest, s", "peak, MiB"];
    heads.extend(options.baseline.iter().flat_map(|_| ["baseline's mean, s", "times as fast"]));
    heads.extend(options.solvers.iter().flat_map(|_| ["cadical, s", "minisat, s"]));
    println!("| instance (n,s,t) | {} |\n|---|{}", heads.join(" | "), "--:|".repeat(heads.len()));
    for row in rows().into_iter().filter(wanted) {
        match report(&row, &options) {
            Ok(cells) => println!("| {} |", cells.join(" | ")),
            Err(cause) => {
                eprintln!("{}: {cause}", row.name());
                return ExitCode::FAILURE;
            }
        }
    }
    ExitCode::SUCCESS
}
