//! What is asked of the solvers at level 1.
//!
//! Every state is a possible start, so a run that has gone on for k rounds is again a run from some
//! start. If all runs count rightly from round R to R + 1, they therefore do so in every later
//! round too. One question about R + 1 rounds settles a claim for ever, with no induction.

use std::ops::Range;

use itertools::Itertools;

use super::node::NodeGates;
use super::run::{Counter, Run};
use crate::counters::{CountBits, Lemma, Voting};
use crate::design::Design;
use crate::logic::Lit;
use crate::network::Role;

/// A `given` counter is one that earlier claims have shown to count, so it does from the start.
pub enum Claim {
    /// `goal` counts after `rounds` rounds.
    Counts { name: &'static str, goal: Counter, rounds: u128, given: Option<Counter> },
    /// One layer of a chain counts after `steps` steps. A step is a round in which the layers
    /// `below` all show 1. Between steps, every other flip-flop may change in any way.
    Layer { goal: Counter, below: Counter, steps: usize },
    /// Within `rounds` rounds, the correct nodes go through a correct king's turn together.
    Schedule { voting: Voting, rounds: u128, given: Option<Counter> },
    /// That turn leaves them sure of one count.
    Turn { goal: Counter, voting: Voting },
    /// Nodes that have one count, and are sure of it if they can be, count on and stay sure.
    Lasts { goal: Counter, sure: Option<usize> },
}

impl Claim {
    /// The design's promise as it stands.
    pub fn whole(design: &Design, rounds: u128) -> Self {
        Self::Counts { name: "whole", goal: Counter::of(design), rounds, given: None }
    }

    /// Claims that together give the promise, each building on those before. `None` if they need
    /// more rounds. The design only suggests where to cut: a wrong hint makes some part fail.
    pub fn parts(design: &Design, rounds: u128) -> Option<Vec<Self>> {
        let all = Counter::of(design);
        let leads = |node: &usize| !matches!(design.layout().roles[*node], Role::Follower { .. });
        let core = Counter { nodes: all.nodes.iter().copied().filter(leads).collect(), ..all };
        let delay = design.layout().delay() as u128;
        let mut rounds = rounds.checked_sub(delay)?;
        let mut parts = Vec::new();
        let mut given = None;
        let lemmas = design.lemmas();
        if let Some(&Lemma::Layers { count: chain, steps }) = lemmas.first() {
            let layers = |from: usize, bits: usize| Counter {
                nodes: core.nodes.clone(),
                bits: CountBits { offset: chain.position(from), bits, ..chain },
                last: ((1u128 << bits) - 1) as u64,
            };
            for layer in 0..chain.bits {
                // The layers below show all ones once in every 2^layer rounds.
                rounds = rounds.checked_sub((steps as u128) << layer)?;
                parts.push(Self::Layer { goal: layers(layer, 1), below: layers(0, layer), steps });
            }
            given = Some(layers(0, chain.bits));
        }
        if let Some(&Lemma::Vote(voting)) = lemmas.last() {
            parts.push(Self::Schedule { voting, rounds, given });
            parts.push(Self::Turn { goal: core.clone(), voting });
            parts.push(Self::Lasts { goal: core.clone(), sure: Some(voting.sure) });
        } else if given.as_ref() != Some(&core) {
            parts.push(Self::Counts { name: "core", goal: core.clone(), rounds, given });
        }
        if core != all {
            parts.push(Self::Counts {
                name: "followers",
                goal: all,
                rounds: delay,
                given: Some(core),
            });
        }
        Some(parts)
    }

    /// For progress and file names.
    pub fn name(&self) -> String {
        match self {
            Self::Counts { name, .. } => (*name).into(),
            Self::Layer { below, .. } => format!("layer_{}", below.bits.bits),
            Self::Schedule { .. } => "schedule".into(),
            Self::Turn { .. } => "turn".into(),
            Self::Lasts { .. } => "lasts".into(),
        }
    }

    /// The claim in a few words. Those of all layers are the same.
    pub fn summary(&self) -> String {
        match self {
            Self::Counts { name, rounds, .. } => format!("rounds for the {name}: {rounds}"),
            Self::Layer { steps, .. } => {
                format!("each layer recovers within {steps} of its own steps")
            }
            Self::Schedule { rounds, .. } => {
                format!("a correct king's turn ends within {rounds} rounds")
            }
            Self::Turn { .. } => "that turn brings agreement".into(),
            Self::Lasts { .. } => "agreement lasts".into(),
        }
    }

    /// The clock edges that the question is about.
    pub fn edges(&self) -> u128 {
        match self {
            Self::Counts { rounds, .. } => rounds.saturating_add(1),
            Self::Layer { steps, .. } => *steps as u128 + 1,
            Self::Schedule { rounds, .. } => *rounds,
            Self::Turn { voting, .. } => voting.turn as u128,
            Self::Lasts { .. } => 1,
        }
    }

