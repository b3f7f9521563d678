//! The exhaustive searches that bound recovery and skew.

use super::automaton::Automaton;
use super::run::BeatRun;
use super::search::{Onward, Since, ZoneSearch};
use super::zone::OBSERVER;
use crate::link::free::rule::{BeatBounds, Time, whole_cycles};

/// Nodes that are not calm after this many of their shortest waits are taken never to be.
const PATIENCE: Time = 20;

/// What holds in every run of an automaton.
#[derive(Clone, Debug)]
pub struct BeatProof {
    pub bounds: BeatBounds,
    /// The sets of states that were visited.
    pub zones: usize,
    /// The run that takes longest to become calm.
    pub worst: BeatRun,
}

/// Why an automaton does not keep the beat.
#[derive(Clone, Debug)]
pub enum BeatFlaw {
    /// An edge of a wire can overtake another, which the automaton does not describe.
    EdgesTooClose,
    /// This run is not calm even after a very long time.
    NeverCalm(BeatRun),
    /// From calm, this run has a node beat twice before the nodes are calm again, or not at all.
    OutOfStep(BeatRun),
}

pub fn check(automaton: &Automaton) -> Result<BeatProof, BeatFlaw> {
    if !automaton.keeps_edges_apart() {
        return Err(BeatFlaw::EdgesTooClose);
    }
    let (skew, calm_zones) = keeps_step(automaton)?;
    let (settle, worst, zones) = settles(automaton)?;
    let bounds = BeatBounds { settle: whole_cycles(settle), skew: whole_cycles(skew) };
    Ok(BeatProof { bounds, zones: zones + calm_zones, worst })
}

fn from_every_state(automaton: &Automaton) -> ZoneSearch<'_> {
    let starts = automaton.scenes().into_iter().filter(|scene| scene.stands_for_its_renamings());
    ZoneSearch::new(automaton, Since::Start, starts)
}

/// Follows every run from every state until it is calm.
fn settles(automaton: &Automaton) -> Result<(Time, BeatRun, usize), BeatFlaw> {
    let patience = PATIENCE * automaton.wait.least;
    let mut search = from_every_state(automaton);
    let mut longest = (0, 0);
    search.run(|number, situation| {
        if situation.scene.is_calm() {
            return Onward::Leave;
        }
        longest = longest.max((situation.zone.most(OBSERVER), number));
        if longest.0 > patience { Onward::Halt } else { Onward::Follow }
    });
    let run = BeatRun::slowest(automaton, &search.trail(longest.1), patience);
    if longest.0 > patience {
        Err(BeatFlaw::NeverCalm(run))
    } else {
        Ok((longest.0, run, search.size()))
    }
}

/// Follows every run from every calm state through one round of beats. Gives the skew.
fn keeps_step(automaton: &Automaton) -> Result<(Time, usize), BeatFlaw> {
    let starts = automaton.scenes().into_iter().filter(|scene| scene.is_calm());
    let mut search = ZoneSearch::new(automaton, Since::FirstBeat, starts);
    let (mut skew, mut broken) = (0, None);
    search.run(|number, situation| {
        let (calm, since_first) = (situation.scene.is_calm(), situation.zone.most(OBSERVER));
        match situation.beats {
            [0, 0, 0] if calm => return Onward::Follow,
            [1, 1, 1] if calm => return Onward::Leave,
            // The nodes are calm again before the next round can begin.
            [1, 1, 1] if since_first < automaton.wait.least => return Onward::Follow,
            // No pulse ends before the last node has beaten.
            beats if !beats.contains(&2) && since_first < automaton.hold.least => {
                skew = skew.max(since_first);
                return Onward::Follow;
            }
            _ => broken = Some(number),
        }
        Onward::Halt
    });
    match broken {
        Some(number) => {
            let run = BeatRun::slowest(automaton, &search.trail(number), automaton.wait.least);
            Err(BeatFlaw::OutOfStep(run))
        }
        None => Ok((skew, search.size())),
    }
}

/// Of the search's runs towards calm, the longest that has `gap` to spare at each step.
pub fn worst_with_room(automaton: &Automaton, gap: Time) -> Option<BeatRun> {
    let mut search = from_every_state(automaton);
    let mut restless = Vec::new();
    search.run(|number, situation| {
        let length = situation.zone.most(OBSERVER);
        if situation.scene.is_calm() || length > automaton.wait.least {
            return Onward::Leave;
        }
        restless.push((length, number));
        Onward::Follow
    });
    restless.sort_unstable();
    let mut worst: Option<BeatRun> = None;
    for (length, number) in restless.into_iter().rev() {
        let to_beat = worst.as_ref().map_or(0, |worst| worst.length);
        if length <= to_beat {
            break;
        }
        let run = BeatRun::spaced(automaton, &search.trail(number), length, gap);
        worst = run.filter(|run| run.length > to_beat).or(worst);
    }
    worst
}
