//! What was written against the first release, or stored with it, still works.
//!
//! That release's own binary made the files in `tests/released/`. Never edit them: add to them.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};

use byzcount::{Counter, Design, Error, ErrorKind, Node, Request};
use itertools::Itertools;
use rust_hdl::prelude::*;
use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::support::{Scratch, finish};

fn released(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released").join(file)
}

/// A scratch folder with a copy of `stored/`.
fn with_stored_files() -> Scratch {
    let scratch = Scratch::new();
    finish(scratch.command("cp").arg("-r").arg(released("stored")).arg(".")).exits(0);
    scratch
}

#[test]
fn the_rust_items_keep_their_signatures() {
    fn is_plain_data<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>(
        value: T,
    ) -> T {
        value
    }
    fn is_shared<T: Send + Sync + Unpin>(_: &T) {}
    fn is_block<T: Block + Send + Sync>(_: &T) {}

    let _: fn(Request, PathBuf) -> Request = Request::table;
    let _: fn(Request, &'static str) -> Request = Request::topology;
    let request = Request::default().nodes(4usize).faults(1usize).modulus(3u128).bits(1usize);
    let request = is_plain_data(request.counter("auto").name("mine"));
    let design: byzcount::Result<Design> = Design::new(&request);
    let design = design.unwrap();
    is_shared(&design);
    let sizes: [usize; 4] =
        [design.nodes(), design.faults(), design.count_bits(), design.wire_bits()];
    let rest: (u128, &[usize], Option<u128>) =
        (design.modulus(), design.listens_to(1), design.bound());
    assert_eq!((sizes, rest), ([4, 1, 1, 2], (2, &[2, 3, 0][..], Some(7))));
    let verilog: String = design.verilog();
    assert!(verilog.contains("module mine_node_3"));

    let counter = Counter::<4>::new(&design).unwrap();
    let node = Node::<6, 2, 1>::new(&design, 0usize, 1u64).unwrap();
    let _: [&Signal<In, Clock>; 2] = [&counter.clk, &node.clk];
    let _: [&Signal<In, Bit>; 2] = [&counter.tick, &node.tick];
    let _: (&Signal<Out, Bits<4>>, &Signal<In, Bits<6>>) = (&counter.count, &node.rx);
    let _: (&Signal<Out, Bits<2>>, &Signal<Out, Bits<1>>) = (&node.tx, &node.count);
    is_block(&counter);
    is_block(&node);

    let error: Error = is_plain_data(Design::new(&request.nodes(3)).err().unwrap());
    let parts: (ErrorKind, &str, Option<&str>) = (error.kind(), error.message(), error.help());
    assert!(matches!(parts, (ErrorKind::Input, _, Some(_))));
    assert_eq!(error, error.clone());
    let kinds = [ErrorKind::Refuted, ErrorKind::Input, ErrorKind::Undecided, ErrorKind::Tool];
    assert_eq!(kinds.map(|kind| kind as u8), [0, 1, 2, 3]);
    let _: Box<dyn std::error::Error + Send + Sync> = Box::new(error);
}

#[test]
fn each_command_keeps_its_flags() {
    for line in include_str!("../released/flags.txt").lines() {
        let (command, flags) = line.split_once(' ').unwrap();
        let help = Scratch::new().run(&format!("{command} --help")).exits(0).stdout;
        for flag in flags.split(' ') {
            assert!(help.split([' ', '\n']).contains(flag), "{command} has lost {flag}");
        }
    }
}

#[test]
fn each_command_keeps_its_exit_code_and_its_json_keys() {
    let scratch = with_stored_files();
    for line in include_str!("../released/keys.txt").lines() {
        let (command, code, keys) = line.split(" | ").collect_tuple().unwrap();
        let printed: Value =
            scratch.run(&format!("{command} --json")).exits(code.parse().unwrap()).json();
        for key in keys.split(' ') {
            let pointer = format!("/{}", key.replace('.', "/"));
            assert!(printed.pointer(&pointer).is_some(), "`{command}` has lost {key}");
        }
    }
}

fn request(settings: &str) -> Request {
    settings.split(' ').fold(Request::default(), |request, setting| {
        match setting.split_once('=').unwrap() {
            ("nodes", value) => request.nodes(value.parse().unwrap()),
            ("faults", value) => request.faults(value.parse().unwrap()),
            ("states", value) => request.states(value.parse().unwrap()),
            ("bits", value) => request.bits(value.parse().unwrap()),
            ("modulus", value) => request.modulus(value.parse().unwrap()),
            ("counter", name) => request.counter(name),
            ("table", file) => request.table(released(file)),
            ("topology", file) => request.topology(released(file)),
            ("prefer", "speed") => request.prefer(byzcount::counters::Preference::Speed),
            other => panic!("{other:?}"),
        }
    })
}

#[test]
fn each_request_keeps_its_ports_and_its_adversaries_and_gets_no_worse_a_bound() {
    for line in include_str!("../released/ports.txt").lines() {
        let (settings, count_bits, wire_bits, bound, links, adversaries) =
            line.split(" | ").collect_tuple().unwrap();
        let design = Design::new(&request(settings)).unwrap();
        let widths = [count_bits, wire_bits].map(|bits| bits.parse::<usize>().unwrap());
        assert_eq!([design.count_bits(), design.wire_bits()], widths, "{settings}");
        assert_eq!(design.bound().is_some(), bound != "-", "{settings}");
        assert!(design.bound() <= bound.parse().ok(), "{settings}: {:?}", design.bound());
        let nodes = design.nodes();
        let heard = (0..nodes).map(|node| design.listens_to(node).iter().join(",")).join(" ");
        let all =
            (0..nodes).map(|node| (1..nodes).map(|step| (node + step) % nodes).join(",")).join(" ");
        assert_eq!(heard, if links == "all" { &all } else { links }, "{settings}");
        let offered = byzcount::sim::adversaries(&design);
        for name in adversaries.split(' ') {
            assert!(offered.iter().any(|(own, _)| *own == name), "{settings} has lost {name}");
        }
    }
}

#[test]
fn stored_tables_and_board_files_open() {
    let scratch = with_stored_files();
    for (table, time) in [("alg-3-4-1-7-c.txt", 7), ("four.json", 7), ("fifteen.json", 6)] {
        assert_eq!(
            scratch.run(&format!("verify stored/{table} --json")).exits(0).json()["time"],
            time
        );
    }
    for board in ["icestick", "ulx3s-25f", "tangnano9k"] {
        let listed = scratch.run(&format!("boards stored/{board}.toml --json")).exits(0).json();
        assert_eq!(listed["boards"][0]["name"], board);
    }
}

#[test]
fn a_stored_build_can_be_flashed() {
    let scratch = with_stored_files();
    let mut report: Value = serde_json::from_str(&scratch.read("stored/report.json")).unwrap();
    report["board"]["files"]["byzcount.bin"] =
        format!("{:x}", Sha256::digest("a bitstream")).into();
    scratch.write("stored/report.json", report.to_string());
    scratch.write("stored/byzcount.bin", "a bitstream");
    scratch.script("iceprog", "printf 'VERIFY OK\\ncdone: high\\nBye.\\n' >&2");
    let mut flash = scratch.byzcount("flash stored/byzcount.bin --board icestick");
    finish(flash.env("ICEPROG", scratch.path("iceprog"))).exits(0).says("byzcount.bin");
}
