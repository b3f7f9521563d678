use std::collections::BTreeSet;
use std::fs;

use itertools::Itertools;

use super::Board;
use super::package::ChipPackage;
use crate::board::family::Family;

const ICESTICK: &str = include_str!("../../../constraints/icestick.toml");
const ULX3S: &str = include_str!("../../../constraints/ulx3s-25f.toml");
const TANG: &str = include_str!("../../../constraints/tangnano9k.toml");
const ICEBREAKER: &str = include_str!("../../../constraints/icebreaker.toml");

#[track_caller]
fn edited(file: &str, edits: &[(&str, &str)]) -> crate::Result<Board> {
    let edit = |text: String, (from, to): &(&str, &str)| {
        assert!(text.contains(from), "{from}");
        text.replacen(from, to, 1)
    };
    edits.iter().fold(file.to_owned(), edit).parse()
}

#[track_caller]
fn objection(from: &str, to: &str) -> String {
    edited(ICESTICK, &[(from, to)]).unwrap_err().message().to_owned()
}

#[test]
fn the_built_in_boards_are_valid_and_distinct() {
    assert_eq!(Board::built_in().map(|board| board.fingerprint()).unique().count(), 6);
    for board in Board::built_in() {
        assert_eq!(Board::find(board.name()).unwrap().text, board.text);
        assert_eq!((board.check_headers(), board.notes()), (Ok(()), vec![]));
    }
}

#[test]
fn header_positions_count_the_gaps() {
    let board = Board::find("icestick").unwrap();
    let label = |pin| board.places().find(|place| place.pin.pin == pin).unwrap().label;
    assert_eq!([label("81"), label("87"), label("112")], ["PMOD 4", "PMOD 7", "J1 3"]);
}

#[test]
fn a_fingerprint_follows_the_wiring_and_not_the_name() {
    let print = |from, to| edited(ICESTICK, &[(from, to)]).unwrap().fingerprint();
    let original = Board::find("icestick").unwrap().fingerprint();
    assert_eq!(print("\"icestick\"", "\"mine\""), original);
    assert_ne!(print("uart_tx = 8", "uart_tx = 7"), original);
}

#[test]
fn a_bad_file_gets_its_place_and_cause() {
    for (from, to, expected) in [
        ("uart_tx = 8", "uart_tx = 99", "pin 99 is both uart_tx and node_leds[0]"),
        ("[78,", "[21,", "pin 21 is both clock and header PMOD 1"),
        ("uart_tx = 8", "uart_tx = \"8\\nset_io\"", "line 16: \"8\\nset_io\" is not a pin"),
        (
            "uart_tx = 8",
            "uart_tx = 8.5",
            "line 16: invalid type: floating point `8.5`, expected a pin",
        ),
        ("uart_tx = 8", "uart_xt = 8", "line 16: unknown field `uart_xt`"),
        ("uart_tx = 8", "uart_tx = \"-\"", "uart_tx: \"-\" is only for the gaps"),
        (
            "clock = 21",
            "clock = { pin = 21, active_low = true }",
            "clock: only LEDs and the button",
        ),
        ("pull = \"up\"", "pull = \"down\"", "uart_rx: ice40 pins cannot pull down"),
        ("\"hx1k\"", "\"help\"", "fpga.device: \"help\" is no ice40 device"),
        ("\"ice40\"", "\"xc7\"", "line 6: \"xc7\" is no family"),
        ("package = \"tq144\"", "", "fpga.package: ice40 needs it"),
        ("12_000_000", "12", "fpga.clock_hz: 12 is not between"),
        ("\"icestick\"", "\"a\\nb\"", "name: \"a\\nb\" must start with"),
        ("format = 1", "format = 2\nnovelty = 1", "has format 2, but this byzcount reads format 1"),
        ("format = 1", "", "does not start with `format = 1`"),
        ("[\"flash\"]", "[]", "flash.memories: name at least one"),
    ] {
        let message = objection(from, to);
        assert!(message.starts_with(expected), "{message}");
    }
}

#[test]
fn a_mistyped_name_gets_a_suggestion() {
    let help = |typed| Board::find(typed).unwrap_err().help().unwrap().to_owned();
    assert!(help("icestik").starts_with("did you mean icestick?"));
    assert!(help("ulx3s").starts_with("did you mean ulx3s-25f or ulx3s-85f?"));
    assert!(help("hx8k").starts_with("did you mean hx8k-breakout?"));
    assert!(help("arty").starts_with("a board is one of icestick,"));
    assert_eq!(Board::find("iCEstick").unwrap().name, "icestick");
}

