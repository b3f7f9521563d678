//! A report from the chip. `hdl/demo/control.v.tera` writes what this reads.

use serde::Serialize;

use super::settings::{Lie, Speed};
use crate::board::demo::protocol::{
    FLAG_BITS, PLAIN_PROTOCOL, ReportSizes, SIZE_BITS, STATUS_PROTOCOL, VERSION_BITS,
};

/// What was built into the chip. It tells us this itself, so the console needs no file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct ChipIdentity {
    pub nodes: usize,
    pub faults: usize,
    pub modulus: u128,
    /// `None` for the randomised counter, and for a bound that the chip cannot count up to.
    pub bound: Option<u64>,
    /// Where `age` and `recovery` stop.
    pub longest_age: u64,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct DemoReading {
    #[serde(skip)]
    pub identity: ChipIdentity,
    pub counts: Vec<u64>,
    pub faulty: Vec<usize>,
    pub lie: Lie,
    pub speed: Speed,
    pub paused: bool,
    pub automatic: bool,
    pub scrambling: bool,
    /// In the latest round, the correct nodes agreed and had counted on by one.
    pub steady: bool,
    /// Rounds since the scramble ended, or the faulty nodes changed.
    pub age: u64,
    /// The age since which the correct nodes have been in step without a break, if they are now.
    pub recovery: Option<u64>,
    /// Of each node, if the design has status outputs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub status: Option<Vec<NodeStatus>>,
    #[serde(skip)]
    pub(super) parity: bool,
}

/// A node's status outputs, as they were when it took the latest round.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct NodeStatus {
    pub in_step: bool,
    /// The nodes that sent it another count than its own.
    pub suspects: Vec<usize>,
}

impl NodeStatus {
    /// `opinion` has a bit for each node. No node suspects itself, so its own bit is `in_step`.
    fn new(node: usize, opinion: u64) -> Self {
        let is_set = |bit: &usize| opinion >> bit & 1 == 1;
        let others = (0..u64::BITS as usize).filter(|other| *other != node);
        Self { in_step: is_set(&node), suspects: others.filter(is_set).collect() }
    }
}

/// What a stream of bytes has yielded.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Decoded {
    DemoReading(DemoReading),
    Garbled,
    OtherProtocol(u64),
}

/// Collects the bits of one report after another.
#[derive(Default)]
pub(super) struct Decoder {
    bits: Vec<bool>,
}

/// More than the report of 64 nodes of 64 bits.
const MOST_BITS: usize = 1 << 14;

impl Decoder {
    /// Takes a byte, and answers if it ends a report.
    pub fn push(&mut self, byte: u8) -> Option<Decoded> {
        if byte & 0xB0 != 0x30 {
            return None;
        }
        self.bits.extend((0..4).map(|bit| byte >> bit & 1 == 1));
        let is_last = byte & 0x40 != 0 || self.bits.len() > MOST_BITS;
        is_last.then(|| decode(&std::mem::take(&mut self.bits)).unwrap_or(Decoded::Garbled))
    }
}

/// CRC-8 with the polynomial 0x07. It is zero over a report that ends in its own checksum.
fn checksum(bits: &[bool]) -> u8 {
    bits.iter().fold(0, |sum, &bit| sum << 1 ^ if (sum >= 0x80) != bit { 0x07 } else { 0 })
}

fn number(bits: &[bool]) -> u64 {
    bits.iter().rev().fold(0, |number, &bit| number << 1 | u64::from(bit))
}

fn decode(bits: &[bool]) -> Option<Decoded> {
    let header = bits.get(..VERSION_BITS + 4 * SIZE_BITS).filter(|_| checksum(bits) == 0)?;
    let (version, sizes) = header.split_at(VERSION_BITS);
    if ![PLAIN_PROTOCOL, STATUS_PROTOCOL].contains(&number(version)) {
        return Some(Decoded::OtherProtocol(number(version)));
    }
    let size = |index| number(&sizes[index * SIZE_BITS..][..SIZE_BITS]) as usize;
    let sizes =
        ReportSizes { nodes: size(0), faults: size(1), count_bits: size(2), age_bits: size(3) };
    let ReportSizes { nodes, faults, count_bits, age_bits } = sizes;
    if ![nodes, count_bits, age_bits].iter().all(|size| (1..=64).contains(size)) || faults >= nodes
    {
        return None;
    }

    let mut rest = bits;
    let mut field = |width: usize| {
        let (field, padding) =
            rest.split_off(..width.next_multiple_of(sizes.word_bits()))?.split_at(width);
        (!padding.contains(&true)).then(|| number(field))
    };
    field(header.len())?;
    let modulus = u128::from(field(count_bits)?) + 1;
    let bound = Some(field(age_bits)?).filter(|bound| *bound > 0);
    let (flags, faulty) = (field(FLAG_BITS)?, field(nodes)?);
    let (age, recovery) = (field(age_bits)?, field(age_bits)?);
    let mut status = None;
    if number(version) == STATUS_PROTOCOL {
        let of_node = |node| field(nodes).map(|opinion| NodeStatus::new(node, opinion));
        status = Some((0..nodes).map(of_node).collect::<Option<_>>()?);
    }
    let counts = (0..nodes).map(|_| field(count_bits)).collect::<Option<_>>()?;
    field(u8::BITS as usize)?;

    let flag = |bit: usize| flags >> bit & 1 == 1;
    let (scrambling, steady) = (flag(7), flag(8) && !flag(7));
    let longest_age = u64::MAX >> (64 - age_bits);
    rest.is_empty().then_some(Decoded::DemoReading(DemoReading {
        identity: ChipIdentity { nodes, faults, modulus, bound, longest_age },
        counts,
        faulty: (0..nodes).filter(|node| faulty >> node & 1 == 1).collect(),
        lie: Lie::ALL[flags as usize & 3],
        paused: flag(2),
        automatic: !flag(3),
        speed: Speed::from_code(flags as usize >> 4 & 7),
        scrambling,
        steady,
        age,
        recovery: steady.then_some(recovery),
        status,
        parity: flag(9),
    }))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// Recorded from the default demo in Verilator.
    const REPORT: &[u8] = b"14800101?0009600000000000000000000000000000000000>0p";

    fn readings(bytes: &[u8]) -> Vec<DemoReading> {
        let mut decoder = Decoder::default();
        let heard = bytes.iter().filter_map(|byte| decoder.push(*byte));
        heard
            .filter_map(|heard| {
                if let Decoded::DemoReading(reading) = heard { Some(reading) } else { None }
            })
            .collect()
    }

    #[test]
    fn a_report_of_protocol_1_reads_as_it_always_has() {
        let [reading] = &readings(REPORT)[..] else { panic!("expected one reading") };
        let ChipIdentity { nodes, faults, modulus, bound, .. } = reading.identity;
        assert_eq!((nodes, faults, modulus, bound), (4, 1, 16, Some(105)));
    }

    #[test]
    fn no_flipped_bit_or_lost_byte_passes() {
        for at in 0..REPORT.len() {
            for bit in 0..8 {
                let mut flipped = REPORT.to_vec();
                flipped[at] ^= 1 << bit;
                assert_eq!(readings(&flipped), [], "bit {bit} of byte {at}");
            }
            assert_eq!(readings(&[&REPORT[..at], &REPORT[at + 1..]].concat()), [], "byte {at}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn noise_spoils_at_most_the_next_report(noise: Vec<u8>) {
            let heard = readings(&[&noise, REPORT, REPORT].concat());
            prop_assert!(!heard.is_empty() && heard.iter().all(|reading| *reading == readings(REPORT)[0]));
        }
    }
}
