//! Times `byzcount synth` on the paper's instances and beyond, beside the paper's plain encoding on
//! the solvers `cadical` and `minisat`. Prints a Markdown table, row by row.
//!
//!     cargo bench --bench synth -- --help

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use clap::Parser;

#[derive(Parser)]
struct Options {
    /// Run only the rows whose name has one of these in it, such as "cyclic (5,3" or "relaxed"
    rows: Vec<String>,

    /// Runs for each row
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u64).range(1..))]
    seeds: u64,

    /// Stop a run after this many seconds [default: twice the row's target, and at least 60]
    #[arg(long)]
    cap: Option<u64>,

    /// Stop a baseline solver after this many seconds
    #[arg(long, default_value_t = 10)]
    baseline_cap: u64,

    /// Leave the baseline out
    #[arg(long)]
    no_baseline: bool,

    /// The binary to time [default: the one that cargo built for this benchmark]
    #[arg(long)]
    binary: Option<PathBuf>,

    /// cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy)]
struct Row {
    kind: &'static str,
    class: &'static str,
    nodes: usize,
    states: usize,
    faults: usize,
    time: Option<usize>,
    /// Seconds.
    target: u64,
}

fn rows() -> Vec<Row> {
    let row = |class, nodes, states, time, target| Row {
        kind: "paper",
        class,
        nodes,
        states,
        faults: 1,
        time: Some(time),
        target,
    };
    let timed_in_paper = [
        row("cyclic", 4, 3, 7, 10),
        row("cyclic", 5, 3, 6, 600),
        row("cyclic", 6, 3, 3, 10),
        row("cyclic", 7, 2, 8, 10),
        row("cyclic", 8, 2, 4, 10),
        row("general", 4, 3, 7, 10),
        row("general", 5, 3, 4, 10),
        row("general", 6, 2, 6, 10),
        row("general", 7, 2, 8, 10),
    ];
    let mut rows = timed_in_paper.to_vec();
    rows.extend([
        row("general", 4, 4, 5, 10),
        Row { kind: "new", ..row("general", 7, 2, 5, 60) },
        Row { kind: "new", faults: 2, ..row("general", 15, 2, 6, 60) },
        Row { kind: "new", faults: 2, ..row("general", 13, 2, 12, 60) },
        Row { kind: "new", faults: 3, ..row("general", 24, 2, 16, 600) },
        Row { kind: "none", ..row("cyclic", 4, 3, 6, 3) },
        Row { kind: "none", ..row("cyclic", 8, 2, 3, 600) },
        Row { kind: "none", time: None, ..row("general", 5, 2, 0, 600) },
    ]);
    for tight in timed_in_paper {
        let relaxed = [
            (tight.time.map(|t| t + 1), tight.target.max(60)),
            (tight.time.map(|t| 2 * t), 60),
            (None, 60),
        ];
        rows.extend(relaxed.map(|(time, target)| Row { kind: "relaxed", time, target, ..tight }));
    }
    rows
}

impl Row {
    fn name(&self) -> String {
        let time = self.time.map_or("any".into(), |time| time.to_string());
        let faults = if self.faults == 1 { String::new() } else { format!(" f={}", self.faults) };
        format!("{}: {} ({},{},{time}){faults}", self.kind, self.class, self.nodes, self.states)
    }

    fn synth(&self, binary: &Path) -> Command {
        let mut command = Command::new(binary);
        command.args(["synth", "--class", self.class]);
        let numbers =
            [("--nodes", self.nodes), ("--states", self.states), ("--faults", self.faults)];
        for (flag, value) in numbers.into_iter().chain(self.time.map(|time| ("--time", time))) {
            command.arg(flag).arg(value.to_string());
        }
        command
    }

    fn is_solvable(&self) -> bool {
        self.kind != "none"
    }
}

struct Run {
    /// Infinite if it was stopped at the cap.
    seconds: f64,
    megabytes: u64,
}

/// Runs a program that must end with the `expected` exit code, unless it reaches the cap.
fn measure(command: &mut Command, expected: i32, cap: u64) -> Result<Run, String> {
    let started = Instant::now();
    let name = format!("{command:?}");
    let failed = |cause| format!("{name}: {cause}");
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().map_err(failed)?;
    let mut megabytes = 0;
    loop {
        megabytes = megabytes.max(peak_megabytes(child.id()).unwrap_or(0));
        match child.try_wait().map_err(failed)? {
            Some(status) if status.code() == Some(expected) => {
                return Ok(Run { seconds: started.elapsed().as_secs_f64(), megabytes });
            }
            Some(status) => return Err(format!("{name} ended with {status}, not {expected}")),
            None if started.elapsed().as_secs() >= cap => {
                child.kill().and_then(|()| child.wait()).map_err(failed)?;
                return Ok(Run { seconds: f64::INFINITY, megabytes });
            }
            None => thread::sleep(Duration::from_millis(5)),
        }
    }
}

/// The most resident memory that Linux has seen the process use.
fn peak_megabytes(process: u32) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()?.div_ceil(1024))
}

fn shown(seconds: f64, cap: u64) -> String {
    if seconds.is_finite() { format!("{seconds:.2}") } else { format!("> {cap}") }
}

/// One run of each solver on the plain formula, side by side. Writing the formula is not timed.
fn baseline(row: &Row, binary: &Path, cap: u64) -> Result<[String; 2], String> {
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
    let solve = |solver| measure(Command::new(solver).arg(&formula), expected, cap);
    thread::scope(|scope| {
        let minisat = scope.spawn(|| solve("minisat"));
        let runs = [solve("cadical")?, minisat.join().expect("measuring does not panic")?];
        Ok(runs.map(|run| shown(run.seconds, cap)))
    })
}

fn report(row: &Row, options: &Options) -> Result<String, String> {
    let binary = options.binary.as_deref().unwrap_or(Path::new(env!("CARGO_BIN_EXE_byzcount")));
    let cap = options.cap.unwrap_or((2 * row.target).max(60));
    let expected = i32::from(!row.is_solvable());
    let run =
        |seed: u64| measure(row.synth(binary).arg("--seed").arg(seed.to_string()), expected, cap);
    let mut runs = (1..=options.seeds).map(run).collect::<Result<Vec<_>, _>>()?;
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    let (median, slowest) = (runs[runs.len() / 2].seconds, runs[runs.len() - 1].seconds);
    let megabytes = runs.iter().map(|run| run.megabytes).max().unwrap_or(0);
    let [cadical, minisat] = match options.no_baseline {
        true => ["not run"; 2].map(String::from),
        false => baseline(row, binary, options.baseline_cap)?,
    };
    let missed = if median > row.target as f64 { " (missed)" } else { "" };
    let (name, target, median, slowest) =
        (row.name(), row.target, shown(median, cap), shown(slowest, cap));
    Ok(format!(
        "| {name} | {target}{missed} | {median} | {slowest} | {megabytes} | {cadical} | {minisat} |"
    ))
}

fn main() -> ExitCode {
    let options = Options::parse();
    let wanted = |row: &Row| {
        options.rows.is_empty() || options.rows.iter().any(|part| row.name().contains(part))
    };
    println!(
        "| instance (n,s,t) | target, s | median, s | slowest, s | peak, MiB | cadical, s | minisat, s |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for row in rows().into_iter().filter(wanted) {
        match report(&row, &options) {
            Ok(line) => println!("{line}"),
            Err(cause) => {
                eprintln!("{}: {cause}", row.name());
                return ExitCode::FAILURE;
            }
        }
    }
    ExitCode::SUCCESS
}
