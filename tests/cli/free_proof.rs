//! The free link: what `gen` promises of it, and what `prove` shows.

use serde_json::Value;

use crate::support::{Scratch, finish};

fn link_of(scratch: &Scratch, design: &str) -> Value {
    scratch.run(&format!("gen --link free {design} --json")).exits(0).json()["link"].take()
}

#[test]
fn prove_shows_each_step_and_trusts_no_clock_or_pulse() {
    let report =
        Scratch::new().run("prove --link free --bits 6 --period 3000 --json").exits(0).json();
    let (evidence, link) = (&report["evidence"], &report["link"]);
    assert_eq!([&evidence["verilog"]["status"], &evidence["link"]["status"]], ["proved"; 2]);
    assert_eq!(evidence["link"]["details"]["skew_cycles"], link["skew_cycles"]);
    let findings = evidence["link"]["findings"].to_string();
    assert!(findings.contains(&format!("together from cycle {} on", link["bound_cycles"])));
    assert!(findings.contains("2 flip-flops") && findings.contains("is assumed"), "{findings}");
    let trusted = evidence["single_points_of_failure"].to_string();
    assert!(!["clock", "pulse", "tick"].iter().any(|word| trusted.contains(word)), "{trusted}");
}

#[test]
fn a_node_of_32_bits_is_small_quick_and_free_of_warnings() {
    let scratch = Scratch::new();
    let link = link_of(&scratch, "--bits 32 --period 4096");
    let figure = |key: &str| link[key].as_u64().unwrap();
    assert_eq!((&link["kind"], figure("period_cycles")), (&"free".into(), 4096));
    assert!(figure("bound_cycles") <= 7 * 4096, "{link}");
    assert!(figure("skew_cycles") <= 10 && figure("drift_ppm") >= 1000, "{link}");

    let lint = "--lint-only -Wall -Wno-DECLFILENAME --top-module byzcount_free_node_0";
    scratch.tool("verilator", &format!("{lint} build/byzcount.v")).exits(0);
    let script = "read_verilog build/byzcount.v; synth_ice40 -top byzcount_free_node_0; \
                  tee -o cells.txt stat";
    finish(scratch.command("yosys").args(["-q", "-p", script])).exits(0);
    let cells = scratch.read("cells.txt");
    // The last table sums the hierarchy.
    let row = cells.lines().rfind(|row| row.contains("SB_LUT4")).unwrap();
    let luts: u32 = row.split_whitespace().find_map(|word| word.parse().ok()).unwrap();
    assert!((150..=260).contains(&luts), "{cells}");
}

#[test]
fn the_least_period_works_and_other_sizes_and_periods_are_refused() {
    let scratch = Scratch::new();
    let least = link_of(&scratch, "--bits 20")["least_period_cycles"].as_u64().unwrap();
    assert_eq!(link_of(&scratch, &format!("--bits 20 --period {least}"))["period_cycles"], least);
    let too_short = scratch.run(&format!("gen --link free --bits 20 --period {}", least - 1));
    too_short.exits(2).says(&format!("--period {least} or more"));
    for size in ["--nodes 5", "--faults 0", "--nodes 7 --faults 2"] {
        let refusal = scratch.run(&format!("gen --link free --bits 6 {size}")).exits(2);
        refusal.says("two of its three neighbours").says("--link serial");
    }
}
