//! What a caller allows and wants to hear while outside programs work for it.

use std::fmt;

use crate::{Error, ErrorKind, Result, Stop};

/// How long work deals with its caller: whether it may install a missing tool, where its progress
/// goes, and what cancels it. The default installs, is silent and runs to the end.
///
/// A tool is looked for in its environment variable (such as `YOSYS`), on `PATH`, and in the cache.
///
/// ```
/// use byzcount::{Stop, Toolbox};
///
/// let (stop, print) = (Stop::default(), |line: &str| eprintln!("{line}"));
/// let toolbox = Toolbox::default().no_install().progress(&print).stop(&stop);
/// ```
#[derive(Clone, Copy)]
pub struct Toolbox<'a> {
    pub(super) may_install: bool,
    progress: &'a dyn Fn(&str),
    stop: Option<&'a Stop>,
}

impl Default for Toolbox<'_> {
    fn default() -> Self {
        Self::new(true, &|_| ())
    }
}

impl<'a> Toolbox<'a> {
    pub(crate) fn new(may_install: bool, progress: &'a dyn Fn(&str)) -> Self {
        Self { may_install, progress, stop: None }
    }

    /// A missing tool is an error. Otherwise YoWASP's is downloaded into the user's cache.
    #[must_use]
    pub fn no_install(self) -> Self {
        Self { may_install: false, ..self }
    }

    /// Gets a line for people to read as each step begins.
    #[must_use]
    pub fn progress(self, progress: &'a dyn Fn(&str)) -> Self {
        Self { progress, ..self }
    }

    /// Once this is raised, the running tool and its children are ended, and the work fails with
    /// [`ErrorKind::Undecided`].
    #[must_use]
    pub fn stop(self, stop: &'a Stop) -> Self {
        Self { stop: Some(stop), ..self }
    }

    pub(crate) fn say(&self, line: impl AsRef<str>) {
        (self.progress)(line.as_ref());
    }

    pub(crate) fn stop_flag(&self) -> Stop {
        self.stop.cloned().unwrap_or_default()
    }

    /// Fails if the caller has asked to stop.
    pub(crate) fn check_stop(&self) -> Result<()> {
        if self.stop.is_some_and(Stop::is_raised) {
            return Err(Error::new(ErrorKind::Undecided, "stopped on request"));
        }
        Ok(())
    }
}

impl fmt::Debug for Toolbox<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Toolbox");
        fields.field("may_install", &self.may_install).finish_non_exhaustive()
    }
}
