//! Follows the hardware's edges in the automaton, and objects to any that it does not allow.

use super::bench::{Bench, Edge, input_of};
use crate::link::free::model::automaton::{
    Automaton, BeatPhase, CORRECT, Happening, Heard, Scene, Sender, neighbour,
};
use crate::link::free::rule::{Memory, Time};
use crate::link::free::timetable::Timetable;

pub struct ModelMonitor {
    automaton: Automaton,
    times: Timetable,
    pub scene: Scene,
    restarts: [Time; CORRECT],
}

fn is_set(bits: u64, node: usize, sender: usize) -> bool {
    bits >> input_of(node, sender) & 1 == 1
}

/// The cycles since a waiting node last forgot, or would have, at an edge that reads this timer.
fn since_forgetting(times: &Timetable, timer: u64) -> u64 {
    let Memory::Fades(memory) = times.rule.memory else { unreachable!() };
    timer.wrapping_sub(times.wait()) % memory
}

impl ModelMonitor {
    /// The state that stands for the hardware's, given each node's latest edge.
    pub fn new(automaton: Automaton, bench: &Bench, latest: [&Edge; CORRECT]) -> Self {
        let (times, now) = (bench.times, latest.iter().map(|edge| edge.time).max().unwrap());
        let restarts = latest.map(|Edge { node, time, after, .. }| {
            let since = match (after.get("waiting"), after.get("timer").wrapping_sub(1)) {
                (1, timer) => since_forgetting(&times, timer),
                (_, timer) => timer,
            };
            time - since as Time * bench.cycles[*node]
        });
        let scene = Scene(latest.map(|&Edge { node, ref after, .. }| {
            let phase = match (after.get("waiting"), after.get("timer")) {
                (1, _) => BeatPhase::Waiting,
                (_, timer) if timer <= times.rule.deaf => BeatPhase::Deaf,
                _ => BeatPhase::Listening,
            };
            let receivers = [0, 1].map(|side| latest[neighbour(node, side)]);
            let heard = receivers.map(|receiver| match phase {
                _ if is_set(receiver.before.get("beat_heard"), receiver.node, node) => Heard::High,
                BeatPhase::Waiting => Heard::Rising,
                BeatPhase::Deaf if after.get("beat_high") == 1 => Heard::Due,
                _ => Heard::Low,
            });
            let remembered = receivers.map(|Edge { node: receiver, before, after, .. }| {
                is_set(after.get("memory") & !before.get("beat_heard"), *receiver, node)
            });
            Sender { phase, heard, remembered }
        }));
        for (sender, restart) in scene.0.iter().zip(restarts) {
            let readings = automaton.readings(sender);
            assert!((readings.least..=readings.most).contains(&(now - restart)), "{scene:?}");
        }
        Self { automaton, times, scene, restarts }
    }

    pub fn follow(
        &mut self,
        &Edge { node, time, ref before, ref after, .. }: &Edge,
    ) -> Result<(), String> {
        for (sender, restart) in self.scene.0.iter().zip(self.restarts) {
            if time - restart > self.automaton.readings(sender).most {
                return Err(format!("{:?} lasts too long", self.scene));
            }
        }
        for (sender, side) in [0, 1].map(|side| (neighbour(node, side), 1 - side)) {
            let was_high = self.scene.0[sender].heard[side] == Heard::High;
            match (was_high, is_set(before.get("beat_heard"), node, sender)) {
                (false, true) => self.take(sender, Happening::RiseArrives(side), time)?,
                (true, false) => self.take(sender, Happening::FallArrives(side), time)?,
                _ => {}
            }
        }
        let timer = before.get("timer");
        if self.scene.0[node].phase == BeatPhase::Deaf && timer >= self.times.rule.deaf {
            self.take(node, Happening::Listens, time)?;
        }
        if after.get("round_due") == 1 {
            return self.take(node, Happening::Beats, time);
        }
        if self.scene.is_urgent() {
            return Err(format!("node {node} does not beat in {:?}", self.scene));
        }
        match (before.get("waiting"), after.get("waiting")) {
            (0, 1) => self.take(node, Happening::Waits, time),
            (1, 1) if since_forgetting(&self.times, timer) == 0 => {
                self.take(node, Happening::Forgets, time)
            }
            _ => Ok(()),
        }
    }

    fn take(&mut self, node: usize, what: Happening, time: Time) -> Result<(), String> {
        let clock = time - self.restarts[node];
        let mut steps = self.automaton.transitions(&self.scene).into_iter();
        let step =
            steps.find(|step| (step.node, step.what) == (node, what) && clock >= step.earliest);
        self.scene =
            step.ok_or(format!("no {what:?} of {node} at {clock} in {:?}", self.scene))?.to;
        if what.restarts_clock() {
            self.restarts[node] = time;
        }
        Ok(())
    }
}
