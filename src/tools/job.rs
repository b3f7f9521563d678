//! One run of an outside program, inside a folder and with a log.
//!
//! Give jobs relative file names. ABC breaks on spaces in paths, and YoWASP's programs have a
//! private `/tmp`, where a file written by its absolute path vanishes.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};

use super::running::ToolProcess;
use crate::{Error, ErrorKind, Result, Stop, files};

/// The most lines of a log that an error quotes.
const QUOTED_LINES: usize = 8;

/// The longest that a job goes without a look at its tool, its time limit and its stop flag.
const LONGEST_NAP: Duration = Duration::from_millis(20);

pub struct Job {
    name: &'static str,
    command: Command,
    log: PathBuf,
    time_limit: Option<Duration>,
    stop: Stop,
    at_terminal: bool,
}

/// A job that has ended, well or not.
pub struct Ended {
    name: &'static str,
    log: PathBuf,
    /// `None` if it was stopped at its time limit.
    pub status: Option<ExitStatus>,
    /// Both of its streams, as the log has them.
    pub printed: String,
}

impl Job {
    pub(super) fn new(name: &'static str, command: Command, log: PathBuf, stop: Stop) -> Self {
        Self { name, command, log, time_limit: None, stop, at_terminal: false }
    }

    pub fn args(mut self, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        self.command.args(args);
        self
    }

    /// Of several limits the shortest holds.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(self.time_limit.map_or(limit, |earlier| earlier.min(limit)));
        self
    }

    /// Leaves the user's terminal to the program, which may be a wrapper that asks for a password.
    pub fn may_prompt(mut self) -> Self {
        self.at_terminal = io::stdin().is_terminal();
        self
    }

    /// Returns what the program printed. A failure is an error that quotes the log, and a
    /// time-out is one of kind [`ErrorKind::Undecided`].
    pub fn run(self) -> Result<String> {
        self.finish()?.check()
    }

    /// Runs the program, and leaves it to the caller to judge how it ended.
    pub fn finish(mut self) -> Result<Ended> {
        let unwritable = |cause| Error::io("write", &self.log, cause);
        let log = File::create(&self.log).map_err(unwritable)?;
        self.command.stdout(log.try_clone().map_err(unwritable)?).stderr(log);
        let status = self.wait().map_err(|cause| {
            let program = Path::new(self.command.get_program()).display();
            Error::tool(format!("cannot run {program}: {cause}")).caused_by(cause)
        })?;
        if self.stop.is_raised() {
            let (name, log) = (self.name, self.log.display());
            let message = format!("{name} was stopped on request; its log is {log}");
            return Err(Error::new(ErrorKind::Undecided, message));
        }
        let printed = fs::read(&self.log).map_err(|cause| Error::io("read", &self.log, cause))?;
        let printed = String::from_utf8_lossy(&printed).into_owned();
        Ok(Ended { name: self.name, log: self.log, status, printed })
    }

    /// `None` if the program had to be ended.
    fn wait(&mut self) -> io::Result<Option<ExitStatus>> {
        let started = Instant::now();
        let mut process =
            ToolProcess::start(self.name, &self.log, &mut self.command, !self.at_terminal)?;
        loop {
            let (status, elapsed) = (process.status()?, started.elapsed());
            let late = self.time_limit.is_some_and(|limit| elapsed >= limit);
            if status.is_some() || late || self.stop.is_raised() {
                return Ok(status);
            }
            std::thread::sleep((elapsed / 16).clamp(Duration::from_millis(1), LONGEST_NAP));
        }
    }
}

impl Ended {
    pub fn succeeded(&self) -> bool {
        self.status.is_some_and(|status| status.success())
    }

    /// See [`Job::run`].
    pub fn check(self) -> Result<String> {
        if self.succeeded() { Ok(self.printed) } else { Err(self.error()) }
    }

    /// The error of a job that has not succeeded.
    pub fn error(&self) -> Error {
        match self.status {
            Some(status) => self.failure(&format!("failed ({status})")),
            None => Error::new(
                ErrorKind::Undecided,
                format!("{} reached the time limit; its log is {}", self.name, self.log.display()),
            ),
        }
    }

    /// An error that says the program `did` something, and quotes the first lines of its log that
    /// report an error, or else the last lines.
    pub fn failure(&self, did: &str) -> Error {
        let reports_error = |line: &&str| {
            let line = line.to_lowercase();
            line.contains("error:") || line.starts_with("%error")
        };
        let errors: Vec<_> = self.lines().filter(reports_error).take(QUOTED_LINES).collect();
        if errors.is_empty() { self.failure_at_end(did) } else { self.quoting(did, errors) }
    }

    /// An error that says the program `did` something, and quotes the last lines of its log.
    pub fn failure_at_end(&self, did: &str) -> Error {
        let skipped = self.lines().count().saturating_sub(QUOTED_LINES);
        self.quoting(did, self.lines().skip(skipped).collect())
    }

    /// As a terminal would leave them: a progress bar overwrites itself after a carriage return.
    fn lines(&self) -> impl Iterator<Item = &str> {
        self.printed
            .lines()
            .filter_map(|line| line.rsplit('\r').map(str::trim_end).find(|part| !part.is_empty()))
    }

    fn quoting(&self, did: &str, lines: Vec<&str>) -> Error {
        let mut message = format!("{} {did}; its log is {}", self.name, self.log.display());
        for line in lines {
            message.extend(["\n  | ", line]);
        }
        files::blame_full_disk(Error::tool(message), &self.log)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shell(folder: &Path, script: &str) -> Job {
        let mut command = Command::new("/bin/sh");
        command.current_dir(folder);
        Job::new("yosys", command, folder.join("job.log"), Stop::default()).args(["-c", script])
    }

    #[test]
    fn a_failure_names_the_log_and_quotes_its_errors() {
        let folder = tempfile::tempdir().unwrap();
        let script = "echo chatter; echo 'ERROR: no such pin' >&2; echo more; exit 3";
        let error = shell(folder.path(), script).run().unwrap_err();
        let log = folder.path().join("job.log");
        let head = format!("yosys failed (exit status: 3); its log is {}", log.display());
        assert_eq!(error.message(), format!("{head}\n  | ERROR: no such pin"));
        assert_eq!(fs::read_to_string(log).unwrap(), "chatter\nERROR: no such pin\nmore\n");
    }

    #[test]
    fn a_log_without_errors_is_quoted_from_its_end() {
        let folder = tempfile::tempdir().unwrap();
        let script = r"for n in $(seq 0 19); do printf '10%%\r%s\n\n' $n; done; exit 1";
        let error = shell(folder.path(), script).run().unwrap_err();
        let quoted: Vec<_> = error.message().split("\n  | ").skip(1).collect();
        assert_eq!(quoted, ["12", "13", "14", "15", "16", "17", "18", "19"]);
    }

    #[test]
    fn the_time_limit_ends_a_job_as_undecided() {
        let folder = tempfile::tempdir().unwrap();
        let job = shell(folder.path(), "exec sleep 600").time_limit(Duration::from_millis(20));
        assert_eq!(job.run().unwrap_err().kind(), ErrorKind::Undecided);
    }
}
