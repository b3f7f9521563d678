//! One run of an outside program, inside a folder and with a log.
//!
//! Give jobs relative file names. ABC breaks on spaces in paths, and YoWASP's programs have a
//! private `/tmp`, where a file written by its absolute path vanishes.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

use super::Program;
use crate::{Error, ErrorKind, Result};

/// The most lines of a log that an error quotes.
const QUOTED_LINES: usize = 8;

pub struct Job {
    name: &'static str,
    command: Command,
    log: PathBuf,
    time_limit: Option<Duration>,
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

impl Program {
    /// A run in `folder`, with both streams going to the file `log` there.
    pub fn job(&self, folder: &Path, log: &str) -> Job {
        let mut command = self.command();
        command.current_dir(folder);
        Job { name: self.tool.name, command, log: folder.join(log), time_limit: None }
    }
}

impl Job {
    pub fn args(mut self, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        self.command.args(args);
        self
    }

    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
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
        let status = self.command.spawn().and_then(|child| wait(child, self.time_limit));
        let status = status.map_err(|cause| {
            let program = Path::new(self.command.get_program()).display();
            Error::tool(format!("cannot run {program}: {cause}"))
        })?;
        let printed = fs::read(&self.log).map_err(|cause| Error::io("read", &self.log, cause))?;
        let printed = String::from_utf8_lossy(&printed).into_owned();
        Ok(Ended { name: self.name, log: self.log, status, printed })
    }
}

fn wait(mut child: Child, limit: Option<Duration>) -> std::io::Result<Option<ExitStatus>> {
    let Some(limit) = limit else { return child.wait().map(Some) };
    let started = Instant::now();
    while started.elapsed() < limit {
        if let Some(status) = child.try_wait()? {
            return Ok(Some(status));
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    child.kill()?;
    child.wait().map(|_| None)
}

impl Ended {
    pub fn succeeded(&self) -> bool {
        self.status.is_some_and(|status| status.success())
    }

    /// See [`Job::run`].
    pub fn check(self) -> Result<String> {
        match self.status {
            Some(status) if status.success() => Ok(self.printed),
            Some(status) => Err(self.failure(&format!("failed ({status})"))),
            None => Err(Error::new(
                ErrorKind::Undecided,
                format!("{} reached the time limit; its log is {}", self.name, self.log.display()),
            )),
        }
    }

    /// An error that says the program `did` something, and quotes its log.
    pub fn failure(&self, did: &str) -> Error {
        let mut message = format!("{} {did}; its log is {}", self.name, self.log.display());
        for line in lines_that_matter(&self.printed) {
            message.extend(["\n  | ", line]);
        }
        Error::tool(message)
    }
}

/// The first lines that report an error, or else the last lines.
fn lines_that_matter(log: &str) -> Vec<&str> {
    let lines = log.lines().map(str::trim_end).filter(|line| !line.is_empty());
    let reports_error = |line: &&str| {
        let line = line.to_lowercase();
        line.contains("error:") || line.starts_with("%error")
    };
    let errors: Vec<_> = lines.clone().filter(reports_error).take(QUOTED_LINES).collect();
    if !errors.is_empty() {
        return errors;
    }
    let skipped = lines.clone().count().saturating_sub(QUOTED_LINES);
    lines.skip(skipped).collect()
}

#[cfg(test)]
mod tests {
    use super::super::{Source, YOSYS};
    use super::*;

    fn shell(folder: &Path, script: &str) -> Job {
        let program = Program::new(&YOSYS, "/bin/sh".into(), Source::Path);
        program.job(folder, "job.log").args(["-c", script])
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
        let log: String = (0..20).map(|line| format!("{line}\n\n")).collect();
        assert_eq!(lines_that_matter(&log), ["12", "13", "14", "15", "16", "17", "18", "19"]);
    }

    #[test]
    fn the_time_limit_ends_a_job_as_undecided() {
        let folder = tempfile::tempdir().unwrap();
        let job = shell(folder.path(), "exec sleep 600").time_limit(Duration::from_millis(20));
        assert_eq!(job.run().unwrap_err().kind(), ErrorKind::Undecided);
    }
}
