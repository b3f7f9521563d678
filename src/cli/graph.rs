//! `graph`: a table's projection graph for one fault set, as DOT and SVG.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde_json::json;

use super::{Answer, Output};
use crate::report::graph::Picture;
use crate::table::Table;
use crate::verify::{ProjectionGraph, Verification, Verifier, check_work};
use crate::{Error, Result, files, limits};

/// Draw a table's projection graph, ranked by rounds to go, with any counterexample marked
#[derive(clap::Args)]
#[command(after_help = "Examples:
  byzcount graph table.json
  byzcount graph table.txt --faulty 2 --out node2.svg
  byzcount graph table.txt --faulty none --detail 100 --out all.dot")]
pub struct GraphArgs {
    /// A table, as text or JSON
    file: PathBuf,

    /// The faulty nodes, as in 0,3 or none [default: a set that fails, or else a slowest one]
    #[arg(long, value_name = "NODES", conflicts_with = "faults")]
    faulty: Option<String>,

    /// Choose among the sets of up to F nodes [default: what the file or its name says, or else 1]
    #[arg(long, value_name = "F")]
    faults: Option<usize>,

    /// Mark a path of more rounds than this [default: what the file or its name says]
    #[arg(long, value_name = "T")]
    time: Option<usize>,

    /// Summarise a graph with more configurations than this
    #[arg(long, value_name = "N", default_value_t = 32)]
    #[arg(value_parser = clap::value_parser!(u16).range(..=limits::DRAWN_VERTICES))]
    detail: u16,

    /// Write FILE.svg or FILE.dot; may be given twice
    #[arg(long, value_name = "FILE", default_values = ["graph.dot", "graph.svg"])]
    out: Vec<PathBuf>,
}

pub fn run(args: GraphArgs, out: &Output) -> anyhow::Result<Answer> {
    let formats: Vec<_> = args.out.iter().map(|path| format_of(path)).try_collect()?;
    let (table, claims) = Table::read(&args.file)?;
    let deadline = args.time.or(claims.time());
    let faulty = match &args.faulty {
        Some(list) => parse_nodes(list, &table).map_err(|error| error.at("--faulty"))?,
        None => worst_fault_set(&table, args.faults.or(claims.faults()).unwrap_or(1), deadline)?,
    };
    let graph = ProjectionGraph::new(&table, &faulty);
    let picture = Picture::new(&graph, deadline, args.detail.into());
    for (path, render) in args.out.iter().zip(formats) {
        files::write_atomic(path, render(&picture))?;
    }

    let written = args.out.iter().map(|path| path.display().to_string()).collect_vec();
    let mut text = picture.title().to_owned();
    if let Err(counterexample) = &picture.verdict {
        text += &format!("\n{counterexample}");
    }
    let summary = if picture.summarised { " (summarised; --detail draws more)" } else { "" };
    text += &format!("\nwrote {}{summary}", written.join(" and "));
    let object = json!({
        "faulty": faulty,
        "configurations": graph.projection.configs.len(),
        "time": picture.verdict.as_ref().ok(),
        "counterexample": picture.verdict.as_ref().err(),
        "summarised": picture.summarised,
        "files": written,
    });
    out.result(text, &object);
    Ok(Answer::Yes)
}

fn format_of(path: &Path) -> Result<fn(&Picture) -> String> {
    files::check_writable(path)?;
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("svg") => Ok(Picture::svg),
        Some("dot" | "gv") => Ok(Picture::dot),
        _ => Err(Error::input("the name of a picture ends in .svg or .dot").at(path.display())),
    }
}

fn parse_nodes(list: &str, table: &Table) -> Result<Vec<usize>> {
    let last = table.nodes() - 1;
    let node = |word: &str| {
        let node = word.parse().ok().filter(|&node| node <= last);
        node.ok_or_else(|| Error::input(format!("{word:?} is not one of the nodes 0 to {last}")))
    };
    let words = list.split([',', ' ']).filter(|word| !word.is_empty() && list != "none");
    let nodes = words.map(node).process_results(|nodes| nodes.sorted().dedup().collect_vec())?;
    check_work(table, nodes.len())?;
    Ok(nodes)
}

fn worst_fault_set(table: &Table, faults: usize, deadline: Option<usize>) -> Result<Vec<usize>> {
    Ok(match Verifier::new().faults(faults).time(deadline).check(table)? {
        Verification::Correct(times) => {
            let slowest =
                times.by_fault_set().min_by_key(|&(faulty, time)| Reverse((time, faulty.len())));
            slowest.unwrap_or_default().0.to_vec()
        }
        Verification::Wrong(counterexample) => counterexample.faulty().to_vec(),
    })
}
