//! What `byzcount synth` says at the end. It claims no more than the search has shown.

use std::path::Path;
use std::time::Duration;

use serde_json::{Value, json};

use super::synth::SynthArgs;
use super::{Answer, Output};
use crate::synth::{SearchEnd, SearchOutcome, Solution};
use crate::table::Claims;

pub struct SearchReport<'a> {
    pub args: &'a SynthArgs,
    pub command: Option<String>,
    /// Where the table is. Without a file, it is printed.
    pub file: Option<&'a Path>,
}

impl SearchReport<'_> {
    pub fn claims(&self, solution: &Solution) -> Claims {
        Claims::new(self.args.faults, solution.times().worst())
            .with_command(self.command.as_deref())
    }

    pub fn print(&self, outcome: &SearchOutcome, elapsed: Duration, out: &Output) -> Answer {
        let (args, problem) = (self.args, self.args.problem());
        let (end, reason) = describe(outcome.end());
        let (answer, result) = match (outcome.solution(), outcome.end()) {
            (Some(_), _) => (Answer::Yes, "found"),
            (None, SearchEnd::Impossible(_)) => (Answer::No, "impossible"),
            (None, _) => (Answer::Undecided, "undecided"),
        };
        let symmetries = outcome.symmetries_refuted();
        let mut object = json!({
            "result": result,
            "end": end,
            "reason": reason,
            "nodes": args.nodes,
            "states": args.states,
            "faults": args.faults,
            "class": args.class,
            "required_time": args.time,
            "required_fault_free_time": args.fault_free_time,
            "shard": args.shard.map(|shard| shard.to_string()),
            "symmetries_refuted": symmetries.map(|(refuted, _)| refuted),
            "symmetries_listed": symmetries.map(|(_, listed)| listed),
            "seconds": elapsed.as_millis() as f64 / 1000.0,
            "command": self.command,
        });
        let text = match outcome.solution() {
            Some(solution) => self.found(solution, outcome.end(), &mut object),
            None if answer == Answer::No => {
                format!("no algorithm exists for {problem}, by {reason}")
            }
            None => format!("undecided: {problem}: {reason}"),
        };
        out.result(text, &object);
        answer
    }

    fn found(&self, solution: &Solution, end: &SearchEnd, object: &mut Value) -> String {
        let (time, by_faults) = (solution.times().worst(), solution.times().by_fault_count());
        let states = solution.table().states();
        let achieved = self.args.problem().states(states).time(time).fault_free_time(None);
        object["states"] = json!(states);
        object["time"] = json!(time);
        object["time_by_faults"] = json!(by_faults);
        object["proved_optimal"] = json!(matches!(end, SearchEnd::Impossible(_)));
        object["found_by"] = json!(solution.origin());
        object["file"] = json!(self.file.map(|path| path.to_string_lossy()));

        let mut lines = vec![
            format!("found and verified: {achieved} (t={} without faults)", by_faults[0]),
            format!("by {}", solution.origin()),
        ];
        let faster = self.args.problem().time(time.saturating_sub(1));
        match (end, describe(end).1) {
            (SearchEnd::Solved, _) => {}
            (SearchEnd::Impossible(_), reason) => {
                lines.push(format!("proved optimal: {faster} is ruled out by {reason}"))
            }
            (_, reason) => lines.push(format!("not proved optimal: for {faster}, {reason}")),
        }
        match self.file {
            Some(path) => lines.push(format!("wrote {}", path.display())),
            None => {
                let table = solution.table().to_json(&self.claims(solution));
                object["table"] = serde_json::from_str(&table).unwrap_or_default();
                lines.push(table);
            }
        }
        lines.join("\n")
    }
}

/// A word for scripts, and a phrase for people.
fn describe(end: &SearchEnd) -> (&'static str, &str) {
    match end {
        SearchEnd::Solved => ("solved", "a table was found"),
        SearchEnd::Impossible(reason) => ("refuted", reason),
        SearchEnd::ShardRefuted => {
            ("shard_refuted", "this shard has no table; none exists if every shard says so")
        }
        SearchEnd::SymmetriesExhausted => {
            ("symmetries_exhausted", "no symmetry is left to try, but tables without one may exist")
        }
        SearchEnd::Unchecked => (
            "no_model",
            "the solver says that there is no table; only a checked proof makes that a no",
        ),
        SearchEnd::GaveUp => ("no_model", "the solver gave up"),
        SearchEnd::Failed(cause) => ("failed", cause),
        SearchEnd::TimedOut => ("timeout", "the time ran out"),
        SearchEnd::Interrupted => ("interrupted", "the search was interrupted"),
    }
}
