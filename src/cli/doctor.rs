//! `doctor`: which outside tools were found, and where.

use std::fmt::Write;

use anyhow::Result;
use serde::Serialize;
use serde_json::json;

use super::Answer;
use super::output::Output;
use crate::netlist::ice40::{Die, NO_DATABASE};
use crate::tools::{self, FoundIn, Tool};

#[derive(Serialize)]
struct ToolStatus {
    name: &'static str,
    needed_for: &'static str,
    variable: String,
    found: bool,
    source: Option<FoundIn>,
    path: Option<String>,
    version: Option<String>,
    /// What happens, or what to do, about a tool that was not found.
    advice: Option<String>,
}

pub fn run(out: &Output) -> Result<Answer> {
    let findings: Vec<_> = tools::ALL.iter().copied().map(examine).collect();
    let cache = tools::cache_folder().ok().map(|folder| folder.display().to_string());
    let mut text = String::new();
    for finding in &findings {
        let _ = writeln!(text, "{:<19} {}", finding.name, describe(finding));
    }
    let database =
        Die::of("hx1k").and_then(Die::database_file).map(|file| file.display().to_string());
    let absent = format!("not found (for keeping iCE40 nodes' wires apart): {NO_DATABASE}");
    let _ = writeln!(text, "{:<19} {}", "chip database", database.as_ref().unwrap_or(&absent));
    let _ = writeln!(text, "\ncache: {}", cache.as_deref().unwrap_or("none; set BYZCOUNT_CACHE"));
    out.result(text, &json!({ "tools": findings, "chip_database": database, "cache": cache }));
    Ok(Answer::Yes)
}

fn examine(tool: &'static Tool) -> ToolStatus {
    let (program, advice) = match tool.locate() {
        Ok(Some(program)) => (Some(program), None),
        Ok(None) if tool.installs_itself() => {
            (None, Some("YoWASP's is installed on first use".to_owned()))
        }
        Ok(None) => (None, Some(tool.advice())),
        Err(error) => (None, Some(error.message().to_owned())),
    };
    ToolStatus {
        name: tool.name,
        needed_for: tool.needed_for,
        variable: tool.variable(),
        found: program.is_some(),
        source: program.as_ref().map(|program| program.source),
        path: program.as_ref().map(|program| program.path.display().to_string()),
        version: program.and_then(|program| program.version()),
        advice,
    }
}

fn describe(finding: &ToolStatus) -> String {
    let (Some(source), Some(path)) = (finding.source, &finding.path) else {
        let advice = finding.advice.as_deref().unwrap_or_default();
        return format!("not found (for {}): {advice}", finding.needed_for);
    };
    let source = match source {
        FoundIn::Environment => format!("from {}", finding.variable),
        FoundIn::Path => "on PATH".to_owned(),
        FoundIn::Yowasp => "in the cache".to_owned(),
    };
    match &finding.version {
        Some(version) => format!("{path}, {source}: {version}"),
        None => format!("{path}, {source}"),
    }
}
