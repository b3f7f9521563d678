//! The one error type. Its kind decides the exit code.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::sync::Arc;

/// A result with byzcount's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

type BoxedError = Box<dyn std::error::Error + Send + Sync>;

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
    /// A bug in byzcount itself.
    Bug,
}

/// What went wrong and where, and what to do about it when that is known.
///
/// A message names a setting by its builder method, as in `` `.nodes(7)` ``. Where the operating
/// system or a parser failed, [`source`](std::error::Error::source) has its error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    help: Option<String>,
    cause: Cause,
}

/// The message already has the cause's text, so errors compare without it.
#[derive(Clone, Debug, Default)]
struct Cause(Option<Arc<dyn std::error::Error + Send + Sync>>);

impl PartialEq for Cause {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Cause {}

// A cause is never changed, so a panic cannot leave it half done.
impl UnwindSafe for Cause {}
impl RefUnwindSafe for Cause {}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), help: None, cause: Cause::default() }
    }

    pub(crate) fn refuted(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Refuted, message)
    }

    /// An error of kind [`ErrorKind::Input`], with which a construction can refuse a request.
    pub fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn tool(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Tool, message)
    }

    /// A failed file operation. `action` completes "cannot …", as in "read" or "write".
    pub(crate) fn io(action: &str, path: &Path, cause: impl Into<BoxedError>) -> Self {
        let cause = cause.into();
        Self::input(format!("cannot {action} {}: {cause}", path.display())).caused_by(cause)
    }

    pub(crate) fn bug(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Bug, message)
    }

    /// Keeps the error that led to this one.
    pub(crate) fn caused_by(mut self, cause: impl Into<BoxedError>) -> Self {
        self.cause = Cause(Some(cause.into().into()));
        self
    }

    /// Adds what would work instead.
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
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

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.cause.0.as_deref().map(|cause| cause as _)
    }
}