    /// Takes a fresh run through the claim. Returns a signal that is true if the run breaks it.
    pub fn unroll(&self, run: &mut Run) -> Lit {
        match self {
            Self::Counts { goal, given, .. } => {
                run.rounds(self.edges(), given.as_ref());
                run.miscounts(goal)
            }
            Self::Layer { goal, below, .. } => {
                for _ in 0..self.edges() {
                    run.forget(|position| !layer_bits(goal).contains(&position));
                    run.set(below, &below.constant(below.last));
                    run.step(Lit::TRUE);
                }
                run.miscounts(goal)
            }
            Self::Schedule { voting, given, .. } => {
                run.rounds(self.edges(), given.as_ref());
                let (slots, turn) = kings_turn(run, voting);
                let misses = |rounds: &[_]| {
                    let wrong =
                        itertools::zip_eq(rounds, turn.clone()).flat_map(|(round, slot)| {
                            slots.read_all(round).into_iter().map(move |shown| (shown, slot))
                        });
                    let wrong = wrong
                        .map(|(shown, slot)| run.aig.differ(&shown, &slots.constant(slot)))
                        .collect_vec();
                    run.aig.any(wrong)
                };
                let missed = run.history.windows(voting.turn).map(misses).collect_vec();
                run.aig.all(missed)
            }
            Self::Turn { goal, voting } => {
                let (slots, turn) = kings_turn(run, voting);
                for slot in turn {
                    run.set(&slots, &slots.constant(slot));
                    run.step(Lit::TRUE);
                }
                let faults = [run.disagrees(goal), doubts(run, goal, Some(voting.sure))];
                run.aig.any(faults)
            }
            Self::Lasts { goal, sure } => {
                let count = run.any_value(goal);
                run.set(goal, &count);
                sure.iter().for_each(|&sure| run.set(&flag(goal, sure), &[Lit::TRUE]));
                run.step(Lit::TRUE);
                let faults = [run.miscounts(goal), doubts(run, goal, *sure)];
                run.aig.any(faults)
            }
        }
    }
}

/// The bits of the state that a layer has, of which its count is the lowest.
fn layer_bits(layer: &Counter) -> Range<usize> {
    layer.bits.offset..layer.bits.position(1)
}

/// One bit of the state, at the nodes of a counter.
fn flag(of: &Counter, offset: usize) -> Counter {
    Counter { nodes: of.nodes.clone(), bits: CountBits { offset, stride: 1, bits: 1 }, last: 1 }
}

/// Whether some correct node of `goal` is not sure.
fn doubts(run: &mut Run, goal: &Counter, sure: Option<usize>) -> Lit {
    let flags =
        sure.iter().flat_map(|&sure| run.present(&flag(goal, sure))).flatten().collect_vec();
    !run.aig.all(flags)
}

/// The schedule's count at the core, and its values in the turn of the first correct king.
fn kings_turn(run: &Run, voting: &Voting) -> (Counter, Range<u64>) {
    let core = run.design.layout().core.clone();
    let king = core.iter().position(|node| run.states.contains_key(node)).unwrap_or(0);
    let first = (king * voting.turn) as u64;
    let last = (1 << voting.slot.bits) - 1;
    (Counter { nodes: core, bits: voting.slot, last }, first..first + voting.turn as u64)
}

/// One clock edge of one node, and a signal that is true if it changes a flip-flop while `tick` is low.
pub fn moves_without_tick<'d>(
    design: &'d Design,
    logic: &'d [NodeGates],
    node: usize,
) -> (Run<'d>, Lit) {
    let mut run = Run::new(design, logic, [node]);
    run.step(Lit::FALSE);
    let moved = run.aig.differ(&run.history[0][&node].state, &run.states[&node]);
    (run, moved)
}

/// One round of one node, and a signal that is true if a layer changes between its steps.
pub fn moves_between_steps<'d>(
    design: &'d Design,
    logic: &'d [NodeGates],
    node: usize,
    parts: &[Claim],
) -> (Run<'d>, Lit) {
    let mut run = Run::new(design, logic, [node]);
    run.step(Lit::TRUE);
    let (before, after) = (&run.history[0][&node].state, &run.states[&node]);
    let mut moved = Lit::FALSE;
    for part in parts {
        if let Claim::Layer { goal, below, .. } = part
            && goal.nodes.contains(&node)
        {
            let steps = run.aig.all(below.read(before));
            let changes = run.aig.differ(&before[layer_bits(goal)], &after[layer_bits(goal)]);
            let astray = run.aig.and(changes, !steps);
            moved = run.aig.or(moved, astray);
        }
    }
    (run, moved)
}
