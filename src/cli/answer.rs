//! How a command ends, and the exit code of that.

use crate::ErrorKind;

/// How a command ended, once it has printed its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Yes = 0,
    No = 1,
    /// The result was printed, but could not be written where it should go.
    Unsaved = 2,
    Undecided = 3,
}

pub fn exit_code(kind: ErrorKind) -> u8 {
    match kind {
        ErrorKind::Refuted => Answer::No as u8,
        ErrorKind::Input => 2,
        ErrorKind::Undecided => Answer::Undecided as u8,
        ErrorKind::Tool => 4,
        ErrorKind::Bug => 70,
    }
}
