//! Running the binaries and other programs in a scratch folder.

use std::ffi::OsStr;
use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::sync::Once;
use std::sync::atomic::AtomicBool;

use serde_json::Value;
use tempfile::TempDir;

/// A temporary working folder. Its name has a space, as users' folders do.
pub struct Scratch(TempDir);

/// A program that has finished.
#[derive(Debug)]
pub struct Finished {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::with_prefix("byzcount test ").unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Writes a shell script that can be run. A shell does the writing: if we had the file open, a
    /// program that another test is starting would inherit that, and make the script "busy".
    pub fn script(&self, name: &str, body: &str) {
        let write = r#"printf '#!/bin/sh\n%s\n' "$2" > "$1" && chmod +x "$1""#;
        finish(self.command("sh").args(["-c", write, "sh", name, body])).exits(0);
    }

    /// A command that runs in this folder.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let_hangups_reach_children();
        let mut command = Command::new(program);
        command.current_dir(self.0.path());
        command
    }

    /// `byzcount` with these space-separated words, ready for more arguments or variables.
    pub fn byzcount(&self, words: &str) -> Command {
        let mut command = self.command(env!("CARGO_BIN_EXE_byzcount"));
        command.args(words.split_whitespace());
        command
    }

    /// Runs `byzcount` with these space-separated words.
    #[track_caller]
    pub fn run(&self, words: &str) -> Finished {
        finish(&mut self.byzcount(words))
    }

    /// Runs another program with these space-separated words. A missing program fails the test.
    #[track_caller]
    pub fn tool(&self, program: &str, words: &str) -> Finished {
        finish(self.command(program).args(words.split_whitespace()))
    }
}

/// A cache for what is slow to install or compile. It starts empty in a fresh checkout.
pub fn shared_cache() -> PathBuf {
    let in_target = || PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("byzcount cache");
    std::env::var_os("BYZCOUNT_CACHE").map_or_else(in_target, PathBuf::from)
}

#[track_caller]
pub fn finish(command: &mut Command) -> Finished {
    let output = match command.output() {
        Ok(output) => output,
        Err(cause) => panic!("cannot run {command:?}: {cause} (scripts/test installs the tools)"),
    };
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    Finished {
        code: output.status.code(),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    }
}

impl Finished {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "stdout:\n{}\nstderr:\n{}", self.stdout, self.stderr);
        self
    }

    /// Asserts that either stream has this text.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        let said = self.stdout.contains(text) || self.stderr.contains(text);
        assert!(said, "no {text:?} in\nstdout:\n{}\nstderr:\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

/// Under nohup, children would inherit that a hangup is ignored. A handler is not inherited.
fn let_hangups_reach_children() {
    static HANDLER: Once = Once::new();
    static HUNG_UP: AtomicBool = AtomicBool::new(false);
    HANDLER.call_once(|| {
        signal_hook::flag::register(signal_hook::consts::SIGHUP, &HUNG_UP).unwrap();
    });
}
