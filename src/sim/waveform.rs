//! A trace as a VCD file, for a waveform viewer.

use std::io;

use vcd::{IdCode, TimescaleUnit, Value, Writer};

use super::{Moment, Trace};
use crate::circuit::bits;
use crate::design::Design;

const NANOSECONDS_A_ROUND: u64 = 10;

/// What a signal shows.
enum Source {
    InStep,
    Faulty(usize),
    Count(usize),
    Register { node: usize, offset: usize },
    Lie { liar: usize, receiver: usize },
}

struct Signal {
    id: IdCode,
    width: usize,
    source: Source,
    last: Vec<Value>,
}

pub fn vcd(design: &Design, trace: &Trace) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(design, trace, &mut Writer::new(&mut bytes)).expect("writing to memory cannot fail");
    bytes
}

fn write(design: &Design, trace: &Trace, out: &mut Writer<&mut Vec<u8>>) -> io::Result<()> {
    out.timescale(1, TimescaleUnit::NS)?;
    out.add_module(design.name())?;
    let clk = out.add_wire(1, "clk")?;
    let mut signals = Vec::new();
    let mut add = |out: &mut Writer<_>, name: &str, width: usize, source| -> io::Result<()> {
        signals.push(Signal {
            id: out.add_wire(width as u32, name)?,
            width,
            source,
            last: Vec::new(),
        });
        Ok(())
    };
    add(out, "in_step", 1, Source::InStep)?;
    for node in 0..design.nodes() {
        out.add_module(&format!("node_{node}"))?;
        add(out, "faulty", 1, Source::Faulty(node))?;
        if trace.faulty.contains(&node) {
            for receiver in
                (0..design.nodes()).filter(|&other| design.listens_to(other).contains(&node))
            {
                add(
                    out,
                    &format!("tx_to_{receiver}"),
                    design.wire_bits(),
                    Source::Lie { liar: node, receiver },
                )?;
            }
        } else {
            add(out, "count", design.count_bits(), Source::Count(node))?;
            add(out, "tx", design.wire_bits(), Source::Register { node, offset: 0 })?;
            for register in design.registers(node) {
                add(
                    out,
                    &register.name,
                    register.width,
                    Source::Register { node, offset: register.offset },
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

impl Signal {
    fn value(&self, design: &Design, trace: &Trace, round: u64, moment: &Moment) -> Vec<Value> {
        let digits = |words: &[u64], offset: usize| {
            (0..self.width)
                .rev()
                .map(|bit| Value::from(bits::get(words, offset + bit, 1) == 1))
                .collect()
        };
        match self.source {
            Source::InStep => vec![trace.in_step(round).into()],
            Source::Faulty(node) => vec![trace.faulty.contains(&node).into()],
            Source::Count(node) => {
                digits(&[design.count_in_state().get(moment.states.of(node))], 0)
            }
            Source::Register { node, offset } => digits(moment.states.of(node), offset),
            Source::Lie { liar, receiver } => {
                digits(moment.lies.told(liar, receiver).unwrap_or_default(), 0)
            }
        }
    }
}
