//! The timer that the pipelined consensus aligns: the model and the circuit.

use super::phase_king::{PhaseKing, PhaseKingNode};
use crate::circuit::{Expr, bits};
use crate::counters::construction::NodeLogic;
use crate::counters::node::NodeBuilder;
use crate::counters::states::{Field, States};

/// The stages, and after them a private timer.
#[derive(Clone, Copy, Debug)]
pub struct Pipeline {
    pub stages: PhaseKing,
}

impl Pipeline {
    /// R, the rounds of one consensus.
    pub fn rounds(&self) -> usize {
        self.stages.rounds()
    }

    pub fn timer(&self) -> Field {
        Field::new(self.stages.end(), bits::width_of(self.rounds() as u64))
    }

    /// By this round the timers have all been at 0 together, and they count up to R from there.
    pub fn bound(&self) -> u128 {
        4 * self.rounds() as u128 - 2
    }
}

pub struct PipelineNode {
    pub pipeline: Pipeline,
    pub node: usize,
    pub core: Vec<usize>,
}

impl PipelineNode {
    fn stages(&self) -> PhaseKingNode<'_> {
        PhaseKingNode { stages: self.pipeline.stages, node: self.node, core: &self.core }
    }
}

impl NodeLogic for PipelineNode {
    fn step(&self, seen: &States, _: bool, next: &mut [u64]) {
        let decided = self.stages().step(seen, next);
        let stop = self.pipeline.rounds() as u64;
        let timer =
            if decided { 0 } else { stop.min(seen.get(self.node, self.pipeline.timer()) + 1) };
        self.pipeline.timer().set(next, timer);
        self.pipeline.stages.proposal().set(next, (timer == stop).into());
    }

    fn build(&self, node: &mut NodeBuilder) -> Expr {
        let (proposal, decided) = self.stages().build(node);
        let stop = self.pipeline.rounds() as u64;
        node.comment(format!(
            "A decided 1 clears the timer. It stops at {stop}, and the node then proposes 1."
        ));
        let decided = node.wire("decided", decided);
        let timer = node.register("timer", self.pipeline.timer());
        let stops = node.wire("stops", timer.at_least(stop - 1));
        let counted = stops.choose(&timer.like(stop), &timer.plus(&timer.like(1)));
        node.each_round(&timer, decided.choose(&timer.like(0), &counted));
        node.each_round(&proposal, !&decided & &stops);
        timer
    }
}
