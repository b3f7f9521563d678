//! Visits every state that some run of the automaton reaches.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::automaton::{Automaton, BeatPhase, CORRECT, Happening, Scene, Transition};
use super::zone::{NEVER, OBSERVER, Zone};
use crate::link::free::rule::Time;

/// A scene with some clock readings, and what an observer has noted on the way there.
#[derive(Clone, Copy)]
pub struct Situation {
    pub scene: Scene,
    pub zone: Zone,
    /// How often each node has beaten, if the search counts that.
    pub beats: [u8; CORRECT],
}

/// What the observer's clock measures.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Since {
    Start,
    /// The beats are then counted as well.
    FirstBeat,
}

/// What to do after a look at a situation.
pub enum Onward {
    Follow,
    Leave,
    Halt,
}

/// A run without its times.
pub struct Trail {
    pub start: Scene,
    pub transitions: Vec<Transition>,
}

struct Visit {
    situation: Situation,
    /// The visit before, and the place of the transition among those of its scene.
    from: Option<(usize, usize)>,
    /// Whether a later visit includes this one.
    covered: bool,
}

pub struct ZoneSearch<'a> {
    automaton: &'a Automaton,
    since: Since,
    visits: Vec<Visit>,
    uncovered: HashMap<(Scene, [u8; CORRECT]), Vec<usize>>,
    /// Breadth first is quickest for a sound rule. But a run that has outlasted a whole wait goes
    /// ahead, so that an endless one soon shows.
    pending: BinaryHeap<(Time, Reverse<usize>)>,
}

impl<'a> ZoneSearch<'a> {
    /// Starts in these scenes, with all that the clocks can read there.
    pub fn new(
        automaton: &'a Automaton,
        since: Since,
        scenes: impl IntoIterator<Item = Scene>,
    ) -> Self {
        let (visits, uncovered, pending) = Default::default();
        let mut search = Self { automaton, since, visits, uncovered, pending };
        for scene in scenes {
            let mut zone = Zone::everything();
            if since == Since::Start {
                zone.reset(OBSERVER);
            }
            let zone = (0..CORRECT).try_fold(zone, |zone, node| {
                let readings = automaton.readings(&scene.0[node]);
                zone.at_least(node, readings.least)?.at_most(node, readings.most)
            });
            if let Some(zone) = zone {
                search.arrive(Situation { scene, zone, beats: [0; CORRECT] }, None);
            }
        }
        search
    }

    /// Shows `look` situations, each with its number, until they include all that can be reached.
    pub fn run(&mut self, mut look: impl FnMut(usize, &Situation) -> Onward) {
        while let Some((_, Reverse(number))) = self.pending.pop() {
            let Visit { situation, covered, .. } = self.visits[number];
            if covered {
                continue;
            }
            match look(number, &situation) {
                Onward::Follow => self.follow(number, &situation),
                Onward::Leave => {}
                Onward::Halt => return,
            }
        }
    }

    /// How many situations were stored.
    pub fn size(&self) -> usize {
        self.visits.len()
    }

    /// The run that led to a situation.
    pub fn trail(&self, mut number: usize) -> Trail {
        let mut transitions = Vec::new();
        while let Some((earlier, place)) = self.visits[number].from {
            let scene = &self.visits[earlier].situation.scene;
            transitions.push(self.automaton.transitions(scene)[place]);
            number = earlier;
        }
        transitions.reverse();
        Trail { start: self.visits[number].situation.scene, transitions }
    }

    fn follow(&mut self, number: usize, from: &Situation) {
        for (place, step) in self.automaton.transitions(&from.scene).into_iter().enumerate() {
            let Some(mut zone) = from.zone.at_least(step.node, step.earliest) else { continue };
            if step.what.restarts_clock() {
                zone.reset(step.node);
            }
            let mut beats = from.beats;
            if step.what == Happening::Beats && self.since == Since::FirstBeat {
                if beats == [0; CORRECT] {
                    zone.reset(OBSERVER);
                }
                beats[step.node] += 1;
            }
            self.arrive(Situation { scene: step.to, zone, beats }, Some((number, place)));
        }
    }

    fn arrive(&mut self, mut situation: Situation, from: Option<(usize, usize)>) {
        let Some(zone) = self.stay(&situation) else { return };
        situation.zone = zone;
        let known = self.uncovered.entry((situation.scene, situation.beats)).or_default();
        if known.iter().any(|&other| self.visits[other].situation.zone.includes(&zone)) {
            return;
        }
        known.retain(|&other| {
            let other = &mut self.visits[other];
            other.covered = zone.includes(&other.situation.zone);
            !other.covered
        });
        known.push(self.visits.len());
        let lead = zone.most(OBSERVER).max(self.automaton.wait.least);
        self.pending.push((lead, Reverse(self.visits.len())));
        self.visits.push(Visit { situation, from, covered: false });
    }

    /// The readings for as long as the nodes can stay in a scene.
    fn stay(&self, &Situation { scene, mut zone, .. }: &Situation) -> Option<Zone> {
        if !scene.is_urgent() {
            zone.let_time_pass();
        }
        for (node, sender) in scene.0.iter().enumerate() {
            zone = zone.at_most(node, self.automaton.readings(sender).most)?;
        }
        // Where a clock has no deadline, a lower reading allows nothing new. Adding those readings
        // makes more zones include one another.
        zone.allow_less(OBSERVER);
        for (node, sender) in scene.0.iter().enumerate() {
            if sender.phase == BeatPhase::Listening && self.automaton.wait.most == NEVER {
                zone.allow_less(node);
            }
        }
        Some(zone)
    }
}
