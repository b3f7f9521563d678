//! One frame of a serial node, run on open values.
//!
//! The graph folds constants as it grows. So a signal that comes out as a constant, or as one open
//! value, is just that for every start and every input.

use std::collections::HashMap;
use std::ops::Range;

use super::gates::{CycleInputs, SerialGates};
use crate::link::serial::SerialFrame;
use crate::logic::{Aig, Lit};
use crate::prove::solver::Deadline;
use crate::{Error, Result};

/// Until this edge has passed, what the flip-flops held before the pulse may make the node tick.
const RESTART_EDGE: u64 = 2;

/// When a node does what. Edge 0 of its clock is the first that finds the pulse high.
pub struct FrameSchedule {
    /// For each bit of its word, the edges that put it on the wire and take it off.
    pub shown: Vec<Range<u64>>,
    /// For each sender and each bit of its word, the edge that catches it.
    pub sampled_at: Vec<Vec<u64>>,
    pub tick_at: u64,
}

impl FrameSchedule {
    /// `None` if time ran out.
    pub fn of(
        gates: &SerialGates,
        frame: &SerialFrame,
        deadline: Deadline,
    ) -> Result<Option<Self>> {
        let mut aig = Aig::new();
        let mut inputs = CycleInputs { pulse: Lit::FALSE, ..gates.open_inputs(&mut aig) };
        gates.cycle(&mut aig, &mut inputs);
        inputs.pulse = Lit::TRUE;
        let mut samples = HashMap::new();
        let mut sent = Vec::new();
        for edge in 0..frame.round_cycles {
            if deadline.has_passed() {
                return Ok(None);
            }
            inputs.data_in = aig.inputs(gates.data_in.len());
            samples.extend(inputs.data_in.iter().enumerate().map(|(at, lit)| (*lit, (at, edge))));
            inputs.verdicts = aig.inputs(gates.verdicts.len());
            // From then on the counter's word stays, as level 1 shows for a counter without a tick.
            if edge <= RESTART_EDGE + 1 {
                inputs.tx = aig.inputs(gates.tx.len());
            }
            let cycle = gates.cycle(&mut aig, &mut inputs);
            sent.push(cycle.of(gates.data_out));
            match cycle.of(gates.tick) {
                _ if edge <= RESTART_EDGE => {}
                Lit::FALSE => {}
                Lit::TRUE => {
                    let shown = shown(&inputs.tx[..frame.sent_bits], &sent)?;
                    let rx = cycle.of_all(&gates.rx);
                    let sampled_at = sampled_at(&rx, gates.tx.len(), frame.sent_bits, &samples)?;
                    check_rest(gates, &mut aig, inputs)?;
                    return Ok(Some(Self { shown, sampled_at, tick_at: edge }));
                }
                _ => {
                    return Err(Error::refuted(format!(
                        "its tick at clock edge {edge} of a frame depends on more than the pulse"
                    )));
                }
            }
        }
        Err(Error::refuted(format!("it does not tick within {} cycles", frame.round_cycles)))
    }
}

/// `sent` has what is on the wire just before each edge.
fn shown(word: &[Lit], sent: &[Lit]) -> Result<Vec<Range<u64>>> {
    let window = |(bit, lit): (usize, &Lit)| {
        let first = sent.iter().position(|on_wire| on_wire == lit);
        let first = first.ok_or_else(|| Error::refuted(format!("it never sends bit {bit}")))?;
        let cycles = sent[first..].iter().take_while(|on_wire| *on_wire == lit).count();
        Ok(first as u64 - 1..(first + cycles) as u64 - 1)
    };
    word.iter().enumerate().map(window).collect()
}

/// `samples` has the position on `data_in`, and the edge, of each open value that came in.
fn sampled_at(
    rx: &[Lit],
    wire_bits: usize,
    sent_bits: usize,
    samples: &HashMap<Lit, (usize, u64)>,
) -> Result<Vec<Vec<u64>>> {
    let edges = |(position, word): (usize, &[Lit])| {
        let (sent, padding) = word.split_at(sent_bits);
        let edge = |lit| samples.get(lit).filter(|(at, _)| *at == position).map(|(_, edge)| *edge);
        let edges = sent.iter().map(edge).collect::<Option<_>>();
        edges.filter(|_| padding.iter().all(|lit| *lit == Lit::FALSE)).ok_or_else(|| {
            Error::refuted(format!("word {position} of rx is not samples of data_in[{position}]"))
        })
    };
    rx.chunks(wire_bits).enumerate().map(edges).collect()
}

/// By induction on the flip-flops that the frame left constant: the node does not tick again, not
/// even as the next pulse restarts it, and it goes on showing the verdicts of this round.
fn check_rest(gates: &SerialGates, aig: &mut Aig, after_tick: CycleInputs) -> Result<()> {
    let lasts = |lit: &Lit| lit.variable() == 0 || after_tick.verdicts.contains(lit);
    let mut resting = CycleInputs { pulse: Lit::TRUE, ..gates.open_inputs(aig) };
    for (open, known) in resting.state.iter_mut().zip(&after_tick.state) {
        *open = if lasts(known) { *known } else { *open };
    }
    let mut restarting = resting.clone();
    restarting.state[gates.pulse_stages[2]] = Lit::FALSE;
    let cycles = [gates.cycle(aig, &mut resting), gates.cycle(aig, &mut restarting)];
    let moved = |(before, after): (&Lit, &Lit)| lasts(before) && before != after;
    if cycles.iter().any(|cycle| cycle.of(gates.tick) != Lit::FALSE)
        || after_tick.state.iter().zip(&resting.state).any(moved)
    {
        return Err(Error::refuted("it does not rest after its tick"));
    }
    if cycles[0].of_all(&gates.shown_verdicts) != after_tick.verdicts {
        return Err(Error::refuted("in_step and suspect are not those of its tick"));
    }
    Ok(())
}
