//! Three correct nodes and a liar, as a timed automaton.
//!
//! Each correct node has one clock, which restarts when it beats, starts to wait, or forgets. The
//! liar has no state: a node that sees one correct neighbour may beat, and one that sees two must.

use itertools::{Itertools, iproduct};

use super::zone::NEVER;
use crate::link::free::rule::{BeatRule, Memory, Span, Time};

pub const CORRECT: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum BeatPhase {
    Deaf,
    Listening,
    Waiting,
}

/// A correct node's wire, as one neighbour's logic has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Heard {
    Low,
    /// Still low, but it rose when the sender's clock restarted.
    Rising,
    /// Still low, but it rose before that: the sender beat just after it began to wait.
    Due,
    High,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Sender {
    pub phase: BeatPhase,
    /// For the next node and the one after it.
    pub heard: [Heard; 2],
    /// Whether that neighbour remembers a pulse that has ended.
    pub remembered: [bool; 2],
}

/// All of a state but the clocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Scene(pub [Sender; CORRECT]);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Happening {
    Beats,
    Listens,
    Waits,
    Forgets,
    /// The neighbour on this side hears the wire rise.
    RiseArrives(usize),
    FallArrives(usize),
}

/// What can happen to a node once its clock reads `earliest`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transition {
    pub node: usize,
    pub what: Happening,
    pub earliest: Time,
    pub to: Scene,
}

/// The times that a node's phases and its wire take.
#[derive(Clone, Copy, Debug)]
pub struct Automaton {
    pub hold: Span,
    pub deaf: Span,
    pub wait: Span,
    pub remembers: bool,
    pub forget: Option<Span>,
    pub latency: Span,
}

/// The node on one side of `node`.
pub fn neighbour(node: usize, side: usize) -> usize {
    (node + 1 + side) % CORRECT
}

/// The senders that a node hears, each with the side on which it has that node.
fn senders_of(node: usize) -> [(usize, usize); 2] {
    [0, 1].map(|side| (neighbour(node, side), 1 - side))
}

impl Happening {
    pub fn restarts_clock(self) -> bool {
        matches!(self, Self::Beats | Self::Waits | Self::Forgets)
    }
}

impl Scene {
    /// How many correct neighbours a node hears or remembers.
    pub fn seen_by(&self, node: usize) -> usize {
        let seen = |&(sender, side): &(usize, usize)| {
            self.0[sender].heard[side] == Heard::High || self.0[sender].remembered[side]
        };
        senders_of(node).into_iter().filter(seen).count()
    }

    /// Whether a node has to beat before any time passes.
    pub fn is_urgent(&self) -> bool {
        (0..CORRECT).any(|node| self.0[node].phase != BeatPhase::Deaf && self.seen_by(node) == 2)
    }

    /// No node is deaf, and none remembers a pulse.
    pub fn is_calm(&self) -> bool {
        self.0.iter().all(|node| node.phase != BeatPhase::Deaf && node.remembered == [false; 2])
    }

    /// True for one of the scenes that differ only in how the nodes are numbered. The nodes are
    /// alike, so the runs from the others are its runs, renumbered.
    pub fn stands_for_its_renamings(&self) -> bool {
        let [a, b, c] = self.0;
        let mirror = |sender: Sender| Sender {
            heard: [sender.heard[1], sender.heard[0]],
            remembered: [sender.remembered[1], sender.remembered[0]],
            ..sender
        };
        let mirrored = [[a, c, b], [b, a, c], [c, b, a]].map(|order| order.map(mirror));
        [[b, c, a], [c, a, b]].iter().chain(&mirrored).all(|renamed| self.0 <= *renamed)
    }

    fn forget(&mut self, node: usize) {
        for (sender, side) in senders_of(node) {
            self.0[sender].remembered[side] = false;
        }
    }
}

impl Automaton {
    /// A node may put off waiting for as long as it likes, which covers every period.
    pub fn of(rule: &BeatRule) -> Self {
        let (remembers, forget) = match rule.memory {
            Memory::Fades(cycles) => (true, Some(rule.span(cycles))),
            #[cfg(test)]
            Memory::Absent => (false, None),
            #[cfg(test)]
            Memory::Lasts => (true, None),
        };
        Self {
            hold: rule.span(rule.hold),
            deaf: rule.span(rule.deaf),
            wait: Span { most: NEVER, ..rule.span(rule.least_wait) },
            remembers,
            forget,
            latency: rule.latency(),
        }
    }

    /// Whether each edge of a wire arrives before the next one leaves, as [`Heard`] presumes.
    pub fn keeps_edges_apart(&self) -> bool {
        self.latency.most < self.hold.least
            && self.hold.most + self.latency.most < self.deaf.least
            && self.deaf.most < self.wait.least
            && self.forget.is_none_or(|forget| self.latency.most < forget.least)
    }

