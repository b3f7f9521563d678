//! The one error type. Its kind decides the exit code.

use std::fmt;
use std::path::Path;

/// A result with byzcount's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// Why a request did not end in a yes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A definite no: the table is wrong, no algorithm exists, or a proof failed.
    Refuted,
    /// Bad usage, bad input, or a request past a stated limit.
    Input,
    /// No answer within the time limit.
    Undecided,
    /// An outside tool is missing or failed, or the design does not fit the board.
    Tool,
}

/// What went wrong and where, and what to do about it when that is known.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    help: Option<String>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), help: None }
    }

    pub(crate) fn refuted(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Refuted, message)
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn tool(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Tool, message)
    }

    /// A failed file operation. `action` completes "cannot …", as in "read" or "write".
    pub(crate) fn io(action: &str, path: &Path, cause: impl fmt::Display) -> Self {
        Self::input(format!("cannot {action} {}: {cause}", path.display()))
    }

    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Names the place, such as a file or a flag, in front of the cause.
    pub(crate) fn at(mut self, place: impl fmt::Display) -> Self {
        self.message = format!("{place}: {}", self.message);
        self
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The cause and its place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What would work instead, if that is known.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)?;
        match &self.help {
            Some(help) => write!(out, "\nhelp: {help}"),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Error {}
