//! Checks the sweep: really flips some bits, has IceStorm decode the result, and runs it.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Mutex;

use itertools::Itertools;
use rand::seq::IndexedRandom;

use super::classes::{BitClass, SweptBit};
use super::decoded::DecodedVerilog;
use super::trial::Landmarks;
use crate::board::isolation::Isolation;
use crate::design::Design;
use crate::files::{remove_stale, write_atomic};
use crate::netlist::ice40::Configuration;
use crate::prove::solver::{Deadline, first_of};
use crate::random::Random;
use crate::tools::Program;
use crate::{Error, Result};

#[derive(Clone, Copy, Debug)]
pub struct FlippedBit {
    pub bit: SweptBit,
    /// Whether the nodes that its class calls sound stopped counting. That is all nodes for a
    /// harmless bit, the others for a confined one, and else all but any one.
    pub stopped: bool,
}

pub struct Flipper<'a> {
    decoder: BitstreamDecoder<'a>,
    bits: &'a Configuration,
    pub landmarks: Landmarks<'a>,
}

pub struct BitstreamDecoder<'a> {
    pub icebox_vlog: &'a Program,
    pub folder: PathBuf,
}

/// The bits to flip: `each` of every class, taking turns, and then all that can take two nodes.
pub fn sample(swept: &[SweptBit], chip: &Isolation, each: usize) -> Vec<SweptBit> {
    let cells = chip.owners.keys().map(|&cell| &chip.netlist.cells[cell]);
    let occupied: HashSet<_> = cells.filter_map(|cell| cell.tile()).collect();
    let mut random = Random::new(0);
    let mut pick = |wanted: &dyn Fn(&SweptBit) -> bool| {
        let bits = swept.iter().filter(|bit| wanted(bit)).copied().collect_vec();
        bits.choose_multiple(&mut random, each.min(bits.len())).copied().collect_vec()
    };
    let classes = [
        // Most harmless bits lie in empty tiles, where a mistake is unlikely.
        pick(&|bit| bit.class == BitClass::Harmless && occupied.contains(&bit.tile)),
        pick(&|bit| matches!(bit.class, BitClass::Confined(_))),
        pick(&|bit| matches!(bit.class, BitClass::Trusted(_))),
    ];
    let longest = classes.iter().map(Vec::len).max().unwrap_or(0);
    let turns = (0..longest).flat_map(|turn| classes.iter().filter_map(move |bits| bits.get(turn)));
    let worst = swept.iter().filter(|bit| each > 0 && bit.class == BitClass::TwoNodes);
    turns.chain(worst).copied().collect()
}

impl<'a> Flipper<'a> {
    /// Fails unless the intact bitstream counts, for then no flip would show anything.
    pub fn new(
        design: &'a Design,
        chip: &Isolation,
        bits: &'a Configuration,
        decoder: BitstreamDecoder<'a>,
    ) -> Result<Self> {
        let intact = decoder.decode("intact", bits.text())?;
        let landmarks = Landmarks::new(design, chip, &intact)?;
        if !landmarks.run(&intact, 0).count_without(None) {
            return Err(Error::refuted(
                "the decoded bitstream does not count even with no bit flipped",
            ));
        }
        Ok(Self { decoder, bits, landmarks })
    }

    /// Those of `bits` for which there was time, in their order.
    pub fn flip_all(&self, bits: &[SweptBit], deadline: Deadline) -> Result<Vec<FlippedBit>> {
        let done = Mutex::new(Vec::new());
        first_of(&bits.iter().enumerate().collect_vec(), |&(number, &bit)| {
            if deadline.has_passed() {
                return Ok(Some(()));
            }
            let flipped = self.flip(bit, number)?;
            done.lock().expect("no worker panics").push((number, flipped));
            Ok(None)
        })?;
        let done = done.into_inner().expect("no worker panics").into_iter();
        Ok(done.sorted_by_key(|(number, _)| *number).map(|(_, flipped)| flipped).collect())
    }

    fn flip(&self, bit: SweptBit, number: usize) -> Result<FlippedBit> {
        let text = self.bits.flipped(bit.tile, bit.bit);
        let text = text.ok_or_else(|| Error::tool(format!("the bitstream has no bit {bit}")))?;
        let decoded = self.decoder.decode(&format!("flip_{number}"), &text)?;
        let shown = self.landmarks.run(&decoded, number as u64);
        let counts = match bit.class {
            BitClass::Harmless => shown.count_without(None),
            BitClass::Confined(node) => shown.count_without(Some(node)),
            _ => shown.count_without_one(),
        };
        Ok(FlippedBit { bit, stopped: !counts })
    }
}

impl BitstreamDecoder<'_> {
    /// Its files stay only if it fails.
    fn decode(&self, name: &str, text: &str) -> Result<DecodedVerilog> {
        let [source, log] = ["asc", "v"].map(|extension| format!("{name}.{extension}"));
        write_atomic(&self.folder.join(&source), text)?;
        let verilog = self.icebox_vlog.job(&self.folder, &log).args(["-S", &source]).run()?;
        let decoded = DecodedVerilog::new(&verilog).map_err(|line| {
            Error::tool(format!("icebox_vlog wrote a line that we cannot read: {line}"))
                .at(self.folder.join(&log).display())
        })?;
        [source, log].iter().try_for_each(|file| remove_stale(&self.folder.join(file)))?;
        Ok(decoded)
    }
}
