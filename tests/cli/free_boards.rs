//! `--split --link free`: four boards, their wiring, and their console.

use std::io::{Read, Write};
use std::process::Stdio;
use std::thread;
use std::time::Duration;

use itertools::Itertools;
use serde_json::{Value, json};
use serialport::{SerialPort, TTYPort};

use crate::board::check_build;
use crate::split::{net, wired_signals};
use crate::support::{Finished, Scratch, finish, shared_cache};

#[test]
fn four_icesticks_hold_64_bits_on_one_pmod_header() {
    let scratch = Scratch::new();
    scratch
        .run("gen --board icestick --split --link free --bits 64")
        .exits(0)
        .says("a round every 125 ms")
        .says("build/byzcount_node_3.bin")
        .says("1500 ohms");
    check_build(&scratch, "build");
    let wires = itertools::iproduct!(0..4, ["beat", "data"]);
    let nets =
        wires.map(|(node, wire)| net(node, &format!("{wire}_out"), &format!("{wire}_from_{node}")));
    assert_eq!(wired_signals(&scratch), nets.collect());
    let table = scratch.read("build/byzcount_wiring.md");
    assert!(table.matches("PMOD ").count() == 32 && !table.contains("pulse"), "{table}");

    // In the picture, each net has one driver, and three inputs behind a resistor each.
    let picture = scratch.read("build/byzcount_wiring.svg");
    assert_eq!(picture, include_str!("../../docs/four-boards.svg"));
    let picture = roxmltree::Document::parse(&picture).unwrap();
    let drawn = picture.descendants().filter(|element| element.has_tag_name("g")).map(|net| {
        let all = |tag| net.children().filter(|element| element.has_tag_name(tag)).count();
        (all("circle"), all("rect"))
    });
    assert_eq!(drawn.collect_vec(), [(4, 3); 8]);
}

/// An iCEstick with another clock, as `board.toml`.
fn write_board(scratch: &Scratch, clock_hz: &str) {
    let icestick = include_str!("../../constraints/icestick.toml");
    scratch.write("board.toml", icestick.replace("12_000_000", clock_hz));
}

#[test]
fn a_clock_or_a_build_that_the_link_cannot_work_with_is_refused() {
    let scratch = Scratch::new();
    let free = |more: &str| scratch.run(&format!("gen --link free {more}")).exits(2);
    free("--board icestick").says("add --split");
    write_board(&scratch, "48_000_000");
    free("--board board.toml --split").says("at 48 MHz it may not").says("clock_divider");
    let icebreaker = include_str!("../../constraints/icebreaker.toml");
    scratch.write("board.toml", icebreaker.replace("clock = 35", "clock = \"internal\""));
    free("--board board.toml --split").says("within 1000 ppm").says("a board with a crystal");
    assert!(!scratch.path("build").exists());
}

/// The console of four simulated boards, whose slow clocks make them quick to simulate.
fn simulated(scratch: &Scratch, commands: &str) -> std::process::Command {
    write_board(scratch, "4_147_200");
    let design = "--simulate --link free --board board.toml --bits 30";
    let mut command = scratch.byzcount(&format!("console {design} {commands}"));
    command.env("BYZCOUNT_CACHE", shared_cache());
    command
}

fn readings(finished: Finished) -> Vec<Value> {
    finished.exits(0).json()["readings"].as_array().unwrap().clone()
}

