//! What no check covers.

use crate::design::Design;
use crate::link::Wiring;

/// `split` says that each node has a board of its own.
pub fn single_points(wiring: &Wiring, split: bool) -> Vec<String> {
    let timing: &[&str] = match (wiring, split) {
        (Wiring::Free(_), _) => &[],
        (_, true) => &["the common pulse, with its wire and the board that makes it"],
        (Wiring::Serial(_), false) => &["the common pulse, and whatever makes it"],
        (Wiring::Parallel, false) => {
            &["the clock, with its pin and its network", "tick, and whatever makes it"]
        }
    };
    let supply = match split {
        true => "the common ground, and power for the boards that share a supply",
        false => "power and configuration, for the nodes that share a chip",
    };
    timing.iter().chain([&supply]).map(|&point| point.into()).collect()
}

/// Each is a clause after "It assumes that".
pub fn assumptions(design: &Design) -> Vec<String> {
    let own_clocks = |drift_ppm: u64, stages: u64| {
        vec![
            format!("the clocks of the correct nodes differ by at most {drift_ppm} ppm, and each node meets timing"),
            "a wire takes less than a clock cycle, from the sender's flip-flop through both pads to the receiver's".into(),
            format!("metastability is over in time: each input passes {stages} flip-flops, and the first settles within a clock cycle"),
        ]
    };
    let timing = match design.wiring() {
        Wiring::Parallel => vec![
            "all correct nodes get the same `clk` and `tick`, and meet timing".into(),
            "a correct node reads each incoming bit as one value in a round, so wires from another \
             clock domain need synchronisers".into(),
        ],
        Wiring::Serial(link) => {
            let frame = &link.frame;
            let pulse = format!(
                "all correct nodes get the same pulse, which has clean edges and rises at most once in {} cycles",
                frame.round_cycles
            );
            [vec![pulse], own_clocks(frame.drift_ppm, frame.synchroniser_stages as u64)].concat()
        }
        Wiring::Free(link) => own_clocks(link.drift_ppm, link.synchroniser_depth),
    };
    let always = [
        "a fault stays inside its node, and a faulty link counts as a fault of its sender",
        "time is counted from power-up or from the last upset, and until the bound the counts mean nothing",
    ];
    let coins = design.has_coin().then_some(
        "each node's `coin` is fair, private and fresh in every round. Pseudo-random coins, as in \
         the board demo, do not give the guarantee",
    );
    timing.into_iter().chain(always.into_iter().chain(coins).map(String::from)).collect()
}
