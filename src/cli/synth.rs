//! `byzcount synth`: search for a table, or show that there is none.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::ValueEnum;
use serde_json::json;

use super::synth_report::Report;
use super::{Answer, Output, seconds};
use crate::synth::{
    Class, Encoding, End, Event, Formula, Method, Options, Outcome, Problem, Refinement, Shard,
    Solution, Symmetry, search,
};
use crate::table::Table;
use crate::{Error, Result, files, limits};

/// The least time between two lines of progress, early and late in a search.
const PROGRESS: (Duration, Duration) = (Duration::from_secs(1), Duration::from_secs(60));

/// Search for a 2-counter's table, or show that there is none
#[derive(clap::Args)]
#[command(after_help = "Examples:
  byzcount synth --nodes 4 --states 3 --time 7 --class cyclic --out table.json
  byzcount synth --nodes 15 --states 2 --faults 2 --time 6 --out table.json
  byzcount synth --nodes 7 --states 2 --minimise --timeout 60 --out table.txt
  byzcount synth --nodes 4 --states 2 --dimacs formula.cnf")]
pub struct Args {
    /// Nodes in all
    #[arg(long, value_name = "N")]
    nodes: usize,

    /// States of each node
    #[arg(long, value_name = "S")]
    states: usize,

    /// Faulty nodes to tolerate
    #[arg(long, value_name = "F", default_value_t = 1)]
    faults: usize,

    /// Stabilise within this many rounds [default: any]
    #[arg(long, value_name = "T")]
    time: Option<usize>,

    /// With no faulty node, stabilise within this many rounds
    #[arg(long, value_name = "T0")]
    fault_free_time: Option<usize>,

    /// Which tables to search among
    #[arg(long, value_enum, default_value_t = Class::General)]
    class: Class,

    /// How to search
    #[arg(long, value_enum, default_value_t = Method::Auto)]
    method: Method,

    /// What --method cegar learns from [default: short-loops]
    #[arg(long, value_enum)]
    refinement: Option<Refinement>,

    /// Search only under this symmetry: 3,2,1,1 is four blocks of interchangeable nodes, and 5x3 is
    /// three blocks of five that also rotate
    #[arg(long, value_name = "BLOCKS")]
    symmetry: Option<Symmetry>,

    /// With two states, let a node read each block's count only as one of so many bands
    #[arg(long, value_name = "K", requires = "symmetry")]
    #[arg(value_parser = clap::value_parser!(u8).range(2..=limits::NODES as i64))]
    bands: Option<u8>,

    /// After each table look for a faster one, and say whether the last is proved optimal
    #[arg(long, alias = "minimize")]
    minimise: bool,

    /// Choose for small hardware: find so many tables, shrink each, and keep the smallest
    #[arg(long, value_name = "TABLES", num_args = 0..=1, default_missing_value = "8")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..), conflicts_with_all = ["minimise", "outside"])]
    small: Option<u32>,

    /// Do only part I of N independent parts, counted from 0
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,

    /// Give up after this long, as undecided
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,

    /// With --jobs 1, the same seed gives the same table
    #[arg(long, value_name = "K", default_value_t = 0)]
    seed: u64,

    /// Threads for --method auto [default: one for each core]
    #[arg(long, value_name = "J", value_parser = clap::value_parser!(u64).range(1..=limits::JOBS as u64))]
    jobs: Option<u64>,

    /// Write the table as FILE.txt or FILE.json [default: print it]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

    /// Write the formula for an outside solver, and do not search
    #[arg(long, value_name = "FILE", group = "outside", conflicts_with_all = ["out", "minimise"])]
    dimacs: Option<PathBuf>,

    /// Read an outside solver's answer to the formula that the same options give
    #[arg(long, value_name = "FILE", group = "outside", conflicts_with = "minimise")]
    answer: Option<PathBuf>,

    /// The formula for --dimacs and --answer [default: compact]
    #[arg(long, value_enum, requires = "outside")]
    encoding: Option<Encoding>,
}

