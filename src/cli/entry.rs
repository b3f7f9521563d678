//! From the words of a command line to an exit code.

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;

use super::answer::{Answer, exit_code};
use super::commands::Cli;
use super::output::Output;
use super::{crash, signals};
use crate::Error;

/// The whole of the `byzcount` binary.
pub fn main_of_byzcount() -> ExitCode {
    run(std::env::args_os().collect())
}

/// The whole of the `gen` binary.
pub fn main_of_gen() -> ExitCode {
    let command = ["byzcount", "gen"].map(OsString::from);
    run(command.into_iter().chain(std::env::args_os().skip(1)).collect())
}

fn run(words: Vec<OsString>) -> ExitCode {
    let parsed = Cli::try_parse_from(&words);
    let json = parsed.as_ref().map_or(words.iter().any(|word| word == "--json"), |cli| cli.json);
    let out = Output::new(json);
    crash::exit_on_panic(&out);
    signals::watch(&out);
    let code = match parsed.map(|cli| cli.command.run(&out)) {
        Ok(Ok(answer)) => answer as u8,
        Ok(Err(error)) => {
            // Whatever the command line itself refuses is bad usage.
            let error = error.downcast().unwrap_or_else(|other| Error::input(format!("{other:#}")));
            out.error(&error);
            exit_code(error.kind())
        }
        Err(usage) => {
            out.usage(&usage);
            usage.exit_code() as u8
        }
    };
    ExitCode::from(if code == 0 && out.was_lost() { Answer::Unsaved as u8 } else { code })
}
