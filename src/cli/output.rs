//! Results go to standard output, as text or as one JSON object. All else goes to standard error.
//!
//! A result that cannot be written is noted, so that the command does not exit with 0. Progress that
//! cannot be written is dropped: a search must outlive its terminal.

use std::fmt::Display;
use std::io::{self, Write, stderr, stdout};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use serde::Serialize;
use serde_json::json;

use super::flags::spelled;
use crate::Error;

#[derive(Clone)]
pub struct Output {
    json: bool,
    /// Whether the one JSON object is out.
    answered: Arc<AtomicBool>,
    lost: Arc<AtomicBool>,
}

impl Output {
    pub fn new(json: bool) -> Self {
        Self { json, answered: Arc::default(), lost: Arc::default() }
    }

    pub fn is_json(&self) -> bool {
        self.json
    }

    /// Prints the result of a command. Call it once.
    pub fn result(&self, text: impl Display, object: &impl Serialize) {
        if self.json {
            self.object(object);
        } else {
            self.print(&spelled(text.to_string().trim_end()));
        }
    }

    pub fn progress(&self, line: impl Display) {
        // In one piece, because several threads and processes may share the stream.
        let _ = stderr().write_all((spelled(&line.to_string()) + "\n").as_bytes());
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

    /// Prints what clap has to say: a mistake, the help or the version.
    pub fn usage(&self, usage: &clap::Error) {
        let printed = usage.print();
        if usage.use_stderr() {
            let text = usage.to_string();
            let message = text.trim_start_matches("error: ").trim_end();
            self.object(&json!({ "error": message, "help": null }));
        } else {
            self.note(printed);
        }
    }

    /// Whether some of the result did not reach standard output.
    pub fn was_lost(&self) -> bool {
        self.lost.load(Ordering::Relaxed)
    }

    fn object(&self, object: &impl Serialize) {
        if self.json {
            let text =
                serde_json::to_string_pretty(object).expect("a result has only plain values");
            if !self.answered.swap(true, Ordering::Relaxed) {
                self.print(&text);
            }
        }
    }

    fn print(&self, text: &str) {
        self.note(stdout().write_all(format!("{text}\n").as_bytes()));
    }

    fn note(&self, written: io::Result<()>) {
        let Err(cause) = written.and_then(|()| stdout().flush()) else { return };
        self.lost.store(true, Ordering::Relaxed);
        // A reader that has left, as `head` does, knows that it has.
        if cause.kind() != io::ErrorKind::BrokenPipe {
            self.progress(format_args!("error: cannot write to standard output: {cause}"));
        }
    }
}
