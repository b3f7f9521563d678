//! Reaching a tool together with its children.
//!
//! A tool is often a script that starts further programs, so each job has a process group of its
//! own. The group's leader is a guard: a shell that waits for a pipe from us to close, and then
//! kills the group. That covers what no signal handler can, such as SIGKILL, and it covers programs
//! that use the library and have no handler.

#[cfg(unix)]
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

#[cfg(unix)]
use rustix::process::{Pid, Signal, kill_process, kill_process_group, test_kill_process};

/// What we can ask of a tool and its children.
#[derive(Clone, Copy)]
pub enum Nudge {
    Interrupt,
    Kill,
    #[cfg(unix)]
    Pause,
    #[cfg(unix)]
    Resume,
}

/// Starts the guard of a new group, and has `command` join that.
#[cfg(unix)]
pub fn guard(command: &mut Command) -> Option<Child> {
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", "trap '' INT HUP TSTP; read -r line; kill -s KILL 0"]).env_clear();
    shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
    let guard = shell.process_group(0).spawn().ok()?;
    command.process_group(guard.id().cast_signed());
    Some(guard)
}

/// To the group if there is one, and else to the process alone.
#[cfg(unix)]
pub fn send(process: u32, group: Option<u32>, nudge: Nudge) {
    let signal = match nudge {
        Nudge::Interrupt => Signal::INT,
        Nudge::Kill => Signal::KILL,
        Nudge::Pause => Signal::TSTP,
        Nudge::Resume => Signal::CONT,
    };
    let kill = if group.is_some() { kill_process_group } else { kill_process };
    if let Some(pid) = Pid::from_raw(group.unwrap_or(process).cast_signed()) {
        let _ = kill(pid, signal);
    }
}

#[cfg(unix)]
pub fn exists(process: u32) -> bool {
    Pid::from_raw(process.cast_signed()).is_some_and(|pid| test_kill_process(pid).is_ok())
}

#[cfg(not(unix))]
pub fn guard(_: &mut Command) -> Option<Child> {
    None
}

/// Windows gives Ctrl-C to every program of the console by itself.
#[cfg(not(unix))]
pub fn send(process: u32, _: Option<u32>, nudge: Nudge) {
    if matches!(nudge, Nudge::Kill) {
        let mut kill = Command::new("taskkill");
        let _ = kill.args(["/T", "/F", "/PID", &process.to_string()]).stdin(Stdio::null()).output();
    }
}

#[cfg(not(unix))]
pub fn exists(_: u32) -> bool {
    false
}
