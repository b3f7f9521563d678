//! The worst run of the exhaustive check, as flip-flop contents and lies that hardware can be given.
//!
//! The very worst run has events coincide, and picks their order and each delay as it likes, which
//! no circuit allows. So this is the worst that has a cycle to spare at each step, at the mean
//! latency. It replays exactly if the clocks start in phase and each wire takes half a cycle.

use super::model::automaton::{Automaton, BeatPhase, CORRECT, Happening, Heard, neighbour};
use super::model::check::worst_with_room;
use super::model::run::BeatRun;
use super::rule::{BeatRule, CYCLE, MEAN_LATENCY, Memory, whole_cycles};
use super::timetable::Timetable;
use crate::{Error, Result};

/// The correct nodes are numbered from 0 to 2 here, whichever of the four is the liar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WorstRun {
    pub starts: [BeatStart; CORRECT],
    /// In order of time. Apart from these, the liar's beat wires are low.
    pub lies: Vec<ForcedBeat>,
    /// The nodes are not calm before this.
    pub cycles: u64,
}

/// The beat's flip-flops in one node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BeatStart {
    pub timer: u64,
    pub waiting: bool,
    pub beat_high: bool,
    /// Both stages of the synchroniser, by correct sender.
    pub heard: [bool; CORRECT],
    pub memory: [bool; CORRECT],
}

/// The liar makes a node beat at this edge, counted from 0, by a wire that rises just before the
/// edge two cycles earlier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ForcedBeat {
    pub node: usize,
    pub cycle: u64,
}

impl WorstRun {
    /// Runs the exhaustive search.
    pub fn find(times: &Timetable) -> Result<Self> {
        let rule = BeatRule { drift_ppm: 0, ..times.rule };
        let automaton = Automaton { latency: rule.span(MEAN_LATENCY), ..Automaton::of(&rule) };
        let run = worst_with_room(&automaton, CYCLE);
        let run = &run.ok_or_else(|| Error::bug("the model of the beat has no run"))?;
        let lies = run.events.iter().filter(|event| event.lied_to);
        Ok(Self {
            starts: std::array::from_fn(|node| start_of(run, node, times)),
            lies: lies
                .map(|lie| ForcedBeat { node: lie.node, cycle: whole_cycles(lie.time) })
                .collect(),
            cycles: whole_cycles(run.length),
        })
    }
}

/// Cycle 0 is the first edge, so a timer holds what it reads there.
fn start_of(run: &BeatRun, node: usize, times: &Timetable) -> BeatStart {
    let (rule, phase, clock) =
        (times.rule, run.start.0[node].phase, whole_cycles(run.clocks[node]));
    let restart = run.events.iter().find(|event| event.node == node && event.what.restarts_clock());
    let timer = match (phase, restart, rule.memory) {
        (BeatPhase::Deaf, ..) => clock,
        (BeatPhase::Listening, Some(event), _) if event.what == Happening::Waits => {
            times.wait().saturating_sub(whole_cycles(event.time)).max(rule.deaf)
        }
        (BeatPhase::Waiting, _, Memory::Fades(memory)) => (times.wait() + clock) % memory,
        _ => rule.deaf,
    };
    let (mut heard, mut memory) = ([false; CORRECT], [false; CORRECT]);
    for side in 0..2 {
        let sender = neighbour(node, side);
        heard[sender] = run.start.0[sender].heard[1 - side] == Heard::High;
        memory[sender] = run.start.0[sender].remembered[1 - side];
    }
    let waiting = phase == BeatPhase::Waiting;
    BeatStart { timer, waiting, beat_high: waiting || timer <= rule.hold, heard, memory }
}
