//! `byzcount catalogue`: the tables that ship with the tool.

use std::fmt::Write;
use std::path::PathBuf;

use itertools::Itertools;
use serde_json::{Value, json};

use super::{Answer, Output};
use crate::catalogue::{Entry, Repeats, entries, find};

/// List the tables that gen picks from, or write one to a file
#[derive(clap::Args)]
#[command(after_help = "Examples:
  byzcount catalogue
  byzcount catalogue n4-f1-s3-t7-cyclic --out table.txt")]
pub struct CatalogueArgs {
    /// Show only this table, with the command that found it
    name: Option<String>,

    /// Write that table as FILE.txt or FILE.json
    #[arg(long, value_name = "FILE", requires = "name")]
    out: Option<PathBuf>,
}

pub fn run(args: CatalogueArgs, out: &Output) -> anyhow::Result<Answer> {
    let shown = match &args.name {
        Some(name) => std::slice::from_ref(find(name)?),
        None => entries(),
    };
    let mut text =
        format!("{:<22} {:>3} {:>2} {:>2} {:>3}  LUT4 a node\n", "name", "n", "f", "s", "t");
    let size = |entry: &&Entry| (entry.faults(), entry.nodes(), entry.states(), entry.time());
    for entry in shown.iter().sorted_by_key(size) {
        let (name, (faults, nodes, states, time)) = (entry.name(), size(&entry));
        let luts = entry.luts().map_or("-".into(), |luts| format!("{luts:.1}"));
        writeln!(text, "{name:<22} {nodes:>3} {faults:>2} {states:>2} {time:>3}  {luts:>11}")?;
    }
    if let (Some(_), [entry]) = (&args.name, shown) {
        if let Some(command) = entry.claims().command() {
            writeln!(text, "found by: {command}")?;
            if entry.repeats == Repeats::No {
                writeln!(text, "With this version's search, that command may find another table.")?;
            }
        }
        if let Some(path) = &args.out {
            entry.table()?.write(path, &entry.claims())?;
            writeln!(text, "wrote {}", path.display())?;
        }
    }
    out.result(text, &json!({ "tables": shown.iter().map(describe).collect::<Value>() }));
    Ok(Answer::Yes)
}

fn describe(entry: &Entry) -> Value {
    json!({
        "name": entry.name(),
        "nodes": entry.nodes(),
        "faults": entry.faults(),
        "states": entry.states(),
        "time": entry.time(),
        "cyclic": entry.is_cyclic(),
        "luts": entry.luts(),
        "command": entry.claims().command(),
        "repeats": entry.repeats,
    })
}
