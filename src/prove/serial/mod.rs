//! The serial link's proof: each pulse makes one round of the counter, on the right words.
//!
//! Nothing here knows how a serial node is built. Its Verilog is run through a frame with every
//! flip-flop and every input left open, which shows when each bit is sent and when it is sampled.
//! Those moments are then held against the worst clocks and wires that the link allows.

mod gates;
mod schedule;
#[cfg(test)]
mod tests;

use itertools::Itertools;

use super::context::{GateModules, Prover};
use super::node::NodeGates;
use super::solver::{Question, Ruling};
use crate::evidence::{Level, Status};
use crate::link::serial::{MILLION, SerialFrame, SerialLink};
use crate::logic::Lit;
use crate::{Error, Result};
use gates::SerialGates;
use schedule::FrameSchedule;

/// An error of kind `Refuted` says what is wrong with the link.
pub fn check(
    prover: &Prover,
    link: &SerialLink,
    modules: &GateModules,
    nodes: &[NodeGates],
    level: &mut Level,
) -> Result<()> {
    prover.say("link: a frame of each serial node, from every flip-flop content");
    let (design, frame, deadline) = (prover.design, &link.frame, prover.deadline());
    let mut schedules = Vec::new();
    for (node, counter) in nodes.iter().enumerate() {
        let name = link.module(node).name();
        let follow = || -> Result<_> {
            let unsent = &counter.outputs[frame.sent_bits..design.wire_bits()];
            if unsent.iter().any(|bit| *bit != Lit::FALSE) {
                return Err(Error::refuted("tx has a bit that is neither sent nor zero"));
            }
            let module = modules.get(name).ok_or_else(|| Error::refuted("it is missing"))?;
            let gates = SerialGates::new(design, node, module)?;
            let (aig, differs) = gates.more_than_a_rise_matters();
            let question = format!("serial_pulse_{node}");
            match prover.solvers.decide(&question, Question::Comparison, &aig, differs, deadline)? {
                Ruling::Impossible => FrameSchedule::of(&gates, frame, deadline),
                Ruling::Found(_) => Err(Error::refuted("it heeds more of the pulse than its rise")),
                Ruling::Undecided => Ok(None),
            }
        };
        let Some(schedule) = follow().map_err(|error| error.at(name))? else {
            let why = prover.why_undecided();
            level.add(Status::Undecided, format!("The frame of {name} was not followed: {why}."));
            return Ok(());
        };
        schedules.push(schedule);
    }
    for (listener, schedule) in schedules.iter().enumerate() {
        for (samples, &sender) in schedule.sampled_at.iter().zip(design.listens_to(listener)) {
            check_samples(&schedules[sender], samples, frame).map_err(|cause| {
                Error::refuted(format!("Node {listener} may mishear node {sender}: {cause}"))
            })?;
        }
    }
    check_ticks(&schedules, frame)?;
    findings(frame).into_iter().for_each(|text| level.add(Status::Proved, text));
    Ok(())
}

/// The latest moment of a node's clock edge, in millionths of the shortest cycle since the pulse
/// rose. The pulse's wire takes under a cycle, and the first edge comes within one of its own.
fn latest(edge: u64, frame: &SerialFrame) -> u64 {
    MILLION + (edge + 1) * (MILLION + frame.drift_ppm)
}

fn earliest(edge: u64) -> u64 {
    edge * MILLION
}

fn check_samples(
    sender: &FrameSchedule,
    samples: &[u64],
    frame: &SerialFrame,
) -> std::result::Result<(), String> {
    for (bit, (shown, &sample)) in sender.shown.iter().zip(samples).enumerate() {
        let arrived = latest(shown.start, frame) + MILLION;
        if earliest(sample) < arrived || latest(sample, frame) > earliest(shown.end) {
            return Err(format!(
                "bit {bit} is sent from clock edge {} to {}, and sampled at {sample}, which is too \
                 near an end for clocks {} ppm apart",
                shown.start, shown.end, frame.drift_ppm
            ));
        }
    }
    Ok(())
}

fn check_ticks(schedules: &[FrameSchedule], frame: &SerialFrame) -> Result<()> {
    let ticks = schedules.iter().map(|schedule| schedule.tick_at);
    let (first, last) = ticks.minmax().into_option().unwrap_or_default();
    if latest(last, frame) - earliest(first) > frame.skew_cycles * MILLION {
        let cause = format!("Ticks may be more than {} cycles apart", frame.skew_cycles);
        return Err(Error::refuted(cause));
    }
    if latest(last, frame) > frame.round_cycles * (MILLION + frame.drift_ppm) {
        let cause = format!("A frame may last longer than {} cycles", frame.round_cycles);
        return Err(Error::refuted(cause));
    }
    Ok(())
}

fn findings(frame: &SerialFrame) -> [String; 2] {
    let SerialFrame { sent_bits, round_cycles, pulse_cycles, drift_ppm, skew_cycles, .. } = frame;
    [
        "From every flip-flop content, and whatever is on its data wires, a serial node that sees \
         the pulse rise sends its word, samples each neighbour at fixed clock edges, ticks once and \
         rests. So a liar cannot disturb its framing."
            .to_owned(),
        format!(
            "Each of the {sent_bits} bits from a correct node is sampled rightly, and the ticks are \
             within {skew_cycles} cycles, while clocks differ by at most {drift_ppm} ppm, a wire takes \
             less than a cycle, and the pulse rises at most once in {round_cycles} cycles and holds each \
             level for {pulse_cycles}. So each pulse after the first is one round of level 1. This \
             assumes that the {} flip-flops behind each input settle any metastability.",
            frame.synchroniser_stages
        ),
    ]
}
