//! What a file says about its table.

/// What a file says about its table. None of it is trusted: the verifier decides.
///
/// The default claims nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Claims {
    pub(crate) faults: Option<usize>,
    pub(crate) time: Option<usize>,
    pub(crate) command: Option<String>,
}

impl Claims {
    /// That with up to so many faulty nodes, the others count together within `time` rounds.
    pub fn new(faults: usize, time: usize) -> Self {
        Self { faults: Some(faults), time: Some(time), command: None }
    }

    /// Adds the command that found the table, if there is one.
    pub fn with_command(self, command: Option<&str>) -> Self {
        Self { command: command.map(str::to_owned), ..self }
    }

    /// How many nodes may be faulty.
    pub fn faults(&self) -> Option<usize> {
        self.faults
    }

    /// The most rounds until the correct nodes count together.
    pub fn time(&self) -> Option<usize> {
        self.time
    }

    /// The command that found the table.
    pub fn command(&self) -> Option<&str> {
        self.command.as_deref()
    }
}
