//! `byzcount catalogue`: the tables that ship with the tool.

use std::fmt::Write;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::{Answer, Output};
use crate::catalogue::{Entry, entries};
use crate::table::Claims;
use crate::{Error, Result};

/// List the tables that gen picks from, or write one to a file
#[derive(clap::Args)]
#[command(after_help = "Examples:
  byzcount catalogue
  byzcount catalogue n4-f1-s3-t7-cyclic --out table.txt")]
pub struct Args {
    /// Show only this table, with the command that finds it
    name: Option<String>,

    /// Write that table as FILE.txt or FILE.json
    #[arg(long, value_name = "FILE", requires = "name")]
    out: Option<PathBuf>,
}

pub fn run(args: Args, out: &Output) -> Result<Answer> {
    let shown = match &args.name {
        Some(name) => std::slice::from_ref(find(name)?),
        None => entries(),
    };
    let mut text =
        format!("{:<22} {:>3} {:>2} {:>2} {:>3}  LUT4 a node\n", "name", "n", "f", "s", "t");
    for Entry { name, nodes, faults, states, time, luts, .. } in shown {
        let _ =
            writeln!(text, "{name:<22} {nodes:>3} {faults:>2} {states:>2} {time:>3}  {luts:>11.1}");
    }
    if let (Some(_), [entry]) = (&args.name, shown) {
        let _ = writeln!(text, "found by: {}", entry.command);
        if let Some(path) = &args.out {
            let (faults, time) = (Some(entry.faults), Some(entry.time));
            entry
                .table()?
                .write(path, &Claims { faults, time, command: Some(entry.command.into()) })?;
            let _ = writeln!(text, "wrote {}", path.display());
        }
    }
    out.result(text, &json!({ "tables": shown.iter().map(describe).collect::<Value>() }));
    Ok(Answer::Yes)
}

fn find(name: &str) -> Result<&'static Entry> {
    entries().iter().find(|entry| entry.name == name).ok_or_else(|| {
        let nearest = entries().iter().min_by_key(|entry| strsim::levenshtein(entry.name, name));
        let hint =
            nearest.map_or(String::new(), |entry| format!("the nearest is {}; ", entry.name));
        Error::input(format!("the catalogue has no table named {name:?}"))
            .with_help(format!("{hint}`byzcount catalogue` lists them all"))
    })
}

fn describe(entry: &Entry) -> Value {
    let Entry { name, nodes, faults, states, time, cyclic, luts, command, .. } = entry;
    json!({
        "name": name,
        "nodes": nodes,
        "faults": faults,
        "states": states,
        "time": time,
        "cyclic": cyclic,
        "luts": luts,
        "command": command,
    })
}
