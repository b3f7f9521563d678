//! One run of the automaton, with a time for each thing that happens.

use super::automaton::{Automaton, CORRECT, Happening, Scene, neighbour};
use super::search::Trail;
use super::zone::NEVER;
use crate::link::free::rule::Time;

#[derive(Clone, Debug)]
pub struct BeatRun {
    pub start: Scene,
    /// What each node's clock reads at the start: the time since it beat, began to wait or forgot.
    pub clocks: [Time; CORRECT],
    pub events: Vec<BeatEvent>,
    pub length: Time,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BeatEvent {
    pub time: Time,
    pub node: usize,
    pub what: Happening,
    /// A beat for which the node must also see the liar.
    pub lied_to: bool,
}

impl BeatRun {
    pub fn beats(&self) -> impl Iterator<Item = &BeatEvent> {
        self.events.iter().filter(|event| event.what == Happening::Beats)
    }

    /// Gives each transition of a trail its latest time. No scene lasts more than `longest_stay`.
    pub fn slowest(automaton: &Automaton, trail: &Trail, longest_stay: Time) -> Self {
        Self::spaced(automaton, trail, longest_stay, 0).expect("a search leaves only real trails")
    }

    /// The same, if what happens at each node can be kept `gap` apart. Smaller errors in the times
    /// then change nothing.
    pub fn spaced(
        automaton: &Automaton,
        trail: &Trail,
        longest_stay: Time,
        gap: Time,
    ) -> Option<Self> {
        // The moments are the clocks' last restarts before the run, its start, each transition,
        // and its end. A limit (a, b, t) says that b is at most t after a.
        const START: usize = CORRECT;
        let mut limits = Vec::new();
        let mut restarted: [usize; CORRECT] = std::array::from_fn(|node| node);
        let mut scene = trail.start;
        for (node, sender) in scene.0.iter().enumerate() {
            limits.push((START, node, -automaton.readings(sender).least.max(gap)));
        }
        let (mut events, mut touched) = (Vec::new(), [START; CORRECT]);
        for (step, now) in trail.transitions.iter().map(Some).chain([None]).zip(START + 1..) {
            let stay = if scene.is_urgent() { 0 } else { longest_stay };
            limits.extend([(now, now - 1, 0), (now - 1, now, stay)]);
            for (sender, &restart) in scene.0.iter().zip(&restarted) {
                limits.push((restart, now, automaton.readings(sender).most));
            }
            let Some(step) = step else {
                limits.extend((stay > 0).then_some((now, now - 1, -gap)));
                break;
            };
            limits.push((now, restarted[step.node], -step.earliest));
            if step.what.restarts_clock() {
                restarted[step.node] = now;
            }
            let lied_to = step.what == Happening::Beats && scene.seen_by(step.node) < 2;
            let place = match step.what {
                Happening::RiseArrives(side) | Happening::FallArrives(side) => {
                    neighbour(step.node, side)
                }
                _ => step.node,
            };
            let earlier = std::mem::replace(&mut touched[place], now);
            if lied_to || step.what != Happening::Beats {
                limits.push((now, earlier, -gap));
            }
            events.push(BeatEvent { time: 0, node: step.node, what: step.what, lied_to });
            scene = step.to;
        }

        let times = latest_times(&limits, START, START + events.len() + 2)?;
        events.iter_mut().zip(&times[START + 1..]).for_each(|(event, &time)| event.time = time);
        let clocks = std::array::from_fn(|node| -times[node]);
        Some(Self { start: trail.start, clocks, events, length: times[times.len() - 1] })
    }
}

/// They are the shortest paths from the start, after Bellman and Ford. `None` if the limits conflict.
fn latest_times(
    limits: &[(usize, usize, Time)],
    start: usize,
    moments: usize,
) -> Option<Vec<Time>> {
    let mut times = vec![NEVER; moments];
    times[start] = 0;
    for _ in 0..=moments {
        let mut settled = true;
        for &(a, b, most) in limits {
            if times[a] != NEVER && most != NEVER && times[a] + most < times[b] {
                (times[b], settled) = (times[a] + most, false);
            }
        }
        if settled {
            return Some(times);
        }
    }
    None
}