pub fn run(args: Args, out: &Output) -> Result<Answer> {
    let (problem, options) = (args.problem(), args.options()?);
    problem.check()?;
    let formula = || Formula::new(&problem, &options, args.encoding.unwrap_or(Encoding::Compact));
    if let Some(path) = &args.dimacs {
        files::check_writable(path)?;
        return export(&formula()?, path, out);
    }
    if let Some(path) = &args.out {
        Table::check_writable(path, problem.nodes, problem.states)?;
    }

    let started = Instant::now();
    let command = args.answer.is_none().then(|| command_line(&problem, &options));
    let mut report = Report { problem, command, file: args.out.clone(), shard: args.shard };
    let mut unsaved = None;
    let mut save = |solution: &Solution| {
        let written =
            args.out.as_ref().map(|path| solution.table.write(path, &report.claims(solution)));
        unsaved = written.and_then(Result::err);
    };
    let outcome = match &args.answer {
        Some(path) => {
            let answer = files::read_text(path)?;
            let best = formula()?.read_answer(&answer).map_err(|error| error.at(path.display()))?;
            best.iter().for_each(save);
            Outcome { end: if best.is_some() { End::Solved } else { End::Unchecked }, best }
        }
        None => {
            let interrupt = super::signals::stop_on_signal(out);
            let mut next_line = PROGRESS.0;
            search(&problem, &options, &interrupt, |event| {
                let now = started.elapsed();
                let seconds = now.as_secs_f64();
                match event {
                    Event::Working(activity) if now >= next_line => {
                        next_line = now + (now / 4).clamp(PROGRESS.0, PROGRESS.1);
                        out.progress(format_args!("{seconds:7.1} s  {activity}"));
                    }
                    Event::Working(_) => {}
                    Event::Improved(solution) => {
                        save(solution);
                        let (time, origin) = (solution.times.worst(), &solution.origin);
                        out.progress(format_args!("{seconds:7.1} s  found t={time} by {origin}"));
                    }
                }
            })?
        }
    };
    // A full disk must not cost the table, so it is printed instead.
    if let Some(error) = &unsaved {
        out.warning(error);
        report.file = None;
    }
    let answer = report.print(&outcome, started.elapsed(), out);
    Ok(if unsaved.is_some() { Answer::Unsaved } else { answer })
}

fn export(formula: &Formula, path: &Path, out: &Output) -> Result<Answer> {
    files::write_atomic(path, formula.to_dimacs())?;
    let (variables, clauses) = (formula.variables(), formula.clauses());
    out.result(
        format_args!("wrote {}: {variables} variables, {clauses} clauses", path.display()),
        &json!({ "result": "exported", "file": path.to_string_lossy(), "variables": variables, "clauses": clauses }),
    );
    Ok(Answer::Yes)
}

impl Args {
    fn problem(&self) -> Problem {
        let Self { nodes, states, faults, time, fault_free_time, class, .. } = *self;
        Problem { nodes, states, faults, time, fault_free_time, class }
    }

    fn options(&self) -> Result<Options> {
        if self.refinement.is_some() && self.method != Method::Cegar {
            return Err(Error::input("--refinement needs --method cegar"));
        }
        Ok(Options {
            method: self.method,
            refinement: self.refinement.unwrap_or(Refinement::ShortLoops),
            symmetry: self.symmetry.clone(),
            bands: self.bands.map(usize::from),
            shard: self.shard.unwrap_or(Shard::ALL),
            seed: self.seed,
            jobs: self.jobs.map_or_else(limits::cores, |jobs| jobs as usize),
            timeout: self.timeout,
            minimise: self.minimise,
            small: self.small,
        })
    }
}

/// The options that decide which table is found. It holds no path, so no word needs quoting.
fn command_line(problem: &Problem, options: &Options) -> String {
    fn name(value: impl ValueEnum) -> Option<String> {
        value.to_possible_value().map(|value| value.get_name().to_owned())
    }
    let number = |value: usize| Some(value.to_string());
    let flags = [
        ("nodes", number(problem.nodes)),
        ("states", number(problem.states)),
        ("faults", number(problem.faults).filter(|_| problem.faults != 1)),
        ("time", problem.time.and_then(number)),
        ("fault-free-time", problem.fault_free_time.and_then(number)),
        ("class", name(problem.class).filter(|_| problem.class != Class::General)),
        ("method", name(options.method).filter(|_| options.method != Method::Auto)),
        ("refinement", name(options.refinement).filter(|_| options.method == Method::Cegar)),
        ("symmetry", options.symmetry.as_ref().map(Symmetry::to_string)),
        ("bands", options.bands.and_then(number)),
        ("minimise", options.minimise.then(String::new)),
        ("small", options.small.map(|tables| tables.to_string())),
        ("shard", (options.shard != Shard::ALL).then(|| options.shard.to_string())),
        ("seed", Some(options.seed.to_string())),
        ("jobs", number(options.jobs).filter(|_| options.method == Method::Auto)),
    ];
    let given = flags.into_iter().filter_map(|(flag, value)| Some(format!(" --{flag} {}", value?)));
    given.fold("byzcount synth".to_owned(), |line, flag| line + flag.trim_end())
}
