//! The tools that run right now, so that none outlives its job or this process.

use std::io;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::group::{self, Nudge};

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
    running.iter().for_each(|tool| group::send(tool.id, tool.group, Nudge::Pause));
    wait();
    running.iter().for_each(|tool| group::send(tool.id, tool.group, Nudge::Resume));
}

/// Ends every tool. While the result lives no job starts or returns, so a process that is about to
/// exit does not first report the tool's death as a failure.
pub fn end_all() -> MutexGuard<'static, Vec<RunningTool>> {
    let running = registry();
    for nudge in [Nudge::Interrupt, Nudge::Kill] {
        running.iter().for_each(|tool| group::send(tool.id, tool.group, nudge));
        let sent = Instant::now();
        while running.iter().any(|tool| group::exists(tool.id)) && sent.elapsed() < GRACE {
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
        let guard = if own_group { group::guard(command) } else { None };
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
            group::send(self.entry.id, self.entry.group, Nudge::Kill);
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
