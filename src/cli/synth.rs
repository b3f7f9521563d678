//! `byzcount synth`: search for a table, or show that there is none.

mod args;

use std::path::Path;
use std::time::{Duration, Instant};

pub use args::SynthArgs;
use serde_json::json;

use super::synth_report::SearchReport;
use super::{Answer, Output};
use crate::files;
use crate::synth::{Formula, Problem, SearchEvent, Solution};
use crate::table::Table;

/// The least time between two lines of progress, early and late in a search.
const PROGRESS: (Duration, Duration) = (Duration::from_secs(1), Duration::from_secs(60));

pub fn run(args: SynthArgs, out: &Output) -> anyhow::Result<Answer> {
    let formula = || Formula::new(&args.search()?, args.encoding.unwrap_or_default());
    if let Some(path) = &args.dimacs {
        files::check_writable(path)?;
        return export(&formula()?, path, out);
    }
    if let Some(path) = &args.check {
        return check(&args.problem(), path, out);
    }
    if let Some(path) = &args.out {
        args.problem().check_limits()?;
        Table::check_writable(path, args.nodes, args.states)?;
    }

    let started = Instant::now();
    let command = args.answer.is_none().then(|| args.command_line());
    let mut report = SearchReport { args: &args, command, file: args.out.as_deref() };
    let mut unsaved = None;
    let mut save = |solution: &Solution| {
        let written =
            report.file.map(|path| solution.table().write(path, &report.claims(solution)));
        unsaved = written.and_then(Result::err);
    };
    let outcome = match &args.answer {
        Some(path) => {
            let answer = files::read_text(path)?;
            let outcome =
                formula()?.read_answer(&answer).map_err(|error| error.at(path.display()))?;
            outcome.solution().into_iter().for_each(save);
            outcome
        }
        None => {
            let mut next_line = PROGRESS.0;
            args.search()?.stop(&super::signals::stop_on_signal(out)).run_with(|event| {
                let now = started.elapsed();
                let seconds = now.as_secs_f64();
                match event {
                    SearchEvent::Working(activity) if now >= next_line => {
                        next_line = now + (now / 4).clamp(PROGRESS.0, PROGRESS.1);
                        out.progress(format_args!("{seconds:7.1} s  {activity}"));
                    }
                    SearchEvent::Working(_) => {}
                    SearchEvent::Improved(solution) => {
                        save(solution);
                        let (time, origin) = (solution.times().worst(), solution.origin());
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

fn check(problem: &Problem, path: &Path, out: &Output) -> anyhow::Result<Answer> {
    let (table, _) = Table::read(path)?;
    let time = problem.check(table).map_err(|error| error.at(path.display()))?.times().worst();
    out.result(
        format_args!("verified: {} solves {problem}, in {time} rounds", path.display()),
        &json!({ "result": "verified", "file": path.to_string_lossy(), "time": time }),
    );
    Ok(Answer::Yes)
}

fn export(formula: &Formula, path: &Path, out: &Output) -> anyhow::Result<Answer> {
    files::write_atomic(path, formula.to_dimacs())?;
    let (variables, clauses) = (formula.variables(), formula.clauses());
    out.result(
        format_args!("wrote {}: {variables} variables, {clauses} clauses", path.display()),
        &json!({ "result": "exported", "file": path.to_string_lossy(), "variables": variables, "clauses": clauses }),
    );
    Ok(Answer::Yes)
}
