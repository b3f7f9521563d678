//! `byzcount verify`: the exact stabilisation time of a table, or a counterexample.

use std::fmt::Write;
use std::path::PathBuf;

use itertools::Itertools;
use serde_json::json;

use super::{Answer, Output};
use crate::table::{Claims, Table};
use crate::verify::{Times, Verification, Verifier};

/// Check a table against every fault set, and give its exact stabilisation time
#[derive(clap::Args)]
#[command(after_help = "Examples:
  byzcount verify alg-3-4-1-7-c.txt
  byzcount verify table.json --faults 2 --time 6
  byzcount verify table.txt --out table.json")]
pub struct VerifyArgs {
    /// A table, as text or JSON
    file: PathBuf,

    /// Tolerate this many faulty nodes [default: what the file or its name says, or else 1]
    #[arg(long, value_name = "F")]
    faults: Option<usize>,

    /// Stabilise within this many rounds [default: what the file or its name says, or else any]
    #[arg(long, value_name = "T")]
    time: Option<usize>,

    /// Write a correct table again, as FILE.txt or FILE.json
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub fn run(args: VerifyArgs, out: &Output) -> anyhow::Result<Answer> {
    let (table, claims) = Table::read(&args.file)?;
    let faults = args.faults.or(claims.faults()).unwrap_or(1);
    let deadline = args.time.or(claims.time());
    if let Some(path) = &args.out {
        Table::check_writable(path, table.nodes(), table.states())?;
    }

    let verdict = Verifier::new()
        .faults(faults)
        .time(deadline)
        .check(&table)
        .map_err(|error| error.at(args.file.display()))?;
    let (nodes, states, cyclic) = (table.nodes(), table.states(), table.is_cyclic());
    let mut object = json!({
        "correct": matches!(verdict, Verification::Correct(_)),
        "nodes": nodes,
        "states": states,
        "faults": faults,
        "cyclic": cyclic,
        "blocks": table.blocks(),
        "required_time": deadline,
    });
    let class = if cyclic { ", cyclic" } else { "" };
    let subject = format!("{nodes} nodes, {states} states{class}, up to {faults} faulty");
    match verdict {
        Verification::Correct(times) => {
            if let Some(path) = &args.out {
                let proved = Claims::new(faults, times.worst()).with_command(claims.command());
                table.write(path, &proved)?;
                out.progress(format_args!("wrote {}", path.display()));
            }
            let sets = times.by_fault_set();
            object["time"] = json!(times.worst());
            object["time_by_faults"] = json!(times.by_fault_count());
            object["fault_sets"] =
                sets.map(|(faulty, time)| json!({ "faulty": faulty, "time": time })).collect();
            out.result(describe(&table, &subject, &times), &object);
            Ok(Answer::Yes)
        }
        Verification::Wrong(counterexample) => {
            object["counterexample"] = json!(counterexample);
            let mut text = format!("wrong: {subject}\n{counterexample}");
            if nodes <= 3 * faults {
                let _ = write!(text, "\nNo table can do this: it takes more than 3f nodes.");
            }
            out.result(text, &object);
            Ok(Answer::No)
        }
    }
}

fn describe(table: &Table, subject: &str, times: &Times) -> String {
    let mut text = format!("correct: {subject}, stabilises in {} rounds\n", times.worst());
    let _ = writeln!(text, "  {:<14} rounds", "faulty nodes");
    for (faulty, time) in times.by_fault_set() {
        let faulty = if faulty.is_empty() { "none".into() } else { faulty.iter().join(", ") };
        let _ = writeln!(text, "  {faulty:<14} {time:>6}");
    }
    if table.blocks().len() < table.nodes() {
        let sizes = table.blocks().iter().join(" + ");
        let _ = write!(text, "Nodes are interchangeable within blocks of {sizes}, ");
        let _ = writeln!(text, "so every other fault set behaves as one of these.");
    }
    text
}
