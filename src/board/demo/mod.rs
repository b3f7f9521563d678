//! The demo: all nodes on one chip, with LEDs, a fault injector and a serial link.

mod injector;
pub mod protocol;
#[cfg(test)]
mod tests;

use itertools::Itertools;
use rust_hdl::prelude::Bit;
use serde_json::json;

use super::chip::{Chip, Port};
use super::file::Board;
use crate::circuit::bits::width_of;
use crate::circuit::blocks::{FaultInjector, verilog_of};
use crate::design::Design;
use crate::{Error, Result};
use injector::{FACES, NOISE_BITS, NOISE_TAP};
pub use protocol::BAUD;
use protocol::{ReportSizes, WATCHED_ROUNDS};

const MODULES: [&str; 5] = [
    include_str!("../../../hdl/demo/top.v.tera"),
    include_str!("../../../hdl/demo/control.v.tera"),
    include_str!("../../../hdl/demo/monitor.v.tera"),
    include_str!("../../../hdl/demo/uart.v.tera"),
    "{{ injector }}\n// verilator lint_on TIMESCALEMOD\n",
];

const BEATS_A_ROUND: u64 = 16;

/// The cycles of a round beyond the one that the monitor spends on each bit of the count.
const ROUND_OVERHEAD: u64 = 3;

pub struct Demo {
    pub chip: Chip,
    pub cycles_a_round: u64,
}

impl Demo {
    pub fn new(design: &Design, board: &Board, tick_hz: f64) -> Result<Self> {
        let clock_hz = board.fpga.clock_hz;
        let beat_cycles = beat_cycles(design, clock_hz, tick_hz)?;
        // A longer bound than 32 bits can count would take hours to check at full speed.
        let bound = design
            .bound()
            .and_then(|bound| u32::try_from(bound.checked_add(WATCHED_ROUNDS.into())?).ok());
        let age_bits = match (design.bound(), bound) {
            (None, _) => 16,
            (_, None) => 32,
            (_, Some(watched)) => width_of(watched.into()),
        };
        let bound = bound.map_or(0, |watched| u64::from(watched) - WATCHED_ROUNDS);
        let sizes = ReportSizes {
            nodes: design.nodes(),
            faults: design.faults(),
            count_bits: design.count_bits(),
            age_bits,
        };
        let (status, status_words) = protocol::fields(design, sizes, bound);

        let pins = &board.pins;
        let mut ports = Port::common(board);
        ports.extend(pins.button.iter().map(|pin| Port::input("button", pin)));
        ports.extend(Port::uart(board).filter(|port| port.output || pins.has_uart()));
        let extras = design.extra_outputs().into_iter().map(|(port, _)| port);
        let unused = extras.filter(|port| !["in_step", "suspect"].contains(port));
        let values = json!({
            "nodes": injector::nodes(design, board.fpga.cells),
            "injector": verilog_of(&FaultInjector::<Bit>::default(), &format!("{}_fault_injector", design.name())),
            "sent_bits": design.round_nodes().sent_bits,
            "has_status": design.outputs().status,
            "faults": sizes.faults,
            "extras": unused.collect_vec(),
            "faces": FACES,
            "noise_bits": NOISE_BITS,
            "noise_tap": NOISE_TAP,
            "has_console": pins.has_uart(),
            "has_button": pins.button.is_some(),
            // At the default rate this bit changes once a second, and a chain settles it last.
            "shown_bit": sizes.count_bits.min(4) - 1,
            "age_bits": age_bits,
            "word_bits": sizes.word_bits(),
            "last_count": (design.modulus() - 1).to_string(),
            "status": status,
            "status_words": status_words,
            "beat_cycles": beat_cycles,
            "beat_bits": width_of(beat_cycles - 1),
            "bit_cycles": (clock_hz as f64 / f64::from(BAUD)).round() as u64,
        });
        let chip = Chip::new(design, board, None, ports, &MODULES.join("\n"), values);
        Ok(Self { chip, cycles_a_round: beat_cycles * BEATS_A_ROUND })
    }
}

fn beat_cycles(design: &Design, clock_hz: u64, tick_hz: f64) -> Result<u64> {
    let fewest = (design.count_bits() as u64 + ROUND_OVERHEAD).div_ceil(BEATS_A_ROUND);
    let fastest = clock_hz / (fewest * BEATS_A_ROUND);
    if tick_hz > fastest as f64 {
        return Err(Error::input(format!(
            "`.tick_hz({tick_hz})` is too fast for the demo's monitor"
        ))
        .with_help(format!("on this board and at this width, the most is {fastest}")));
    }
    Ok((clock_hz as f64 / tick_hz / BEATS_A_ROUND as f64).round() as u64)
}
