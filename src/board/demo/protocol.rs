//! The layout of a report from the chip to the console.

use itertools::Itertools;
use serde::Serialize;

use crate::design::Design;

pub const BAUD: u32 = 115_200;

/// The versions of the protocol, one of which every report starts with. The second is for nodes
/// with status outputs, and adds those.
pub const PLAIN_PROTOCOL: u64 = 1;
pub const STATUS_PROTOCOL: u64 = 2;

/// The chip can count this many rounds beyond the bound, so a late recovery shows as one.
pub const WATCHED_ROUNDS: u64 = 64;

/// The bits of a report's first word that hold the version, and each of the four sizes after it.
pub const VERSION_BITS: usize = 4;
pub const SIZE_BITS: usize = 7;
pub const FLAG_BITS: usize = 10;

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

#[derive(Serialize)]
pub struct ReportField {
    value: String,
    padding: usize,
    meaning: &'static str,
}

/// The fields of a report that come before the counts, and the words that they take.
pub fn fields(design: &Design, sizes: ReportSizes, bound: u64) -> (Vec<ReportField>, usize) {
    let ReportSizes { nodes, faults, count_bits, age_bits } = sizes;
    let has_status = design.outputs().status;
    let version = if has_status { STATUS_PROTOCOL } else { PLAIN_PROTOCOL };
    let header = [age_bits, count_bits, faults, nodes].map(|size| format!("{SIZE_BITS}'d{size}, "));
    let header = format!("{}{VERSION_BITS}'d{version}", header.concat());
    let fields = [
        (header, VERSION_BITS + 4 * SIZE_BITS, "the protocol's version, and the sizes"),
        (format!("{count_bits}'d{}", design.modulus() - 1), count_bits, "the modulus less one"),
        (format!("{age_bits}'d{bound}"), age_bits, "the bound, or 0 if there is none to check"),
        ("flags".to_owned(), FLAG_BITS, "the settings and the verdict"),
        ("faulty".to_owned(), nodes, "who lies"),
        ("age".to_owned(), age_bits, "rounds since the scramble"),
        ("recovery".to_owned(), age_bits, "rounds that the recovery took"),
    ];
    let opinion =
        |node| (format!("last_opinions[{node}*NODES +: NODES]"), nodes, "whom a node suspects");
    let fields =
        fields.into_iter().chain((0..nodes).filter(|_| has_status).map(opinion)).collect_vec();
    let word = sizes.word_bits();
    let words = fields.iter().map(|(_, bits, _)| bits.div_ceil(word)).sum();
    let padded = |(value, bits, meaning): (_, usize, _)| ReportField {
        value,
        padding: bits.next_multiple_of(word) - bits,
        meaning,
    };
    (fields.into_iter().map(padded).collect(), words)
}
