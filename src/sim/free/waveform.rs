//! A run of free-running nodes as a VCD file, for a waveform viewer.

use std::io;

use itertools::Itertools;
use vcd::{TimescaleUnit, Value, Writer};

use super::trace::{FreeTrace, NodeSignal};
use super::verdict::cycles_in;
use crate::link::free::rule::{CYCLE, Time};

/// The fastest clock runs at 100 MHz here.
const TIME_A_PICOSECOND: Time = CYCLE / 10_000;

impl FreeTrace<'_> {
    /// The run as a VCD file. The clocks' edges are left out, and a comment gives their rates.
    pub fn vcd(&self) -> String {
        let mut bytes = Vec::new();
        self.write_vcd(&mut Writer::new(&mut bytes)).expect("writing to memory cannot fail");
        String::from_utf8_lossy(&bytes).into_owned()
    }

    fn write_vcd(&self, out: &mut Writer<&mut Vec<u8>>) -> io::Result<()> {
        let cycles =
            self.run.clocks.iter().map(|(cycle, _)| format!("{:.5}", 10.0 * cycles_in(*cycle)));
        out.comment(&format!("The nodes' clock cycles last {} ns.", cycles.format(", ")))?;
        out.timescale(1, TimescaleUnit::PS)?;
        out.add_module(self.design.name())?;
        let recoveries = self.run.episodes.iter().flat_map(|episode| {
            [(episode.from, 0)]
                .into_iter()
                .chain(episode.counting.map(|took| (episode.from + took, 1)))
        });
        let recoveries = recoveries.collect_vec();
        let mut signals = vec![(out.add_wire(1, "in_step")?, 1, &recoveries)];
        let logged = self.run.log.iter().flat_map(|log| &log.changes);
        for (node, probes) in &logged.chunk_by(|((node, _), _)| *node) {
            out.add_module(&format!("node_{node}"))?;
            for ((_, probe), changes) in probes {
                let (name, width) = match probe {
                    NodeSignal::Powered => ("powered", 1),
                    NodeSignal::BeatIn => ("beat_in", 3),
                    NodeSignal::DataIn => ("data_in", 3),
                    NodeSignal::BeatOut => ("beat_out", 1),
                    NodeSignal::DataOut => ("data_out", 1),
                    NodeSignal::Tick => ("tick", 1),
                    NodeSignal::Count => ("count", self.design.count_bits() as u32),
                };
                signals.push((out.add_wire(width, name)?, width, changes));
            }
            out.upscope()?;
        }
        out.upscope()?;
        out.enddefinitions()?;

        let changes = signals.iter().map(|&(id, width, changes)| {
            changes.iter().map(move |&(time, value)| (time / TIME_A_PICOSECOND, id, width, value))
        });
        let mut now = None;
        for (time, id, width, value) in changes.kmerge_by(|a, b| a.0 < b.0) {
            if now.replace(time) != Some(time) {
                out.timestamp(time as u64)?;
            }
            let bits = (0..width).rev().map(|bit| Value::from(value >> bit & 1 == 1)).collect_vec();
            match bits[..] {
                [bit] => out.change_scalar(id, bit)?,
                _ => out.change_vector(id, &bits)?,
            }
        }
        Ok(())
    }
}
