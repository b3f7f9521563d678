//! What `byzcount synth` says at the end. It claims no more than the search has shown.

use std::path::PathBuf;
use std::time::Duration;

use serde_json::{Value, json};

use super::{Answer, Output};
use crate::synth::{End, Outcome, Problem, Shard, Solution};
use crate::table::Claims;

pub struct Report {
    pub problem: Problem,
    pub command: Option<String>,
    /// Where the table is. Without a file, it is printed.
    pub file: Option<PathBuf>,
    pub shard: Option<Shard>,
}

impl Report {
    pub fn claims(&self, solution: &Solution) -> Claims {
        let (faults, time) = (Some(self.problem.faults), Some(solution.times.worst()));
        Claims { faults, time, command: self.command.clone() }
    }

    pub fn print(&self, outcome: &Outcome, elapsed: Duration, out: &Output) -> Answer {
        let problem = &self.problem;
        let (end, reason) = describe(&outcome.end);
        let (answer, result) = match (&outcome.best, &outcome.end) {
            (Some(_), _) => (Answer::Yes, "found"),
            (None, End::Impossible(_)) => (Answer::No, "impossible"),
            (None, _) => (Answer::Undecided, "undecided"),
        };
        let mut object = json!({
            "result": result,
            "end": end,
            "reason": reason,
            "nodes": problem.nodes,
            "states": problem.states,
            "faults": problem.faults,
            "class": problem.class,
            "required_time": problem.time,
            "required_fault_free_time": problem.fault_free_time,
            "shard": self.shard.map(|shard| shard.to_string()),
            "seconds": elapsed.as_millis() as f64 / 1000.0,
            "command": self.command,
        });
        let text = match &outcome.best {
            Some(solution) => self.found(solution, &outcome.end, &mut object),
            None if answer == Answer::No => {
                format!("no algorithm exists for {problem}, by {reason}")
            }
            None => format!("undecided: {problem}: {reason}"),
        };
        out.result(text, &object);
        answer
    }

    fn found(&self, solution: &Solution, end: &End, object: &mut Value) -> String {
        let (time, by_faults) = (solution.times.worst(), solution.times.by_fault_count());
        let states = solution.table.states();
        let achieved = Problem { states, time: Some(time), fault_free_time: None, ..self.problem };
        object["states"] = json!(states);
        object["time"] = json!(time);
        object["time_by_faults"] = json!(by_faults);
        object["proved_optimal"] = json!(matches!(end, End::Impossible(_)));
        object["found_by"] = json!(solution.origin);
        object["file"] = json!(self.file.as_ref().map(|path| path.to_string_lossy()));

        let mut lines = vec![
            format!("found and verified: {achieved} (t={} without faults)", by_faults[0]),
            format!("by {}", solution.origin),
        ];
        let faster = Problem { time: Some(time.saturating_sub(1)), ..self.problem };
        match (end, describe(end).1) {
            (End::Solved, _) => {}
            (End::Impossible(_), reason) => {
                lines.push(format!("proved optimal: {faster} is ruled out by {reason}"))
            }
            (_, reason) => lines.push(format!("not proved optimal: for {faster}, {reason}")),
        }
        match &self.file {
            Some(path) => lines.push(format!("wrote {}", path.display())),
            None => {
                let table = solution.table.to_json(&self.claims(solution));
                object["table"] = serde_json::from_str(&table).unwrap_or_default();
                lines.push(table);
            }
        }
        lines.join("\n")
    }
}

/// A word for scripts, and a phrase for people.
fn describe(end: &End) -> (&'static str, &str) {
    match end {
        End::Solved => ("solved", "a table was found"),
        End::Impossible(reason) => ("refuted", reason),
        End::ShardEmpty => {
            ("shard_refuted", "this shard has no table; none exists if every shard says so")
        }
        End::FamiliesEmpty => {
            ("symmetries_exhausted", "no symmetry is left to try, but tables without one may exist")
        }
        End::Unchecked => {
            ("no_model", "the solver's answer has no model; only a checked proof makes that a no")
        }
        End::Failed(cause) => ("failed", cause),
        End::TimedOut => ("timeout", "the time ran out"),
        End::Interrupted => ("interrupted", "the search was interrupted"),
    }
}
