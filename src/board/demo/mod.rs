//! The demo: all nodes on one chip, with LEDs, a fault injector and a serial link.

#[cfg(test)]
mod tests;

use itertools::Itertools;
use serde::Serialize;
use serde_json::json;

use super::chip::{Chip, Port};
use super::file::Board;
use crate::circuit::bits::width_of;
use crate::design::Design;
use crate::{Error, Result};

const MODULES: [&str; 4] = [
    include_str!("../../../hdl/demo/top.v.tera"),
    include_str!("../../../hdl/demo/control.v.tera"),
    include_str!("../../../hdl/demo/monitor.v.tera"),
    include_str!("../../../hdl/demo/uart.v.tera"),
];

pub const BAUD: u32 = 115_200;

/// The version of the serial protocol, which every report starts with.
pub const PROTOCOL: u64 = 1;

/// The chip can count this many rounds beyond the bound, so a late recovery shows as one.
pub const WATCHED_ROUNDS: u64 = 64;

/// The bits of a report's first word that hold the version, and each of the four sizes after it.
pub const VERSION_BITS: usize = 4;
pub const SIZE_BITS: usize = 7;
pub const FLAG_BITS: usize = 10;

/// The most lies that a node tells at once. Each costs a LUT for every bit of its wire.
const FACES: usize = 3;

/// A maximal LFSR: x^23 + x^18 + 1.
const NOISE_BITS: usize = 23;
const NOISE_TAP: usize = 18;

/// The length of the LFSR in `coins.v`.
const COIN_BITS: usize = 31;

const BEATS_A_ROUND: u64 = 16;

/// The cycles of a round beyond the one that the monitor spends on each bit of the count.
const ROUND_OVERHEAD: u64 = 3;

/// The sizes from which the layout of a report follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ReportSizes {
    pub nodes: usize,
    pub faults: usize,
    pub count_bits: usize,
    /// Of the counters that time a recovery.
    pub age_bits: usize,
}

impl ReportSizes {
    /// Every field of a report is padded to a whole number of such words.
    pub fn word_bits(self) -> usize {
        self.count_bits.max(self.age_bits).max(FLAG_BITS).next_power_of_two()
    }
}

pub struct Demo {
    pub chip: Chip,
    pub cycles_a_round: u64,
}

#[derive(Serialize)]
struct ReportField {
    value: String,
    padding: usize,
    meaning: &'static str,
}

#[derive(Serialize)]
struct InjectedNode {
    index: usize,
    /// For each face that it shows, the two bits of noise that choose it.
    faces: Vec<String>,
    falsehood: String,
    /// The face that is on each part of its `rx`.
    hears: Vec<String>,
    coin: String,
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
        let (status, status_words) = status_fields(sizes, design.modulus() - 1, bound);

        let pins = &board.pins;
        let mut ports = Port::common(board);
        ports.extend(pins.button.iter().map(|pin| Port::input("button", pin)));
        ports.extend(Port::uart(board).filter(|port| port.output || pins.has_uart()));
        let values = json!({
            "nodes": nodes(design),
            "faults": sizes.faults,
            "extras": design.extra_outputs().into_iter().map(|(port, _)| port).collect_vec(),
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

/// The fields of a report that come before the counts, and the words that they take.
fn status_fields(sizes: ReportSizes, last_count: u128, bound: u64) -> (Vec<ReportField>, usize) {
    let ReportSizes { nodes, faults, count_bits, age_bits } = sizes;
    let header = [age_bits, count_bits, faults, nodes].map(|size| format!("{SIZE_BITS}'d{size}, "));
    let header = format!("{}{VERSION_BITS}'d{PROTOCOL}", header.concat());
    let fields = [
        (header, VERSION_BITS + 4 * SIZE_BITS, "the protocol's version, and the sizes"),
        (format!("{count_bits}'d{last_count}"), count_bits, "the modulus less one"),
        (format!("{age_bits}'d{bound}"), age_bits, "the bound, or 0 if there is none to check"),
        ("flags".to_owned(), FLAG_BITS, "the settings and the verdict"),
        ("faulty".to_owned(), nodes, "who lies"),
        ("age".to_owned(), age_bits, "rounds since the scramble"),
        ("recovery".to_owned(), age_bits, "rounds that the recovery took"),
    ];
    let word = sizes.word_bits();
    let words = fields.iter().map(|(_, bits, _)| bits.div_ceil(word)).sum();
    let padded = |(value, bits, meaning): (_, usize, _)| ReportField {
        value,
        padding: bits.next_multiple_of(word) - bits,
        meaning,
    };
    (fields.into_iter().map(padded).collect(), words)
}

fn nodes(design: &Design) -> Vec<InjectedNode> {
    let mut listeners = vec![0; design.nodes()];
    let mut face_of = |sender: usize| {
        listeners[sender] += 1;
        format!("face_{sender}_{}", (listeners[sender] - 1) % FACES)
    };
    let hears = (0..design.nodes())
        .map(|node| design.listens_to(node).iter().map(|&sender| face_of(sender)).collect())
        .collect_vec();
    let node = |(index, hears)| InjectedNode {
        index,
        faces: (0..FACES.min(listeners[index]))
            .map(|face| noise(2 * (index * FACES + face), 2))
            .collect(),
        falsehood: noise(7 * index, design.wire_bits()),
        hears,
        coin: match (index % COIN_BITS, index / COIN_BITS) {
            (bit, 0) => format!("coins[{bit}]"),
            (bit, lap) => format!("coins[{bit}] ^ coins[{}]", (bit + lap) % COIN_BITS),
        },
    };
    hears.into_iter().enumerate().map(node).collect()
}

/// `bits` bits of the noise register from bit `from` up, going round as often as it takes.
fn noise(from: usize, bits: usize) -> String {
    let laps = (from..from + bits).rev().chunk_by(|bit| bit / NOISE_BITS);
    let slices = laps.into_iter().filter_map(|(_, lap)| {
        let (low, high) = lap.map(|bit| bit % NOISE_BITS).minmax().into_option()?;
        Some(format!("noise[{high}:{low}]"))
    });
    format!("{{{}}}", slices.collect_vec().join(", "))
}