#[test]
fn what_would_break_a_tool_is_caught() {
    let standard = |name| format!("uart_tx = {{ pin = 17, standard = \"{name}\" }}");
    for (file, from, to, expected) in [
        (ICESTICK, "\"tq144\"", "\"ct256\"", "fpga.package: hx1k has no package \"ct256\""),
        (ICESTICK, "\"hx1k\"", "\"hx8k\"", "tq144:4k"),
        (ICESTICK, "uart_tx = 8", "uart_tx = 5", "uart_tx: hx1k in tq144 has no I/O pin 5"),
        (ICESTICK, "clock = 21", "clock = \"SB_HFOSC\"", "clock: hx1k has no oscillator"),
        (ICESTICK, "12_000_000", "12_000", "too slow for the UART"),
        (ICESTICK, "cells = 1280", "cells = 1280\nclock_divider = 3", "must be 1, 2, 4"),
        (ICEBREAKER, "clock = 35", "clock = \"OSCG\"", "oscillator is SB_HFOSC, not OSCG"),
        (ULX3S, "\"CABGA381\"", "\"CABGA756\"", "it has CABGA256, CABGA381, CSFBGA285"),
        (ULX3S, "\"25k\"", "\"um5g-25k\"", "fpga.speed: um5g-25k comes in grade 8"),
        (ULX3S, "\"L4\"", "\"L44\"", "uart_tx: 25k in CABGA381 has no I/O pin L44"),
        (
            ULX3S,
            "\"L4\"",
            "{ pin = \"L4\", standard = \"lvcmos\" }",
            "L4 has the I/O standard LVCMOS,",
        ),
        (ULX3S, "\"C2\"", "{ pin = \"C2\", standard = \"LVCMOS18\" }", "both are in bank 7"),
        (TANG, "uart_tx = 17", &standard("LVTTL33"), "which no gowin output has"),
        (TANG, "uart_tx = 17", "uart_tx = 86", "drives 3.3 V"),
        (TANG, "uart_tx = 17", "uart_tx = 1", "has no I/O pin 1"),
        (TANG, "\"GW1N-9C\"", "\"GW1NR-9C\"", "the tools have it under GW1N-9"),
        (TANG, "QN88PC6/I5", "QN89PC6/I5", "did you mean GW1NR-LV9QN88P?"),
        (TANG, "QN88PC6/I5", "QN88P", "with its speed grade"),
    ] {
        let error = edited(file, &[(from, to)]).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn a_slip_in_a_header_leaves_the_demo_buildable() {
    let board = edited(ICESTICK, &[("[78,", "[780,")]).unwrap();
    assert!(board.check_headers().unwrap_err().message().starts_with("header PMOD 1: "));
}

#[test]
fn the_spellings_of_data_sheets_give_the_same_board() {
    let spellings: [(_, &[_]); 5] = [
        (ICESTICK, &[("\"ice40\"", "\"iCE40\""), ("hx1k", "HX1K"), ("tq144", "TQ144")]),
        (ICESTICK, &[("hx1k", "iCE40HX1K"), ("format =", "format\u{a0}="), ("\"up\"", "\"UP\"")]),
        (ULX3S, &[("\"ecp5\"", "\"ECP5\""), ("25k", "25K"), ("CABGA381", "caBGA381")]),
        (ULX3S, &[("25k", "LFE5U-25F"), ("CABGA381", "BG381"), ("\"G2\"", "\"g2\"")]),
        (TANG, &[("GW1NR-LV9QN88PC6/I5", "gw1nr-lv9qn88pc6/i5"), ("GW1N-9C", "gw1n-9c")]),
    ];
    for (file, edits) in spellings {
        let [respelt, plain] = [edits, &[]].map(|edits| edited(file, edits).unwrap());
        assert_eq!(
            (respelt.fingerprint(), &respelt.fpga.series),
            (plain.fingerprint(), &plain.fpga.series)
        );
    }
}

#[test]
fn the_logic_gets_a_rate_that_its_chip_can_meet() {
    let rate = |file, edits: &[_]| edited(file, edits).unwrap().clock_hz();
    let (fast, own) = (("12_000_000", "48_000_000"), ("clock = 35", "clock = \"internal\""));
    assert_eq!(rate(ICEBREAKER, &[fast]), 12_000_000);
    assert_eq!(rate(ICEBREAKER, &[fast, ("cells", "clock_divider = 1\ncells")]), 48_000_000);
    assert_eq!(rate(ICEBREAKER, &[fast, own]), 12_000_000);
    assert_eq!(rate(ICEBREAKER, &[("12_000_000", "6_000_000"), own]), 6_000_000);
    assert_eq!(rate(ICESTICK, &[fast]), 48_000_000);
    assert_eq!(rate(ULX3S, &[("\"G2\"", "\"OSCG\"")]), 310_000_000 / 16);
    assert_eq!(rate(TANG, &[("clock = 52", "clock = \"OSC\"")]), 250_000_000 / 10);
}

#[test]
fn the_ice40_pins_are_those_of_the_installed_chip_database() {
    for (die, packages) in
        ChipPackage::all(Family::Ice40).into_iter().into_group_map_by(|one| one.die)
    {
        let homes =
            ["/usr/share/fpga-icestorm/chipdb", "/usr/local/share/icebox", "/usr/share/icebox"];
        let file =
            homes.iter().find_map(|home| fs::File::open(format!("{home}/chipdb-{die}.txt")).ok());
        // The packages come first, and the routing after them is large.
        let head =
            std::io::Read::take(file.expect("IceStorm's chip database is installed"), 1 << 16);
        let head = std::io::read_to_string(head).unwrap();
        let lists = head.split("\n.").filter_map(|section| section.strip_prefix("pins "));
        let theirs = lists.map(|list| {
            let mut words = list.lines().filter_map(|line| line.split_whitespace().next());
            (words.next().unwrap(), words.map(str::to_owned).collect::<BTreeSet<_>>())
        });
        let ours = packages.iter().map(|one| (one.names[0], one.banks().into_keys().collect()));
        assert_eq!(ours.collect_vec(), theirs.collect_vec(), "{die}");
    }
    for family in [Family::Ecp5, Family::Gowin] {
        assert!(ChipPackage::all(family).iter().all(|package| package.banks().len() > 8));
    }
}
