//! The ways in which SAT solvers say yes, no and "gave up".
//!
//! The competitions' format has an `s` line for the verdict, `v` lines for the model and `c` lines
//! for the rest. MiniSat, Glucose and Z3 leave out some of these letters, and print statistics
//! without one. So a line that is no verdict and no model is passed over, which is safe because a
//! model is checked and a no is not believed.

use crate::sat::Literal;
use crate::{Error, Result};

#[derive(Debug, PartialEq, Eq)]
pub enum SolverOutput {
    /// Each variable's value, by its number, if the solver gave one.
    Model(Vec<Option<bool>>),
    NoModel,
    GaveUp,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum SolverStatus {
    Yes,
    No,
    GaveUp,
}

impl SolverOutput {
    pub fn parse(text: &str, variables: usize) -> Result<Self> {
        let mut statuses = Vec::new();
        let mut model = vec![None; variables + 1];
        let (mut has_values, mut is_complete) = (false, false);
        let lines = text.trim_start_matches('\u{feff}').lines().flat_map(|line| line.split('\r'));
        for (number, line) in (1..).zip(lines) {
            let at_line = |error: Error| error.at(format_args!("line {number}"));
            let line = without_colours(line);
            let words: Vec<_> = line.split_whitespace().collect();
            if let ["p", "cnf", ..] = words[..] {
                return Err(at_line(Error::input("this is a formula, not a solver's answer")));
            }
            let (status, values) = status_and_values(&words).map_err(at_line)?;
            statuses.extend(status);
            for word in values {
                let literal = literal(word, variables).map_err(at_line)?;
                // A solver that lists several models ends each with a 0. One is enough.
                is_complete |= literal == 0 && has_values;
                if literal != 0 && !is_complete {
                    model[literal.unsigned_abs() as usize] = Some(literal > 0);
                    has_values = true;
                }
            }
        }
        let said = |status| statuses.contains(&status);
        if said(SolverStatus::Yes) && said(SolverStatus::No) {
            let cause = "it says both satisfiable and unsatisfiable";
            Err(Error::input(cause).with_help("give the output of one run"))
        } else if said(SolverStatus::Yes) && !has_values {
            Err(Error::input("the solver says satisfiable, but its model is missing").with_help(
                "MiniSat and Glucose write it to a second file, as in `minisat formula.cnf answer.txt`",
            ))
        } else if said(SolverStatus::No) {
            Ok(Self::NoModel)
        } else if said(SolverStatus::Yes) || is_complete {
            // Glucose's result file has the model alone.
            Ok(Self::Model(model))
        } else if said(SolverStatus::GaveUp) {
            Ok(Self::GaveUp)
        } else {
            Err(Error::input("no line gives the solver's verdict, such as \"s SATISFIABLE\"")
                .with_help("it may still be running, or have been killed; Glucose also leaves its result file empty when it gives up"))
        }
    }
}

pub fn misfit(cause: String) -> Error {
    Error::input(cause).with_help(
        "give the settings that the formula was written with, and the solver's whole output",
    )
}

/// The verdict on a line, if it has one, and the words that should be literals.
fn status_and_values<'w>(words: &'w [&'w str]) -> Result<(Option<SolverStatus>, &'w [&'w str])> {
    let are_numbers = |words: &[&str]| words.iter().all(|word| word.parse::<i128>().is_ok());
    Ok(match words {
        ["v" | "V", values @ ..] => (None, values),
        // PicoSAT ends a list of all models so.
        ["s", "SOLUTIONS", ..] => (None, &[]),
        ["s" | "S", word, ..] => {
            let unknown = || Error::input(format!("{word:.40} is no verdict that solvers give"));
            (Some(status(word).ok_or_else(unknown)?), &[])
        }
        // CaDiCaL gives up in a comment. It and Kissat report a signal in one, and say no more.
        ["c", "UNKNOWN" | "INDETERMINATE"]
        | ["c", "caught" | "raising", "signal", ..]
        | ["c", "***", "INTERRUPTED", ..]
        | ["***", "INTERRUPTED" | "CAUGHT", ..] => (Some(SolverStatus::GaveUp), &[]),
        [word, values @ ..] if status(word).is_some() && are_numbers(values) => {
            (status(word), values)
        }
        _ if are_numbers(words) => (None, words),
        _ => (None, &[]),
    })
}

fn status(word: &str) -> Option<SolverStatus> {
    match word.to_ascii_uppercase().as_str() {
        "SAT" | "SATISFIABLE" => Some(SolverStatus::Yes),
        "UNSAT" | "UNSATISFIABLE" => Some(SolverStatus::No),
        "UNKNOWN" | "INDET" | "INDETERMINATE" | "TIMEOUT" | "MEMOUT" | "INTERRUPTED" => {
            Some(SolverStatus::GaveUp)
        }
        _ => None,
    }
}

fn literal(word: &str, variables: usize) -> Result<Literal> {
    let literal: i128 = word.parse().map_err(|cause| {
        Error::input(format!("{word:.40} is neither a status nor a literal")).caused_by(cause)
    })?;
    if literal.unsigned_abs() > variables as u128 {
        return Err(misfit(format!("the formula has {variables} variables, and no {literal}")));
    }
    Ok(literal as Literal)
}

/// A solver that believes it writes to a terminal colours its lines.
fn without_colours(line: &str) -> String {
    let mut parts = line.split('\u{1b}');
    let first = parts.next().into_iter();
    let ends_code = |letter: char| letter.is_ascii_alphabetic();
    first.chain(parts.map(|part| part.split_once(ends_code).map_or("", |(_, text)| text))).collect()
}

#[cfg(test)]
mod tests {
    use super::SolverOutput;

    #[test]
    fn each_way_to_say_yes_gives_the_model() {
        for text in [
            "c a banner\ns SATISFIABLE\nv 1 -2\nv 3 0\nc exit 10\n",
            "SAT\r\n1 -2 3 0\r\n",
            "1 -2 3 0\n",
            "sat\n1 -2 3 \n",
            "\u{feff}SAT 1 -2 3",
            "c Answer: 1\nv 1 -2 3 0\ns SATISFIABLE\n",
            "Solved by simplification\n| 100 | 7 |\ns SATISFIABLE\nv 1 -2 3 0\nreal 0m1.0s",
            "\u{1b}[1ms SATISFIABLE\u{1b}[0m\nv 1 -2 3 0",
            "s SATISFIABLE\nv 1 -2 3 0\ns SATISFIABLE\nv -1 2 3 0\ns SOLUTIONS 2",
            "s SATISFIABLE\nv 1 -2 3 0\nc caught signal 15 (SIGTERM)",
        ] {
            let model = vec![None, Some(true), Some(false), Some(true)];
            assert_eq!(SolverOutput::parse(text, 3), Ok(SolverOutput::Model(model)), "{text}");
        }
    }

    #[test]
    fn a_no_and_giving_up_are_told_apart() {
        for text in ["s UNSATISFIABLE", "UNSAT\n", "unsat", "CPU time : 0 s\n\nUNSATISFIABLE\n"] {
            assert_eq!(SolverOutput::parse(text, 3), Ok(SolverOutput::NoModel), "{text}");
        }
        for text in [
            "c UNKNOWN",
            "s UNKNOWN",
            "s INDETERMINATE",
            "INDET",
            "restarts : 5\nINDETERMINATE",
            "unknown",
            "timeout",
            "c solving\nc caught signal 24 (SIGXCPU)\nc raising signal 24",
            "\n*** INTERRUPTED ***\nrestarts : 5",
        ] {
            assert_eq!(SolverOutput::parse(text, 3), Ok(SolverOutput::GaveUp), "{text}");
        }
    }

    #[test]
    fn what_is_no_answer_gets_its_cause() {
        for (text, cause) in [
            ("c the result is UNSAT, perhaps", "no line gives"),
            ("1 -2", "no line gives"),
            ("restarts : 5\nSATISFIABLE", "its model is missing"),
            ("SAT\n1 2 3 0\nUNSAT", "both"),
            ("c formula\np cnf 3 1\n1 2 3 0", "line 2: this is a formula"),
            ("s MAYBE", "line 1: MAYBE is no verdict"),
            ("SAT\n1 -99999999999 0", "line 2: the formula has 3 variables"),
            ("s SATISFIABLE\nv 1 two 0", "line 2: two is neither"),
        ] {
            let error = SolverOutput::parse(text, 3).unwrap_err();
            assert!(error.message().contains(cause), "{text}: {error}");
        }
    }
}
