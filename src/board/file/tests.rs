use super::*;

const ICESTICK: &str = BUILT_IN[0];

#[track_caller]
fn objection(from: &str, to: &str) -> String {
    assert!(ICESTICK.contains(from), "{from}");
    Board::parse(&ICESTICK.replacen(from, to, 1)).unwrap_err().message().to_owned()
}

#[test]
fn the_built_in_boards_are_valid_and_distinct() {
    assert_eq!(Board::built_in().map(|board| board.fingerprint()).unique().count(), 6);
    assert_eq!(Board::built_in().map(|board| board.name).unique().count(), 6);
}

#[test]
fn header_positions_count_the_gaps() {
    let board = Board::parse(ICESTICK).unwrap();
    let label = |pin| board.places().find(|place| place.pin.pin == pin).unwrap().label;
    assert_eq!([label("81"), label("87"), label("112")], ["PMOD 4", "PMOD 7", "J1 3"]);
}

#[test]
fn a_fingerprint_follows_the_wiring_and_not_the_name() {
    let print = |from, to| Board::parse(&ICESTICK.replace(from, to)).unwrap().fingerprint();
    let original = Board::parse(ICESTICK).unwrap().fingerprint();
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
    let help = |typed| Board::find(Path::new(typed)).unwrap_err().help().unwrap().to_owned();
    assert!(help("icestik").starts_with("did you mean icestick?"));
    assert!(help("ulx3s").starts_with("did you mean ulx3s-25f or ulx3s-85f?"));
    assert!(help("hx8k").starts_with("did you mean hx8k-breakout?"));
    assert!(help("arty").starts_with("--board takes icestick,"));
    assert_eq!(Board::find(Path::new("iCEstick")).unwrap().name, "icestick");
}
