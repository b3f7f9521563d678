//! The self-checking Verilog testbench of the free-running modules.

use itertools::Itertools;
use serde_json::json;

use crate::design::Design;
use crate::link::Wiring;
use crate::link::free::FreeLink;
use crate::sim::scenario::patience;
use crate::template;

/// With a longer recovery, the testbench checks only that the nodes tick together.
const MOST_ROUNDS: u128 = 400;

/// The rounds that are checked after the bound.
const COUNTING: u64 = 4;

/// Up to so many cycles, a trial runs every one of them. That takes Icarus a second or two.
const SHORT_TRIAL: u128 = 50_000;

/// `None` unless the design has free-running modules.
pub fn verilog(design: &Design) -> Option<String> {
    let Wiring::Free(link) = design.wiring() else { return None };
    Some(with_link(design, link))
}

pub(super) fn with_link(design: &Design, link: &FreeLink) -> String {
    let checks_counts = patience(design) <= MOST_ROUNDS;
    let bound = link.times.bound(if checks_counts { patience(design) } else { 0 });
    let node = |index: usize| {
        let own =
            link.modules[index].registers().map(|register| (register.name.clone(), register.width));
        let inner = design.registers(index).into_iter();
        let inner = inner.map(|register| (format!("node.{}", register.name), register.width));
        let registers =
            own.chain(inner).map(|(path, width)| json!({ "path": path, "width": width }));
        json!({ "index": index, "senders": design.listens_to(index), "registers": registers.collect_vec() })
    };
    let timer = link.modules[0].registers().find(|register| register.name == "timer");
    let values = json!({
        "name": design.name(),
        "nodes": (0..design.nodes()).map(node).collect_vec(),
        "modulus": design.modulus().to_string(),
        "count_bits": design.count_bits(),
        "has_coin": design.has_coin(),
        "extras": design.extra_outputs().into_iter().map(|(port, _)| port).collect_vec(),
        "checks_counts": checks_counts,
        "bound": bound.to_string(),
        "counting": COUNTING,
        "skew": link.skew_cycles,
        "drift_ppm": link.drift_ppm,
        "shortest": link.shortest_round_cycles,
        "longest": link.longest_round_cycles,
        "timer_bits": timer.map(|timer| timer.width),
        "skips_idle": bound + u128::from(COUNTING * link.period_cycles) > SHORT_TRIAL,
        "idle_from": link.times.word_end().max(link.times.rule.deaf),
        "idle_until": link.times.wait(),
    });
    template::render(include_str!("../../../sim/free_testbench.v.tera"), &values)
}
