//! The demo's nodes, and the lies on their wires.

use itertools::Itertools;
use serde::Serialize;

use crate::design::Design;

/// The most lies that a node tells at once. Each costs a LUT for every bit of its own.
pub const FACES: usize = 3;

/// A maximal LFSR: x^23 + x^18 + 1.
pub const NOISE_BITS: usize = 23;
pub const NOISE_TAP: usize = 18;

/// The length of the LFSR in `coins.v`.
const COIN_BITS: usize = 31;

/// The faces may take one in so many of the chip's cells.
const SHARE_OF_CELLS: u64 = 6;

/// Where they would take more, they differ only in so many bits at each end of a word. Those are
/// the count's lowest bits, and the construction's flags.
const BITS_AT_AN_END: usize = 4;

#[derive(Serialize)]
pub struct InjectedNode {
    index: usize,
    faces: Vec<Face>,
    falsehood: String,
    /// The face that is on each part of its `rx`.
    hears: Vec<String>,
    coin: String,
    /// With status outputs: for each node from the last down, the signal that says whether this one
    /// suspects it. In its own place is its `in_step`.
    opinion: Vec<String>,
}

#[derive(Serialize)]
struct Face {
    /// The two bits of noise that choose what it shows.
    dice: String,
    parts: Vec<FacePart>,
}

#[derive(Serialize)]
struct FacePart {
    high: usize,
    low: usize,
    /// The wire that these bits are a copy of. `None` if they have injectors of their own.
    copies: Option<String>,
}

pub fn nodes(design: &Design, cells: u64) -> Vec<InjectedNode> {
    let mut listeners = vec![0; design.nodes()];
    let mut face_of = |sender: usize| {
        listeners[sender] += 1;
        format!("face_{sender}_{}", (listeners[sender] - 1) % FACES)
    };
    let hears = (0..design.nodes())
        .map(|node| design.listens_to(node).iter().map(|&sender| face_of(sender)).collect())
        .collect_vec();
    let sent_bits = design.round_nodes().sent_bits;
    let has_room = (design.nodes() * FACES * sent_bits) as u64 <= cells / SHARE_OF_CELLS;
    let face = |node: usize, number: usize| {
        let shares = number > 0 && !has_room && sent_bits > 2 * BITS_AT_AN_END;
        let shared = if shares { BITS_AT_AN_END..sent_bits - BITS_AT_AN_END } else { 0..0 };
        // No node reads the bits that only pad its word.
        let parts = [
            (0..shared.start, None),
            (shared.clone(), Some(format!("face_{node}_0"))),
            (shared.end..sent_bits, None),
            (sent_bits..design.wire_bits(), Some(format!("tx_{node}"))),
        ];
        let parts = parts.into_iter().filter(|(bits, _)| !bits.is_empty());
        Face {
            dice: noise(2 * (node * FACES + number), 2),
            parts: parts
                .map(|(bits, copies)| FacePart { high: bits.end - 1, low: bits.start, copies })
                .collect(),
        }
    };
    let node = |(index, hears)| InjectedNode {
        index,
        faces: (0..FACES.min(listeners[index])).map(|number| face(index, number)).collect(),
        falsehood: noise(7 * index, sent_bits),
        hears,
        coin: match (index % COIN_BITS, index / COIN_BITS) {
            (bit, 0) => format!("coins[{bit}]"),
            (bit, lap) => format!("coins[{bit}] ^ coins[{}]", (bit + lap) % COIN_BITS),
        },
        opinion: (0..design.nodes()).rev().map(|other| opinion(design, index, other)).collect(),
    };
    hears.into_iter().enumerate().map(node).collect()
}

fn opinion(design: &Design, node: usize, other: usize) -> String {
    match design.listens_to(node).iter().position(|sender| *sender == other) {
        _ if other == node => format!("in_step_{node}"),
        Some(side) => format!("suspect_{node}[{side}]"),
        None => "1'b0".to_owned(),
    }
}

/// `bits` bits of the noise register from bit `from` up, going round as often as it takes.
pub fn noise(from: usize, bits: usize) -> String {
    let laps = (from..from + bits).rev().chunk_by(|bit| bit / NOISE_BITS);
    let slices = laps.into_iter().filter_map(|(_, lap)| {
        let (low, high) = lap.map(|bit| bit % NOISE_BITS).minmax().into_option()?;
        Some(format!("noise[{high}:{low}]"))
    });
    format!("{{{}}}", slices.collect_vec().join(", "))
}