#[test]
fn simulated_boards_keep_time_through_every_lie_and_a_power_cut() {
    let scratch = Scratch::new();
    let lies = "faulty=1 lie=random lie=stuck lie=silent wait=1";
    let script =
        format!("--json --do settle wait=4 {lies} faulty=none settle off=2 wait=1 on=2 settle");
    let readings = readings(finish(&mut simulated(&scratch, &script)));
    let together = |at: usize| readings[at]["together"].clone();
    let report = |at: usize, node: usize| readings[at]["boards"][node]["report"].clone();
    assert_eq!([1, 8, 12].map(together), [(); 3].map(|()| json!([0, 1, 2, 3])));
    assert_eq!([2, 3, 4, 5, 6].map(together), [(); 5].map(|()| json!([0, 2, 3])));
    assert_eq!([9, 10].map(together), [(); 2].map(|()| json!([0, 1, 3])));
    assert_eq!(
        [2, 3, 4, 5, 7].map(|at| report(at, 1)["lie"].clone())[..],
        json!(["two-faced", "random", "stuck", "silent", null]).as_array().unwrap()[..]
    );
    for (at, suspects) in [(1, json!([])), (6, json!([1])), (10, json!([2]))] {
        assert_eq!(
            [0, 3].map(|node| report(at, node)["suspects"].clone()),
            [suspects.clone(), suspects]
        );
    }
    assert_eq!(report(10, 2), Value::Null);
    let counts = readings[1..].iter().map(|reading| reading["count"].as_u64().unwrap());
    assert!(counts.tuple_windows().all(|(before, after)| before < after), "{readings:#?}");

    // Two faults are one too many, and the boards say so.
    let two_off = finish(&mut simulated(&scratch, "--do settle off=0 off=3 wait=2")).exits(0);
    assert!(two_off.stdout.lines().rev().nth(4).unwrap().contains("not in step"), "{two_off:?}");
    finish(&mut simulated(&scratch, "--do faulty=4")).exits(2).says("holds node 4");
    finish(&mut simulated(&scratch, "--do scramble")).exits(2).says("settle");

    // The live view, on a terminal.
    let (mut screen, terminal) = TTYPort::pair().unwrap();
    screen.set_timeout(Duration::from_secs(600)).unwrap();
    let open = || std::fs::File::options().read(true).write(true).open(terminal.name().unwrap());
    let mut command = simulated(&scratch, "");
    command.stdin(open().unwrap()).stdout(open().unwrap()).stderr(Stdio::null());
    let mut console = command.spawn().unwrap();
    for (shown, key) in [
        ("nodes 0, 1, 2, 3 are", b"c"),
        ("node 2  silent", b"c"),
        ("nodes 0, 1, 2, 3 are", b"0"),
        ("faulty: two-faced", b"q"),
    ] {
        let mut seen = Vec::new();
        while !seen.ends_with(shown.as_bytes()) {
            let mut byte = [0];
            screen.read_exact(&mut byte).unwrap();
            seen.extend(byte);
        }
        screen.write_all(key).unwrap();
    }
    thread::spawn(move || std::io::copy(&mut screen, &mut std::io::sink()));
    assert!(console.wait().unwrap().success());
}

/// A port on which a line is repeated until nobody has it open, with its right checksum.
fn port_saying(text: &str) -> (String, TTYPort) {
    let line = format!("{text}*{:02X}\r\n", text.bytes().fold(0, |sum, byte| sum ^ byte));
    let (mut cable, terminal) = TTYPort::pair().unwrap();
    cable.set_timeout(Duration::from_secs(600)).unwrap();
    thread::spawn(move || {
        while cable.write_all(line.as_bytes()).is_ok() {
            thread::sleep(Duration::from_millis(20));
        }
    });
    (terminal.name().unwrap(), terminal)
}

#[test]
fn the_console_sorts_its_ports_by_node_and_names_what_is_wrong_with_them() {
    let lines = [
        "V1 N3 I1 S2 L0 2A",
        "V1 N0 I1 S2 L0 2A",
        "V1 N2 I1 S2 L0 2A",
        "V1 N0 I0 S0 L0 07",
        "V2",
        "",
    ];
    let ports = lines.map(port_saying);
    let console = |which: &[usize], more: &str| {
        let paths = which.iter().map(|at| &ports[*at].0).join(" ");
        Scratch::new().run(&format!("console --port {paths} {more}"))
    };
    let three = "nodes 0, 2, 3 are in step at 42\n  node 0  42  in step      suspects 1\n  node 2";
    console(&[0, 5, 1, 2], "").exits(0).says(three).says("node ?  silent");
    console(&[2], "--do settle").exits(0).says("node 2 is in step at 42");
    console(&[2, 3], "--do settle").exits(3).says("node 0   7  out of step");
    console(&[1, 3], "").exits(2).says("both hold node 0");
    console(&[0, 4], "").exits(4).says("speaks protocol 2");
    console(&[0, 0], "").exits(2).says("given twice");
    console(&[0, 1], "--do off=0").exits(2).says("only a simulated board");
    console(&[0, 1], "--runs 3").exits(2).says("sim --link free");
}
