//! Results go to standard output, as text or as one JSON object. All else goes to standard error.
//!
//! Write errors are dropped on purpose: a reader that closes the pipe early, as `head` does, must
//! not turn a finished command into a crash.

use std::fmt::Display;
use std::io::{Write, stderr, stdout};

use serde::Serialize;
use serde_json::json;

use super::flags::spelled;
use crate::Error;

pub struct Output {
    json: bool,
}

impl Output {
    pub fn new(json: bool) -> Self {
        Self { json }
    }

    pub fn is_json(&self) -> bool {
        self.json
    }

    /// Prints the result of a command. Call it once.
    pub fn result(&self, text: impl Display, object: &impl Serialize) {
        if self.json {
            self.object(object);
        } else {
            let _ = writeln!(stdout(), "{}", spelled(text.to_string().trim_end()));
        }
    }

    pub fn progress(&self, line: impl Display) {
        let _ = writeln!(stderr(), "{}", spelled(&line.to_string()));
    }

    pub fn warning(&self, line: impl Display) {
        self.progress(format_args!("warning: {line}"));
    }

    pub fn error(&self, error: &Error) {
        self.progress(format_args!("error: {error}"));
        self.object(
            &json!({ "error": spelled(error.message()), "help": error.help().map(spelled) }),
        );
    }

    /// clap prints the text itself.
    pub fn usage_error(&self, usage: &clap::Error) {
        let text = usage.to_string();
        self.object(
            &json!({ "error": text.trim_start_matches("error: ").trim_end(), "help": null }),
        );
    }

    fn object(&self, object: &impl Serialize) {
        if self.json {
            let _ = serde_json::to_writer_pretty(stdout(), object);
            let _ = writeln!(stdout());
        }
    }
}