    /// Every scene there is, whether or not another leads to it.
    pub fn scenes(&self) -> Vec<Scene> {
        use Heard::*;
        let phases: [(_, &[Heard]); 3] = [
            (BeatPhase::Deaf, &[Low, Rising, Due, High]),
            (BeatPhase::Listening, &[Low]),
            (BeatPhase::Waiting, &[Rising, High]),
        ];
        let mut scenes = Vec::new();
        for (a, b, c) in iproduct!(phases, phases, phases) {
            let nodes = [a, b, c];
            let senders = |node: usize| {
                let (phase, levels) = nodes[node];
                let side = |side: usize| {
                    let waits = nodes[neighbour(node, side)].0 == BeatPhase::Waiting;
                    iproduct!(levels.iter().copied(), [false, true]).filter(
                        move |&(heard, kept)| !kept || (self.remembers && waits && heard != High),
                    )
                };
                let sender = |(next, last): ((Heard, bool), (Heard, bool))| Sender {
                    phase,
                    heard: [next.0, last.0],
                    remembered: [next.1, last.1],
                };
                iproduct!(side(0), side(1)).map(sender).collect_vec()
            };
            let all = iproduct!(senders(0), senders(1), senders(2));
            scenes.extend(all.map(|senders| Scene(senders.into())));
        }
        scenes
    }

    /// What a node's clock can read.
    pub fn readings(&self, node: &Sender) -> Span {
        let (mut least, mut most) = match node.phase {
            BeatPhase::Deaf => (0, self.deaf.most),
            BeatPhase::Listening => (self.deaf.least, self.wait.most),
            BeatPhase::Waiting => (0, self.forget.map_or(NEVER, |forget| forget.most)),
        };
        for heard in node.heard {
            match (heard, node.phase) {
                (Heard::Rising | Heard::Due, _) => most = most.min(self.latency.most),
                (Heard::High, BeatPhase::Deaf) => most = most.min(self.fall().most),
                (Heard::Low, BeatPhase::Deaf) => least = self.fall().least,
                _ => {}
            }
        }
        Span { least, most }
    }

    pub fn transitions(&self, from: &Scene) -> Vec<Transition> {
        let mut all = Vec::with_capacity(4 * CORRECT);
        for (node, now) in from.0.iter().enumerate() {
            let mut add = |what, earliest| {
                all.push(Transition { node, what, earliest, to: self.after(*from, node, what) });
            };
            match (now.phase, self.forget) {
                (BeatPhase::Deaf, _) if now.heard == [Heard::Low; 2] => {
                    add(Happening::Listens, self.deaf.least)
                }
                (BeatPhase::Listening, _) => add(Happening::Waits, self.wait.least),
                (BeatPhase::Waiting, Some(forget)) => add(Happening::Forgets, forget.least),
                _ => {}
            }
            for (side, heard) in now.heard.into_iter().enumerate() {
                match heard {
                    Heard::Rising => add(Happening::RiseArrives(side), self.latency.least),
                    Heard::Due => add(Happening::RiseArrives(side), 0),
                    Heard::High if now.phase == BeatPhase::Deaf => {
                        add(Happening::FallArrives(side), self.fall().least)
                    }
                    _ => {}
                }
            }
            if now.phase != BeatPhase::Deaf && from.seen_by(node) > 0 {
                add(Happening::Beats, 0);
            }
        }
        all
    }

    fn after(&self, mut scene: Scene, node: usize, what: Happening) -> Scene {
        let before = scene;
        let sender = &mut scene.0[node];
        match what {
            Happening::Beats => {
                sender.phase = BeatPhase::Deaf;
                sender.heard = sender.heard.map(|heard| match heard {
                    Heard::Low => Heard::Rising,
                    Heard::Rising | Heard::Due => Heard::Due,
                    Heard::High => Heard::High,
                });
                scene.forget(node);
            }
            Happening::Listens => sender.phase = BeatPhase::Listening,
            Happening::Waits => {
                sender.phase = BeatPhase::Waiting;
                sender.heard = [Heard::Rising; 2];
            }
            Happening::Forgets => scene.forget(node),
            Happening::RiseArrives(side) => {
                sender.heard[side] = Heard::High;
                sender.remembered[side] = false;
            }
            Happening::FallArrives(side) => {
                let waits = before.0[neighbour(node, side)].phase == BeatPhase::Waiting;
                sender.heard[side] = Heard::Low;
                sender.remembered[side] = self.remembers && waits;
            }
        }
        scene
    }

    /// From a beat until a neighbour hears the wire fall.
    fn fall(&self) -> Span {
        Span {
            least: self.hold.least + self.latency.least,
            most: self.hold.most + self.latency.most,
        }
    }
}
