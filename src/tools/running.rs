//! The tools that run right now, so that none outlives its job or this process.
//!
//! A tool is often a script that starts further programs, so each job has a process group of its
//! own. The group's leader is a guard: a shell that waits for a pipe from us to close, and then
//! kills the group. That covers what no signal handler can, such as SIGKILL, and it covers programs
//! that use the library and have no handler.

use std::io;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// How long a tool gets to clean up after an interrupt, and then to be gone after a kill.
const GRACE: Duration = Duration::from_millis(500);

static RUNNING: Mutex<Vec<RunningTool>> = Mutex::new(Vec::new());

#[derive(Clone)]
pub struct RunningTool {
    pub name: &'static str,
    pub log: PathBuf,
    pub started: Instant,
    /// Of its process.
    pub id: u32,
    group: Option<u32>,
}

/// What we can ask of a tool and its children.
#[derive(Clone, Copy)]
enum Nudge {
    Interrupt,
    Kill,
    #[cfg(unix)]
    Pause,
    #[cfg(unix)]
    Resume,
}

/// A started tool. Dropping this ends whatever is left of it.
pub(super) struct ToolProcess {
    child: Child,
    guard: Option<Child>,
    entry: RunningTool,
}

fn registry() -> MutexGuard<'static, Vec<RunningTool>> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn tools() -> Vec<RunningTool> {
    registry().clone()
}

#[cfg(unix)]
pub fn paused_while(wait: impl FnOnce()) {
    let running = registry();
    running.iter().for_each(|tool| system::send(tool, Nudge::Pause));
    wait();
    running.iter().for_each(|tool| system::send(tool, Nudge::Resume));
}

/// Ends every tool. While the result lives no job starts or returns, so a process that is about to
/// exit does not first report the tool's death as a failure.
pub fn end_all() -> MutexGuard<'static, Vec<RunningTool>> {
    let running = registry();
    for nudge in [Nudge::Interrupt, Nudge::Kill] {
        running.iter().for_each(|tool| system::send(tool, nudge));
        let sent = Instant::now();
        while running.iter().any(system::exists) && sent.elapsed() < GRACE {
            std::thread::sleep(Duration::from_millis(5));
        }
    }
    running
}

impl ToolProcess {
    /// Only a tool outside our process group can be ended with its children, and only one inside it
    /// can use our terminal.
    pub fn start(
        name: &'static str,
        log: &Path,
        command: &mut Command,
        own_group: bool,
    ) -> io::Result<Self> {
        let mut running = registry();
        let guard = if own_group { system::guard(command) } else { None };
        let child = match command.spawn() {
            Ok(child) => child,
            Err(cause) => {
                guard.into_iter().for_each(reap);
                return Err(cause);
            }
        };
        let (id, group) = (child.id(), guard.as_ref().map(Child::id));
        let entry = RunningTool { name, log: log.to_owned(), started: Instant::now(), id, group };
        running.push(entry.clone());
        Ok(Self { child, guard, entry })
    }

    pub fn status(&mut self) -> io::Result<Option<ExitStatus>> {
        self.child.try_wait()
    }
}

impl Drop for ToolProcess {
    fn drop(&mut self) {
        // The number of a process that has been waited for may be another's by now. That of the
        // group stays ours until its guard is reaped.
        if self.guard.is_some() || matches!(self.status(), Ok(None)) {
            system::send(&self.entry, Nudge::Kill);
        }
        let _ = self.child.kill().and_then(|()| self.child.wait());
        registry().retain(|tool| tool.id != self.entry.id);
        self.guard.take().into_iter().for_each(reap);
    }
}

/// Waiting closes the guard's pipe, which ends it.
fn reap(mut guard: Child) {
    let _ = guard.wait();
}

#[cfg(unix)]
mod system {
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command, Stdio};

    use rustix::process::{Pid, Signal, kill_process, kill_process_group, test_kill_process};

    use super::{Nudge, RunningTool};

    /// Starts the guard of a new group, and has `command` join that.
    pub fn guard(command: &mut Command) -> Option<Child> {
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", "trap '' INT HUP TSTP; read -r line; kill -s KILL 0"]).env_clear();
        shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        let guard = shell.process_group(0).spawn().ok()?;
        command.process_group(guard.id().cast_signed());
        Some(guard)
    }

    pub(super) fn send(tool: &RunningTool, nudge: Nudge) {
        let signal = match nudge {
            Nudge::Interrupt => Signal::INT,
            Nudge::Kill => Signal::KILL,
            Nudge::Pause => Signal::TSTP,
            Nudge::Resume => Signal::CONT,
        };
        let _ = match tool.group {
            Some(group) => pid(group).map(|group| kill_process_group(group, signal)),
            None => pid(tool.id).map(|process| kill_process(process, signal)),
        };
    }

    pub fn exists(tool: &RunningTool) -> bool {
        pid(tool.id).is_some_and(|process| test_kill_process(process).is_ok())
    }

    fn pid(id: u32) -> Option<Pid> {
        Pid::from_raw(id.cast_signed())
    }
}

#[cfg(not(unix))]
mod system {
    use std::process::{Child, Command};

    use super::{Nudge, RunningTool};

    pub fn guard(_: &mut Command) -> Option<Child> {
        None
    }

    /// Windows gives Ctrl-C to every program of the console by itself.
    pub(super) fn send(tool: &RunningTool, nudge: Nudge) {
        if matches!(nudge, Nudge::Kill) {
            let id = tool.group.unwrap_or(tool.id).to_string();
            let _ = Command::new("taskkill").args(["/T", "/F", "/PID", &id]).output();
        }
    }

    pub fn exists(_: &RunningTool) -> bool {
        false
    }
}
