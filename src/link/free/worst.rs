//! The worst run of the exhaustive check, as flip-flop contents and lies that hardware can be given.

use super::model::automaton::{Automaton, BeatPhase, CORRECT, Happening, Heard, neighbour};
use super::model::check::check;
use super::model::run::BeatRun;
use super::rule::{CYCLE, Memory, Time};
use super::timetable::Timetable;
use crate::{Error, Result};

/// The correct nodes are numbered from 0 to 2 here, whichever of the four is the liar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WorstRun {
    pub starts: [BeatStart; CORRECT],
    /// In order of time. Apart from these, the liar's beat wires are low.
    pub lies: Vec<ForcedBeat>,
    /// When the model's nodes are calm. The model also picks each delay, so a replay ends sooner.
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

/// The liar makes a node beat at this edge, by a pulse that has passed its synchroniser by then.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ForcedBeat {
    pub node: usize,
    pub cycle: u64,
}

impl WorstRun {
    /// Runs the exhaustive check.
    pub fn find(times: &Timetable) -> Result<Self> {
        let proof = check(&Automaton::of(&times.rule));
        let proof = proof.map_err(|_| Error::bug("the beat fails its exhaustive check"))?;
        Ok(Self::of(&proof.worst, times))
    }

    pub fn of(run: &BeatRun, times: &Timetable) -> Self {
        let lies = run.events.iter().filter(|event| event.lied_to);
        Self {
            starts: std::array::from_fn(|node| start_of(run, node, times)),
            lies: lies.map(|lie| ForcedBeat { node: lie.node, cycle: cycles(lie.time) }).collect(),
            cycles: cycles(run.length),
        }
    }
}

fn cycles(time: Time) -> u64 {
    ((time.max(0) + CYCLE / 2) / CYCLE) as u64
}

/// Cycle 0 is the first edge, so a timer holds what it reads there.
fn start_of(run: &BeatRun, node: usize, times: &Timetable) -> BeatStart {
    let (rule, phase, clock) = (times.rule, run.start.0[node].phase, cycles(run.clocks[node]));
    let restart = run.events.iter().find(|event| event.node == node && event.what.restarts_clock());
    let timer = match (phase, restart, rule.memory) {
        (BeatPhase::Deaf, ..) => clock,
        (BeatPhase::Listening, Some(event), _) if event.what == Happening::Waits => {
            times.wait().saturating_sub(cycles(event.time)).max(rule.deaf)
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
