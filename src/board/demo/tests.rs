use std::fmt::Write;
use std::fs;
use std::path::Path;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::injector::noise;
use super::*;
use crate::design::Request;
use crate::template::render;
use crate::tools::{self, Tool, Toolbox};

fn run(tool: &'static Tool, folder: &Path, arguments: &str) -> String {
    let program = Toolbox::new(false, &|_| ()).find(tool).unwrap();
    program.job(folder, "tool.log").args(arguments.split(' ')).run().unwrap()
}

/// The first round from which nodes 1 to 3 count together up to the last round, by the definition.
fn first_round_in_step(history: &[[u64; 4]], modulus: u64) -> Option<usize> {
    let counts_from = |first: usize| {
        let start = history[first][1];
        let expected = (start..).map(|count| count % modulus);
        history[first..].iter().zip(expected).all(|(counts, count)| counts[1..] == [count; 3])
    };
    (0..history.len() - 1).find(|first| counts_from(*first))
}

/// Mostly counting, with every near miss: one node off, all stuck, all skipping, all out of range.
fn near_misses(random: &mut impl Rng, modulus: u64, bits: usize) -> Vec<[u64; 4]> {
    let mask = (1 << bits) - 1;
    let mut count = 0;
    let mut round = || {
        count = match random.random_range(0..24) {
            0 => count,
            1 => random.random_range(0..=mask),
            2 => modulus - 1,
            3 => (count + 1) & mask,
            _ if count >= modulus => (count + 1) & mask,
            _ => (count + 1) % modulus,
        };
        let mut counts = [random.random_range(0..=mask), count, count, count];
        if random.random_ratio(1, 24) {
            counts[random.random_range(1..4)] ^= 1 << random.random_range(0..bits);
        }
        counts
    };
    (0..250).map(|_| round()).collect()
}

#[test]
fn the_monitor_measures_recovery_by_the_definition() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let folder = tempfile::tempdir().unwrap();
    for modulus in [2, 5, 16, 60, 1 << 16] {
        let bits = width_of(modulus - 1);
        let history = near_misses(&mut random, modulus, bits);
        let mut bench =
            render(include_str!("../../../hdl/demo/monitor.v.tera"), &json!({ "name": "t" }));
        let _ = write!(
            bench,
            "module bench; reg clk = 0, tick = 0, restart = 1; reg [4*{bits}-1:0] counts;
             t_demo_monitor #(4, {bits}, 8, 16, {modulus} - 1) m (.clk(clk), .tick(tick), .counts(counts),
                 .faulty(4'b0001), .restart(restart), .next_bit(1'b0));
             task round; begin
                 tick = 1; repeat ({bits} + 2) begin #1 clk = 1; #1 clk = 0; tick = 0; end
                 restart = 0; $display(\"%0d %0d %0d\", m.age, m.steady, m.recovery);
             end endtask
             initial begin\n"
        );
        for counts in &history {
            let counts = counts.iter().rev().map(|count| format!("{bits}'d{count}")).join(", ");
            let _ = writeln!(bench, "counts = {{{counts}}}; round;");
        }
        fs::write(folder.path().join("bench.v"), bench + "end endmodule\n").unwrap();
        run(&tools::IVERILOG, folder.path(), "-o bench bench.v");
        let printed = run(&tools::VVP, folder.path(), "bench");

        assert_eq!(printed.lines().count(), history.len());
        for (round, line) in printed.lines().enumerate() {
            let expected = match first_round_in_step(&history[..=round], modulus) {
                Some(first) => format!("{round} 1 {first}"),
                None => format!("{round} 0 {round}"),
            };
            assert_eq!(line, expected, "modulus {modulus}");
        }
    }
}

#[test]
fn the_demo_lints_clean_around_every_kind_of_node() {
    let folder = tempfile::tempdir().unwrap();
    let requests = [
        Request::default().bits(24),
        Request::default().bits(64).status(),
        Request::default().nodes(40).bits(2),
        Request::default().nodes(7).faults(2).modulus(60),
        Request::default().counter("random").bits(1),
        Request { tdma: true, enables: vec![2, 4], ..Request::default().name("mine") },
    ];
    for (request, board) in requests.iter().zip(Board::built_in()) {
        let design = Design::new(request).unwrap();
        let chip = Demo::new(&design, &board, 8.0).unwrap().chip;
        fs::write(folder.path().join("all.v"), design.verilog() + &chip.verilog).unwrap();
        let waived = "-Wno-DECLFILENAME -Wno-PINCONNECTEMPTY";
        let lint = format!("--lint-only -Wall {waived} --top-module {} all.v", chip.top);
        assert_eq!(run(&tools::VERILATOR, folder.path(), &lint), "");
    }
}

#[test]
fn noise_wraps_around_its_register() {
    assert_eq!(noise(2, 2), "{noise[3:2]}");
    assert_eq!(noise(21, 30), "{noise[4:0], noise[22:0], noise[22:21]}");
}
