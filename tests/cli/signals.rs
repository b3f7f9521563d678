//! Runs that are cut short, that meet each other, or whose output has nowhere to go.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Lines};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ChildStderr, Command, ExitStatus, Stdio};

use rustix::process::{Pid, Signal, kill_process};

use crate::support::{Scratch, finish};

const ENDING: [Signal; 8] = [
    Signal::INT,
    Signal::TERM,
    Signal::HUP,
    Signal::QUIT,
    Signal::XCPU,
    Signal::USR1,
    Signal::USR2,
    Signal::ALARM,
];

struct Running {
    child: Child,
    progress: Lines<BufReader<ChildStderr>>,
}

impl Running {
    fn start(command: &mut Command) -> Self {
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let progress = BufReader::new(child.stderr.take().unwrap()).lines();
        Self { child, progress }
    }

    #[track_caller]
    fn until_it_says(&mut self, text: &str) -> String {
        self.progress.by_ref().map(Result::unwrap).find(|line| line.contains(text)).expect(text)
    }

    fn send(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    fn end_with(mut self, signal: Signal) -> ExitStatus {
        self.send(signal);
        self.child.wait().unwrap()
    }
}

/// Starts `command` with a yosys that never ends, and that has a child which shrugs off every
/// signal it can. Both hold a pipe open, so the returned lines end when both are dead.
fn with_stuck_yosys(scratch: &Scratch, command: &mut Command) -> (Running, Lines<BufReader<File>>) {
    let _ = fs::remove_file(scratch.path("alive"));
    scratch.tool("mkfifo", "alive").exits(0);
    scratch.script(
        "stuck",
        r#"[ "$1" = "$ANSWERS" ] && exit
        exec 3> "$ALIVE"
        (trap '' INT TERM HUP; echo up >&3; sleep 300; echo outlived >&3) &
        wait"#,
    );
    let running =
        Running::start(command.env("YOSYS", "./stuck").env("ALIVE", scratch.path("alive")));
    let mut alive = BufReader::new(File::open(scratch.path("alive")).unwrap()).lines();
    assert_eq!(alive.next().unwrap().unwrap(), "up");
    (running, alive)
}

#[test]
fn every_ending_signal_ends_a_tool_and_its_children() {
    let scratch = Scratch::new();
    for signal in ENDING.into_iter().chain([Signal::KILL]) {
        let (running, alive) = with_stuck_yosys(&scratch, &mut scratch.byzcount("doctor"));
        let status = running.end_with(signal);
        assert_eq!(status.signal().or(status.code().map(|code| code - 128)), Some(signal.as_raw()));
        assert!(!status.core_dumped());
        assert_eq!(alive.count(), 0, "{signal:?}");
    }
}

#[test]
fn every_ending_signal_lets_a_search_report_its_best_table() {
    let scratch = Scratch::new();
    for signal in ENDING {
        let mut search = scratch.byzcount("synth --nodes 6 --states 2 --minimise --jobs 1 --json");
        let mut running = Running::start(search.args(["--out", "best.json"]));
        running.until_it_says("found t=");
        running.send(signal);
        let output = running.child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(0), "{signal:?}");
        assert!(String::from_utf8(output.stdout).unwrap().contains("best.json"), "{signal:?}");
        scratch.run("verify best.json").exits(0);
        fs::remove_file(scratch.path("best.json")).unwrap();
    }
}

#[test]
fn a_long_build_shows_life_outlasts_a_hangup_under_nohup_and_keeps_another_waiting() {
    let scratch = Scratch::new();
    let mut nohup = scratch.command("nohup");
    nohup.arg(env!("CARGO_BIN_EXE_gen")).args(["--board", "icestick", "--bits", "1"]);
    let (mut first, alive) = with_stuck_yosys(&scratch, nohup.env("ANSWERS", "-V"));
    first.send(Signal::HUP);
    let sources = scratch.read("build/byzcount.v");

    let mut second = Running::start(&mut scratch.byzcount("gen --bits 2"));
    second.until_it_says("for another byzcount that is using build");
    let sign = first.until_it_says("yosys is still running");
    assert!(sign.ends_with("its log is build/byzcount-work/yosys.log"), "{sign}");
    assert_eq!(scratch.read("build/byzcount.v"), sources);

    assert_eq!(first.end_with(Signal::TERM).signal(), Some(Signal::TERM.as_raw()));
    assert_eq!(alive.count(), 0);
    assert!(second.child.wait().unwrap().success());
    assert!(scratch.read("build/byzcount.v").contains("count modulo 4"));
}

#[test]
fn output_that_cannot_be_written_is_never_a_yes() {
    let scratch = Scratch::new();
    for words in ["boards", "boards --json", "completions bash", "--help", "gen --version"] {
        let full = File::options().write(true).open("/dev/full").unwrap();
        finish(scratch.byzcount(words).stdout(full))
            .exits(2)
            .says("cannot write to standard output");
    }
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    // A program that another test is starting may hold the pipe open for a moment.
    while std::io::Write::write(&mut &writer, b"\n").is_ok() {}
    assert_eq!(finish(scratch.byzcount("boards").stdout(writer)).exits(2).stderr, "");

    let mut limited = scratch.command("sh");
    limited.args(["-c", r#"ulimit -f 1; exec "$0" --bits 1"#, env!("CARGO_BIN_EXE_gen")]);
    finish(&mut limited).exits(2).says("cannot write build/byzcount.v");
    assert_eq!(fs::read_dir(scratch.path("build")).unwrap().count(), 0);
}
