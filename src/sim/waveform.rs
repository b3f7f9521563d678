//! A trace as a VCD file, for a waveform viewer.

use std::io;

use vcd::{IdCode, TimescaleUnit, Value, Writer};

use super::trace::{Moment, Trace};
use crate::circuit::bits;
use crate::design::Design;

const NANOSECONDS_A_ROUND: u64 = 10;

/// What a signal shows.
enum WaveSource {
    InStep,
    Faulty(usize),
    Count(usize),
    Register { node: usize, offset: usize },
    Lie { liar: usize, receiver: usize },
}

struct Wave {
    id: IdCode,
    width: usize,
    source: WaveSource,
    last: Vec<Value>,
}

impl Trace<'_> {
    /// The run as the text of a VCD file: each correct node's registers, each lie, and `in_step`.
    pub fn vcd(&self) -> String {
        let mut bytes = Vec::new();
        write(self.design, self, &mut Writer::new(&mut bytes))
            .expect("writing to memory cannot fail");
        String::from_utf8_lossy(&bytes).into_owned()
    }
}

fn write(design: &Design, trace: &Trace, out: &mut Writer<&mut Vec<u8>>) -> io::Result<()> {
    out.timescale(1, TimescaleUnit::NS)?;
    out.add_module(design.name())?;
    let clk = out.add_wire(1, "clk")?;
    let mut signals = Vec::new();
    let mut add = |out: &mut Writer<_>, name: &str, width: usize, source| -> io::Result<()> {
        signals.push(Wave {
            id: out.add_wire(width as u32, name)?,
            width,
            source,
            last: Vec::new(),
        });
        Ok(())
    };
    add(out, "in_step", 1, WaveSource::InStep)?;
    for node in 0..design.nodes() {
        out.add_module(&format!("node_{node}"))?;
        add(out, "faulty", 1, WaveSource::Faulty(node))?;
        if trace.faulty.contains(&node) {
            for receiver in
                (0..design.nodes()).filter(|&other| design.listens_to(other).contains(&node))
            {
                add(
                    out,
                    &format!("tx_to_{receiver}"),
                    design.wire_bits(),
                    WaveSource::Lie { liar: node, receiver },
                )?;
            }
        } else {
            add(out, "count", design.count_bits(), WaveSource::Count(node))?;
            add(out, "tx", design.wire_bits(), WaveSource::Register { node, offset: 0 })?;
            for register in design.registers(node) {
                add(
                    out,
                    &register.name,
                    register.width,
                    WaveSource::Register { node, offset: register.offset },
                )?;
            }
        }
        out.upscope()?;
    }
    out.upscope()?;
    out.enddefinitions()?;

    for (round, moment) in (0..).zip(&trace.moments) {
        out.timestamp(round * NANOSECONDS_A_ROUND)?;
        out.change_scalar(clk, true)?;
        for signal in &mut signals {
            let value = signal.value(design, trace, round, moment);
            match value[..] {
                _ if value == signal.last => {}
                [only] => out.change_scalar(signal.id, only)?,
                _ => out.change_vector(signal.id, &value)?,
            }
            signal.last = value;
        }
        out.timestamp(round * NANOSECONDS_A_ROUND + NANOSECONDS_A_ROUND / 2)?;
        out.change_scalar(clk, false)?;
    }
    Ok(())
}

impl Wave {
    fn value(&self, design: &Design, trace: &Trace, round: u64, moment: &Moment) -> Vec<Value> {
        let digits = |words: &[u64], offset: usize| {
            (0..self.width)
                .rev()
                .map(|bit| Value::from(bits::get(words, offset + bit, 1) == 1))
                .collect()
        };
        match self.source {
            WaveSource::InStep => vec![trace.in_step(round).into()],
            WaveSource::Faulty(node) => vec![trace.faulty.contains(&node).into()],
            WaveSource::Count(node) => {
                digits(&[design.count_in_state().get(moment.states.of(node))], 0)
            }
            WaveSource::Register { node, offset } => digits(moment.states.of(node), offset),
            WaveSource::Lie { liar, receiver } => {
                digits(moment.lies.told(liar, receiver).unwrap_or_default(), 0)
            }
        }
    }
}
