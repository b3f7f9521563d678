//! The boards' Verilog and constraints, with no FPGA tool in between.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use super::Split;
use crate::board::chip::Chip;
use crate::board::file::Board;
use crate::design::{Design, Request};
use crate::link::Link;

const ICESTICK: &str = include_str!("../../../constraints/icestick.toml");

/// The files of a split build, by name.
struct BoardSources(BTreeMap<String, String>);

fn plan(request: Request, board: &Board) -> (Design, Split, Vec<Chip>) {
    let design = Design::new(&request).unwrap();
    let (split, chips) = Split::new(&design, board, 8.0).unwrap();
    (design, split, chips)
}

/// The shortest round, for the quickest simulation.
fn free() -> Request {
    Request::default().counter("quick").bits(2).status().link(Link::Free).period(515)
}

impl BoardSources {
    fn new(request: Request, board: &str) -> Self {
        let (design, split, chips) = plan(request, &board.parse().unwrap());
        let tops = chips.into_iter().map(|chip| (chip.verilog_file(), chip.verilog));
        let core = ("byzcount.v".to_owned(), design.verilog());
        Self(split.files.into_iter().chain(tops).chain([core]).collect())
    }

    #[track_caller]
    fn edit(&mut self, node: usize, old: &str, new: &str) {
        let top = self.0.get_mut(&format!("byzcount_board_{node}.v")).unwrap();
        assert!(top.contains(old), "no {old:?} in {top}");
        *top = top.replace(old, new);
    }

    /// What the testbench prints, with these values for its parameters.
    fn simulate(&self, parameters: &[&str]) -> String {
        let folder = tempfile::tempdir().unwrap();
        self.0.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        let run = |command: &mut Command| {
            let output = command.current_dir(&folder).output().unwrap();
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            String::from_utf8(output.stdout).unwrap()
        };
        run(Command::new("iverilog")
            .args(["-s", "byzcount_boards_tb", "-o", "boards"])
            .args(parameters.iter().map(|setting| format!("-Pbyzcount_boards_tb.{setting}")))
            .args(self.0.keys().filter(|name| name.ends_with(".v"))));
        run(Command::new("vvp").arg("boards"))
    }
}

#[test]
fn every_input_from_another_board_has_a_pull_in_each_family() {
    let pulsed = |link| Request::default().bits(1).link(link);
    for (name, pull) in
        [("icestick", "-pullup yes"), ("ulx3s-25f", "PULLMODE=UP"), ("tangnano9k", "PULL_MODE=UP")]
    {
        let board = Board::find(Path::new(name)).unwrap();
        for (request, inputs) in
            [(pulsed(Link::Parallel), 7), (pulsed(Link::Serial), 4), (free(), 6)]
        {
            let constraints = plan(request, &board).2[1].constraints(&board);
            let pulled = constraints.lines().filter(|line| line.contains(pull));
            assert_eq!(
                pulled.filter(|line| line.contains("from_") || line.contains("pulse")).count(),
                inputs,
                "{constraints}"
            );
        }
    }
}

#[test]
fn free_boards_keep_time_with_any_one_unplugged_and_whatever_their_own_logic_starts_with() {
    let mut boards = BoardSources::new(free(), ICESTICK);
    assert!(boards.simulate(&[]).starts_with("PASS: 4 runs"));

    // All boards wake up lying. That passes once their leases have run out, and not before.
    (0..4).for_each(|node| boards.edit(node, "[2:0] lie = HONEST;", "[2:0] lie = SILENT;"));
    assert!(boards.simulate(&["RUNS=1"]).starts_with("FAIL"));
    (0..4).for_each(|node| boards.edit(node, "LEASE_BITS = 24", "LEASE_BITS = 10"));
    assert!(boards.simulate(&["RUNS=1", "GRACE=1030"]).starts_with("PASS"));

    boards.edit(2, "{data_out, beat_out} =", "{beat_out, data_out} =");
    assert!(boards.simulate(&["RUNS=1", "GRACE=1030"]).starts_with("FAIL"));
}

#[test]
fn each_link_works_on_a_board_with_a_divided_clock_and_no_uart_or_leds() {
    let lines = ICESTICK.lines().filter(|line| !line.contains("uart_") && !line.contains("_led"));
    let bare = lines.map(|line| format!("{line}\n")).collect::<String>();
    let bare = bare.replace("12_000_000", "48_000_000\nclock_divider = 2");
    let small = || Request::default().bits(1).status().enable(2);
    for request in [small(), small().link(Link::Serial), free().tdma()] {
        let printed = BoardSources::new(request, &bare).simulate(&[]);
        assert!(printed.starts_with("PASS"), "{printed}");
    }
}
