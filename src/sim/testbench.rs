//! The self-checking Verilog testbench that comes with a design.

use serde_json::json;

use super::scenario::patience;
use crate::design::Design;
use crate::template;

/// With a longer wait, the testbench starts from agreement and checks only that it lasts.
const LONGEST_WAIT: u128 = 20_000;

const ROUNDS_OF_COUNTING: u128 = 40;

/// Rounds times nodes, for a run of about a second in Icarus Verilog.
const EFFORT: u128 = 6_000;

pub fn verilog(design: &Design) -> String {
    let from_agreement = patience(design) > LONGEST_WAIT;
    let wait = if from_agreement { 0 } else { patience(design) };
    let trials = (EFFORT / (wait + ROUNDS_OF_COUNTING) / design.nodes() as u128).clamp(3, 50);
    let node = |index: usize| {
        let senders: Vec<_> = design.listens_to(index).iter().rev().collect();
        json!({ "index": index, "senders": senders, "registers": design.registers(index) })
    };
    let count = design.count_in_state();
    let as_text = |number: &u128| number.to_string();
    let context = json!({
        "name": design.name(),
        "nodes": (0..design.nodes()).map(node).collect::<Vec<_>>(),
        "faults": design.faults(),
        "modulus": as_text(&design.modulus()),
        "count_bits": count.bits,
        "count_offset": count.offset,
        "count_stride": count.stride,
        "wire_bits": design.wire_bits(),
        "state_bits": design.state_bits(),
        "has_coin": design.has_coin(),
        "enables": design.outputs().enables.iter().map(as_text).collect::<Vec<_>>(),
        "tdma_slots": design.outputs().tdma_slots.as_ref().map(as_text),
        "status": design.outputs().status,
        "all_senders": (0..design.nodes()).map(|node| design.listens_to(node).len()).sum::<usize>(),
        "from_agreement": from_agreement,
        "wait": wait,
        "counting": ROUNDS_OF_COUNTING,
        "trials": trials,
    });
    template::render(include_str!("../../sim/testbench.v.tera"), &context)
}
