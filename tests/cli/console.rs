//! The real `console`, through a pseudo-terminal, against the board's Verilog in Verilator.

use std::fs::{self, File};
use std::io::{ErrorKind, Read, Write};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::thread;
use std::time::{Duration, Instant};

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::Value;
use serialport::{SerialPort, TTYPort};

use crate::support::{Finished, Scratch, finish, shared_cache};

/// The default demo, as `console --simulate` compiles it: a program with the UART on its streams.
static BOARD: LazyLock<PathBuf> = LazyLock::new(|| {
    let started = simulate("--do read").exits(0).stderr;
    started.lines().find_map(|line| line.strip_prefix("simulate  ")).unwrap().into()
});

fn simulate(words: &str) -> Finished {
    let scratch = Scratch::new();
    finish(
        scratch
            .byzcount(&format!("console --simulate {words}"))
            .env("BYZCOUNT_CACHE", shared_cache()),
    )
}

fn simulate_default(words: &str) -> Finished {
    LazyLock::force(&BOARD);
    simulate(words)
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// A simulated board on a cable of our own. Dropping it pulls the plug.
struct Plugged {
    board: Child,
    unplugged: Arc<AtomicBool>,
    _terminal: TTYPort,
}

impl Plugged {
    /// About one byte in `clean` is spoilt, lost or doubled, in each direction.
    fn new(port: &Path, clean: u32) -> Self {
        let mut board = Command::new(&*BOARD);
        let mut board = board
            .args(["12000000", "115200"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (cable, terminal) = TTYPort::pair().unwrap();
        let _ = fs::remove_file(port);
        symlink(terminal.name().unwrap(), port).unwrap();
        let unplugged = Arc::new(AtomicBool::new(false));
        relay(
            cable.try_clone_native().unwrap(),
            board.stdin.take().unwrap(),
            clean / 8,
            &unplugged,
        );
        relay(board.stdout.take().unwrap(), cable, clean, &unplugged);
        Self { board, unplugged, _terminal: terminal }
    }
}

impl Drop for Plugged {
    fn drop(&mut self) {
        self.unplugged.store(true, Ordering::Relaxed);
        self.board.kill().and_then(|()| self.board.wait()).unwrap();
    }
}

fn relay(
    mut from: impl Read + Send + 'static,
    mut to: impl Write + Send + 'static,
    clean: u32,
    unplugged: &Arc<AtomicBool>,
) {
    let unplugged = Arc::clone(unplugged);
    let mut random = Xoshiro256PlusPlus::seed_from_u64(clean.into());
    let mut byte = [0];
    thread::spawn(move || {
        while !unplugged.load(Ordering::Relaxed) {
            match from.read(&mut byte) {
                Ok(1) => {}
                Err(cause) if cause.kind() == ErrorKind::TimedOut => continue,
                _ => return,
            }
            let _ = to.write_all(&match random.random_range(0..u64::from(clean) * 3) {
                0 => vec![byte[0] ^ 1 << random.random_range(0..8)],
                1 => vec![],
                2 => vec![random.random(), byte[0]],
                _ => byte.to_vec(),
            });
        }
    });
}

/// Holds the chip's `recovery` equal to what the counts of single steps show.
fn check_steps(readings: &[Value], faulty: usize, modulus: u64) {
    let common = |reading: &Value| {
        let correct =
            list(&reading["counts"]).iter().enumerate().filter(|(node, _)| *node != faulty);
        let counts: Vec<_> = correct.map(|(_, count)| count.as_u64().unwrap()).collect();
        counts.iter().all(|count| *count == counts[0] && *count < modulus).then_some(counts[0])
    };
    let mut since = 0;
    for (round, reading) in readings.iter().enumerate().skip(1) {
        assert_eq!(reading["age"], round, "a step was lost or taken twice");
        let follows = common(&readings[round - 1])
            .is_some_and(|before| common(reading) == Some((before + 1) % modulus));
        since = if follows { since } else { round };
        assert_eq!(reading["recovery"].as_u64(), follows.then_some(since as u64), "round {round}");
    }
}

/// The chip's noise cannot be seeded, and about one scramble in fifty ends in step by chance. So
/// every scramble is checked, but only one of them has to leave something to recover from.
#[test]
fn single_steps_show_the_recovery_that_the_chip_reports() {
    const SCRAMBLES: usize = 6;
    const STEPS: usize = 62;
    let script = format!("scramble {}", "step ".repeat(STEPS)).repeat(SCRAMBLES);
    let session =
        simulate(&format!("--modulus 60 --json --do pause faulty=2 {script}")).exits(0).json();
    assert_eq!(session["design"]["modulus"], 60);
    let recovery = |readings: &[Value]| {
        check_steps(readings, 2, 60);
        readings[STEPS]["recovery"].as_u64().unwrap()
    };
    let recoveries: Vec<_> =
        list(&session["readings"])[2..].chunks(1 + STEPS).map(recovery).collect();
    assert_eq!(recoveries.len(), SCRAMBLES);
    let worst = recoveries.into_iter().max().unwrap();
    assert!(worst <= session["design"]["bound"].as_u64().unwrap());
    assert_ne!(worst, 0, "every scramble left the nodes in step");
}

/// Nodes listen in another order than that of their numbers, so a slip in the wiring would show.
#[test]
fn the_correct_nodes_suspect_the_liar_and_no_other() {
    let steps = "step ".repeat(12);
    let script = format!("--bits 24 --status --do pause faulty=2 lie=random scramble {steps}");
    let session = simulate(&format!("--json {script} faulty=none {steps}")).exits(0).json();
    let status = |reading: usize| list(&session["readings"][reading]["status"]);
    let opinion = |suspects: &[usize]| serde_json::json!({ "in_step": true, "suspects": suspects });
    assert!([0, 1, 3].iter().all(|&node| status(15)[node] == opinion(&[2])), "{session}");
    assert_eq!(status(28), vec![opinion(&[]); 4]);
    simulate(&script).exits(0).says("node 3: in step, suspects 2\n");
}

#[test]
fn a_campaign_stays_within_the_bound_and_its_scrambles_are_real() {
    let campaign = simulate_default("--runs 16 --json").exits(0).json();
    assert_eq!(campaign["over_bound"], 0);
    let runs = list(&campaign["runs"]);
    assert!(runs.len() == 16 && runs.iter().all(|run| list(&run["faulty"]).len() == 1));
    assert!(runs.iter().filter(|run| run["recovery"] != 0).count() >= 12, "{campaign}");
    assert!(
        ["two-faced", "random", "stuck", "silent"]
            .iter()
            .all(|lie| runs.iter().any(|run| run["lie"] == *lie))
    );
}

#[test]
fn too_many_liars_fail_the_campaign() {
    simulate_default("--runs 2 --faulty 0,1 --lie two-faced")
        .exits(1)
        .says("OVER the bound of 105");
    simulate_default("--do faulty=4").exits(2).says("there is no node 4");
}

#[test]
fn left_alone_the_demo_scrambles_and_passes_the_lie_on() {
    let session =
        simulate_default(&format!("--json --do speed=full {}", "read ".repeat(60))).exits(0).json();
    let liars = list(&session["readings"]).iter().map(|reading| reading["faulty"].to_string());
    let liars: std::collections::BTreeSet<_> = liars.filter(|liars| liars != "[]").collect();
    assert!(liars.len() > 1 && liars.iter().all(|liars| !liars.contains(',')), "{liars:?}");
}

#[test]
fn line_noise_neither_loses_nor_repeats_a_command() {
    let scratch = Scratch::new();
    let _board = Plugged::new(&scratch.path("port"), 100);
    let words = format!(
        "console --port port --timeout 120 --json --do pause faulty=1 scramble {}",
        "step ".repeat(20)
    );
    check_steps(&list(&scratch.run(&words).exits(0).json()["readings"])[2..], 1, 16);
    let campaign = scratch.run("console --port port --timeout 120 --json --runs 2").exits(0).json();
    assert!(campaign["repeats"].as_u64().unwrap() > 0);
}

#[test]
fn a_missing_or_silent_port_is_a_clear_error() {
    let scratch = Scratch::new();
    scratch.run("console").exits(2).says("--port");
    scratch.run("console --port absent").exits(4).says("cannot open absent").says("dialout");
    let (_cable, terminal) = TTYPort::pair().unwrap();
    let words = format!("console --port {} --timeout 1", terminal.name().unwrap());
    scratch.run(&words).exits(4).says("is the demo flashed?");
}

#[test]
fn the_live_view_takes_keys_and_outlasts_an_unplugged_board() {
    let scratch = Scratch::new();
    let board = Plugged::new(&scratch.path("port"), u32::MAX);
    let (mut screen, terminal) = TTYPort::pair().unwrap();
    let stream = || File::options().read(true).write(true).open(terminal.name().unwrap()).unwrap();
    let mut console = scratch.byzcount("console --port port --timeout 10");
    let mut console = console.stdin(stream()).stdout(stream()).spawn().unwrap();
    let mut press = |keys: &str, expected: &str| {
        screen.write_all(keys.as_bytes()).unwrap();
        let (started, mut shown) = (Instant::now(), String::new());
        while !shown.contains(expected) {
            assert!(started.elapsed() < Duration::from_secs(120), "no {expected:?} in {shown}");
            let mut bytes = [0; 4096];
            let count = screen.read(&mut bytes).unwrap_or(0);
            shown += &String::from_utf8_lossy(&bytes[..count]);
        }
    };
    press("", "running, speed 1, automatic");
    press("2", "faulty: two-faced");
    press("l +", "paused, speed 2, manual, lies are random");
    press("sn", "round 1:");
    drop(board);
    press("", "waiting for the board");
    let _board = Plugged::new(&scratch.path("port"), u32::MAX);
    press("", "running, speed 1, automatic");
    press("q", "\x1b[?1049l");
    assert!(console.wait().unwrap().success());
}
