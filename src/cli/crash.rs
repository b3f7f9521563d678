//! Ending the process from any thread, without unwinding.

use std::backtrace::{Backtrace, BacktraceStatus};
use std::io::stdout;

use crossterm::{cursor, execute, terminal};

use super::answer::exit_code;
use super::output::Output;
use crate::Error;
use crate::tools::running;

/// Makes a panic in any thread the error that it is. Left alone, a worker's would go unnoticed, and
/// the command would take the silence for an answer.
pub fn exit_on_panic(out: &Output) {
    let out = out.clone();
    std::panic::set_hook(Box::new(move |panic| {
        let _tools_ended = running::end_all();
        restore_terminal();
        let what = panic.payload_as_str().unwrap_or("a panic");
        let place = panic.location().map(|place| format!(", at {place}")).unwrap_or_default();
        let error = Error::bug(format!("this is a bug in byzcount: {what}{place}"))
            .with_help("please report it, with the command and what RUST_BACKTRACE=1 adds");
        out.error(&error);
        let backtrace = Backtrace::capture();
        if backtrace.status() == BacktraceStatus::Captured {
            out.progress(backtrace);
        }
        std::process::exit(exit_code(error.kind()).into());
    }));
}

/// Undoes the console's full-screen view, if that is up.
pub fn restore_terminal() {
    if terminal::is_raw_mode_enabled().unwrap_or(false) {
        let _ = terminal::disable_raw_mode();
        let _ = execute!(
            stdout(),
            cursor::Show,
            terminal::EnableLineWrap,
            terminal::LeaveAlternateScreen
        );
    }
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use super::*;

    /// The hook ends its process, so the test starts itself once more to be the victim.
    #[test]
    fn a_panic_in_a_worker_exits_with_70_and_one_json_object() {
        const VICTIM: &str = "BYZCOUNT_TEST_VICTIM";
        if std::env::var_os(VICTIM).is_some() {
            exit_on_panic(&Output::new(true));
            let _ = std::thread::spawn(|| panic!("planted")).join();
            return;
        }
        let mut victim = Command::new(std::env::current_exe().unwrap());
        let ended = victim.arg("a_panic_in_a_worker").env(VICTIM, "1").output().unwrap();
        assert_eq!(ended.status.code(), Some(70));
        let printed = String::from_utf8(ended.stdout).unwrap();
        let object: serde_json::Value =
            serde_json::from_str(&printed[printed.find('{').unwrap()..]).unwrap();
        let message = object["error"].as_str().unwrap();
        assert!(message.starts_with("this is a bug in byzcount: planted, at "), "{message}");
    }
}
