//! The line of text that a board sends about a round. `hdl/free/bench.v.tera` writes it.

use itertools::Itertools;
use serde::Serialize;

use crate::board::console::settings::Lie;
use crate::board::split::{LIE_COMMAND, LINE_PROTOCOL};

/// More than any line has.
const MOST_BYTES: usize = 256;

/// Beside the kind of lie, in an order and in a report.
const LYING: u8 = 4;

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct BoardReport {
    pub node: usize,
    pub count: u64,
    pub in_step: bool,
    pub suspects: Vec<usize>,
    /// `None` while it is honest.
    pub lie: Option<Lie>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum BoardLine {
    Report(BoardReport),
    OtherProtocol(u64),
}

/// Collects one line after another.
#[derive(Default)]
pub struct LineReader(Vec<u8>);

impl LineReader {
    /// Takes a byte, and answers if it ends a sound line.
    pub fn push(&mut self, byte: u8) -> Option<BoardLine> {
        if byte == b'V' || self.0.len() > MOST_BYTES {
            self.0.clear();
        }
        if byte != b'\r' {
            self.0.push(byte);
            return None;
        }
        parse(str::from_utf8(&std::mem::take(&mut self.0)).ok()?)
    }
}

fn parse(line: &str) -> Option<BoardLine> {
    let (text, checksum) = line.split_once('*')?;
    if checksum != format!("{:02X}", text.bytes().fold(0, |sum, byte| sum ^ byte)) {
        return None;
    }
    let mut fields = text.split(' ');
    let mut field = |key: &str| u64::from_str_radix(fields.next()?.strip_prefix(key)?, 16).ok();
    let version = field("V")?;
    if version != LINE_PROTOCOL {
        return Some(BoardLine::OtherProtocol(version));
    }
    let (node, in_step, suspects, lie) = (field("N")?, field("I")?, field("S")?, field("L")?);
    let count = field("").filter(|_| node < 4)?;
    Some(BoardLine::Report(BoardReport {
        node: node as usize,
        count,
        in_step: in_step == 1,
        suspects: (0..4).filter(|node| suspects >> node & 1 == 1).collect_vec(),
        lie: (lie as u8 & LYING != 0).then(|| Lie::ALL[lie as usize % Lie::ALL.len()]),
    }))
}

/// The bytes that make a board lie for a while, or stop: a code, after its inverse.
pub fn order(lie: Option<Lie>) -> [u8; 2] {
    let code = LIE_COMMAND << 3 | lie.map_or(0, |lie| LYING | lie as u8);
    [!code, code]
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const LINE: &[u8] = b"V1 N2 I1 S9 L6 FFFFFFFFFFFFFFFE*50\r\n";

    fn lines(bytes: &[u8]) -> Vec<BoardLine> {
        let mut reader = LineReader::default();
        bytes.iter().filter_map(|byte| reader.push(*byte)).collect()
    }

    #[test]
    fn a_line_of_protocol_1_reads_as_documented_and_another_is_named() {
        let (suspects, lie) = (vec![0, 3], Some(Lie::Stuck));
        let report = BoardReport { node: 2, count: u64::MAX - 1, in_step: true, suspects, lie };
        assert_eq!(lines(LINE), [BoardLine::Report(report)]);
        assert_eq!(lines(b"V2*64\r\n"), [BoardLine::OtherProtocol(2)]);
    }

    #[test]
    fn no_flipped_bit_or_lost_byte_passes() {
        for at in 0..LINE.len() - 1 {
            for bit in 0..8 {
                let mut flipped = LINE.to_vec();
                flipped[at] ^= 1 << bit;
                assert_eq!(lines(&flipped), [], "bit {bit} of byte {at}");
            }
            assert_eq!(lines(&[&LINE[..at], &LINE[at + 1..]].concat()), [], "byte {at}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn noise_does_not_spoil_the_next_line(noise: Vec<u8>) {
            let heard = lines(&[&noise, LINE].concat());
            prop_assert!(heard.len() == 1 && heard == lines(LINE));
        }
    }
}
