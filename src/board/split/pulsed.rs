//! Boards that share a pulse, with parallel or serial wires between them.

use itertools::Itertools;
use serde_json::json;

use super::signals::{bits, extra_outputs, heard, ports};
use crate::board::chip::Chip;
use crate::board::file::Board;
use crate::circuit::bits::width_of;
use crate::design::Design;
use crate::link::Wiring;
use crate::link::serial::{LATCHED_OUTPUTS, MILLION};
use crate::{Error, Result};

/// The clock cycles for which a parallel link's pulse must stay high, and low. After it falls, a
/// board's `tx` changes within three, or four if the synchroniser settles the late way. One is for
/// the wires.
pub const PARALLEL_HALF_CYCLES: u64 = 5;

/// How far apart we take two boards' clocks to be: a crystal 100 ppm off its mark either way, and
/// a chip's own oscillator 10%.
pub fn clocks_apart_ppm(board: &Board) -> u64 {
    if board.clock.oscillator.is_some() { 220_000 } else { 200 }
}

/// The nominal clock cycles for which the pulse must hold each level.
pub fn level_cycles(design: &Design, board: &Board) -> u64 {
    match design.wiring() {
        Wiring::Serial(link) => nominal(link.frame.pulse_cycles, board),
        // The wires' cycle has room for a crystal's error.
        _ if board.clock.oscillator.is_none() => PARALLEL_HALF_CYCLES,
        _ => nominal(PARALLEL_HALF_CYCLES, board),
    }
}

/// Enough nominal cycles for this many of the slowest board's, even if the fastest counts them.
fn nominal(cycles: u64, board: &Board) -> u64 {
    (cycles * (MILLION + clocks_apart_ppm(board))).div_ceil(MILLION)
}

/// The nominal clock cycles of each half of the fastest safe pulse.
fn least_half_cycles(design: &Design, board: &Board) -> u64 {
    let Wiring::Serial(link) = design.wiring() else { return level_cycles(design, board) };
    nominal(link.frame.round_cycles, board).div_ceil(2)
}

pub fn fastest_pulse_hz(design: &Design, board: &Board) -> u64 {
    board.fpga.clock_hz / (2 * least_half_cycles(design, board))
}

/// The clock cycles of each half of the pulse that a board offers at this rate.
pub fn half_cycles(design: &Design, board: &Board, tick_hz: f64) -> Result<u64> {
    let fastest = fastest_pulse_hz(design, board);
    if tick_hz > fastest as f64 {
        let cause = format!("`.tick_hz({tick_hz})` is too fast for separate boards");
        let help = format!("the fastest safe pulse for this link and board is {fastest} Hz");
        return Err(Error::input(cause).with_help(help));
    }
    Ok((board.fpga.clock_hz as f64 / tick_hz / 2.0).round() as u64)
}

pub fn chip(design: &Design, board: &Board, node: usize, half_cycles: u64) -> Chip {
    let serial = matches!(design.wiring(), Wiring::Serial(_));
    let word = |sender| bits(&format!("from_{sender}"), design.wire_bits());
    let inputs = match serial {
        true => heard(design, node, "data"),
        false => design.listens_to(node).iter().flat_map(word).collect(),
    };
    let own_ports = design.extra_outputs_of(node);
    let extra = |((port, pins), (_, width))| {
        // A serial node holds these itself.
        let latched = !serial && LATCHED_OUTPUTS.contains(&port);
        json!({ "port": port, "width": width, "pins": bits(port, pins), "latched": latched })
    };
    let values = json!({
        "node": node,
        "serial": serial,
        "inputs": inputs,
        "tx": bits("tx", design.wire_bits()),
        "extras": extra_outputs(design).into_iter().zip(own_ports).map(extra).collect_vec(),
        "half_cycles": half_cycles,
        "half_bits": width_of(half_cycles - 1),
    });
    let template = include_str!("../../../hdl/split/top.v.tera");
    Chip::new(design, board, Some(node), ports(design, board, node), template, values)
}
