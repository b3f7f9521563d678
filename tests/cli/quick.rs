//! The quick counter, `--status` and `--counter auto`.

use byzcount::counters::Preference;
use byzcount::sim::Scenario;
use byzcount::{Design, Link, Request};
use serde_json::json;

use crate::support::Scratch;

/// The construction, the bound and the wires.
fn chosen(request: Request) -> (String, u128, usize) {
    let design = Design::new(&request).unwrap();
    (design.counter().to_owned(), design.bound().unwrap(), design.wire_bits())
}

#[test]
fn auto_takes_the_quick_counter_only_where_it_wins_behind_the_same_ports() {
    let any = Request::default;
    let speed = || any().prefer(Preference::Speed);
    for (request, counter, bound, wires) in [
        (any(), "chain", 105, 8),
        (any().bits(5), "quick", 5, 11),
        (any().bits(64).status().tdma().enable(4), "quick", 5, 70),
        (any().modulus(3), "quick", 5, 8),
        (any().modulus(86_400).nodes(5), "quick", 6, 23),
        (any().bits(32).states(3), "wide", 59, 38),
        (any().bits(16).nodes(6), "wide", 23, 18),
        (any().bits(16).nodes(7).faults(2), "wide", 43, 25),
        (speed().bits(16).nodes(7).faults(2), "quick", 29, 25),
        (speed().bits(16).nodes(7).faults(2).counter("quick"), "quick", 8, 53),
        (any().bits(32).link(Link::Free), "quick", 5, 36),
    ] {
        assert_eq!(chosen(request.clone()), (counter.to_owned(), bound, wires), "{request:?}");
    }
}

#[test]
fn where_auto_cannot_take_it_gen_says_what_it_would_give() {
    let scratch = Scratch::new();
    let wide = scratch.run("gen --bits 16 --nodes 6").exits(0);
    wide.says("--counter quick would recover within 6 rounds in place of 23, with 20 wires");
    let quick = scratch.run("gen --bits 16 --status --json").exits(0);
    assert!(!quick.stderr.contains("would recover"));
    let facts = ["bound", "rejoin", "status_from"].map(|key| quick.json()[key].clone());
    assert_eq!(facts, [json!(5), json!(2), json!(5)]);
    assert!(scratch.run("gen --counter random --json").exits(0).json()["rejoin"].is_null());
    scratch
        .run("gen --counter random --status")
        .exits(2)
        .says("--status needs a counter with a bound");
    scratch
        .run("gen --counter quick --states 3")
        .exits(2)
        .says("--states conflicts with --counter quick");
}

#[test]
fn the_worst_adversary_and_one_upset_take_as_long_as_is_stated() {
    let design = Design::new(&Request::default().bits(6)).unwrap();
    let attacked = Scenario::new(&design).adversary("worst").runs(1000).campaign().unwrap();
    assert_eq!(attacked.worst().map(u128::from), design.bound());
    let upset = Scenario::new(&design).faulty_count(0).upset_nodes(10, [2]).rounds(20);
    let rejoins =
        (0..30).map(|seed| upset.clone().seed(seed).trace().unwrap().episodes()[1].recovery());
    assert_eq!(rejoins.max().flatten().map(u128::from), design.rejoin());
}

#[test]
fn a_node_is_within_its_budget_of_luts() {
    let scratch = Scratch::new();
    for (design, budget) in [
        ("--bits 4", 21),
        ("--counter quick --bits 16", 70),
        ("--counter quick --bits 32", 135),
        ("--counter quick --bits 16 --nodes 7 --faults 2 --prefer speed", 540),
    ] {
        scratch.run(&format!("gen {design}")).exits(0);
        scratch.write(
            "size.ys",
            "read_verilog build/byzcount.v; synth_ice40 -nobram -top byzcount_node_1",
        );
        let log = scratch.tool("yosys", "-s size.ys").exits(0).stdout;
        let line = log.lines().rfind(|line| line.contains("SB_LUT4")).unwrap();
        let luts: usize = line.split_whitespace().find_map(|word| word.parse().ok()).unwrap();
        assert!(luts <= budget, "{design}: {luts} LUT4");
    }
}
