//! The pipelined binary phase king and its timer: the model and the circuit.

use crate::circuit::{Expr, bits};
use crate::counters::construction::NodeLogic;
use crate::counters::node::NodeBuilder;
use crate::counters::states::{Field, States};
use crate::counters::wide::kings;

/// Where the pipeline lies in a node's state: three sent bits for each king, then two private bits
/// for each king, then the timer.
#[derive(Clone, Copy, Debug)]
pub struct Pipeline {
    pub members: usize,
    pub faults: usize,
    pub offset: usize,
}

/// The three stages of one king.
#[derive(Clone, Copy)]
pub struct Phase {
    /// Stage 1: the node's opinion.
    opinion: Field,
    /// Stage 2: n − f opinions were 1.
    strong: Field,
    /// Stage 2, private: n − f opinions were 0. No correct node is then strong.
    void: Field,
    /// Stage 3: more than f nodes were strong. Others read only the king's.
    vote: Field,
    /// Stage 3, private: the node was void or saw n − f strong nodes, so a correct king votes as it does.
    firm: Field,
}

impl Phase {
    pub fn sent(self) -> [Field; 3] {
        [self.opinion, self.strong, self.vote]
    }
}

impl Pipeline {
    /// R, the rounds of one consensus.
    pub fn rounds(&self) -> usize {
        3 * kings(self.faults)
    }

    pub fn sent_end(&self) -> usize {
        self.offset + self.rounds()
    }

    pub fn phase(&self, king: usize) -> Phase {
        let [opinion, strong, vote] = [0, 1, 2].map(|bit| Field::bit(self.offset + 3 * king + bit));
        let [void, firm] = [0, 1].map(|bit| Field::bit(self.sent_end() + 2 * king + bit));
        Phase { opinion, strong, void, vote, firm }
    }

    pub fn timer(&self) -> Field {
        Field {
            offset: self.sent_end() + 2 * kings(self.faults),
            width: bits::width_of(self.rounds() as u64),
        }
    }
}

pub struct PipelineNode {
    pub pipeline: Pipeline,
    pub node: usize,
    pub core: Vec<usize>,
}

impl NodeLogic for PipelineNode {
    fn step(&self, seen: &States, _: bool, next: &mut [u64]) {
        let Pipeline { members, faults, .. } = self.pipeline;
        let own = |field| seen.get(self.node, field) == 1;
        let ones = |field| self.core.iter().filter(|&&member| seen.get(member, field) == 1).count();
        let mut outcome = false;
        for (position, &king) in self.core[..kings(faults)].iter().enumerate() {
            let phase = self.pipeline.phase(position);
            if position > 0 {
                phase.opinion.set(next, outcome.into());
            }
            let (opinions, strong) = (ones(phase.opinion), ones(phase.strong));
            phase.strong.set(next, (opinions >= members - faults).into());
            phase.vote.set(next, (strong > faults).into());
            if king != self.node {
                phase.void.set(next, (members - opinions >= members - faults).into());
                phase.firm.set(next, (own(phase.void) || strong >= members - faults).into());
            }
            outcome = seen.get(if own(phase.firm) { self.node } else { king }, phase.vote) == 1;
        }
        let stop = self.pipeline.rounds() as u64;
        let timer =
            if outcome { 0 } else { stop.min(seen.get(self.node, self.pipeline.timer()) + 1) };
        self.pipeline.timer().set(next, timer);
        self.pipeline.phase(0).opinion.set(next, (timer == stop).into());
    }

    fn build(&self, node: &mut NodeBuilder) -> Expr {
        let Pipeline { members, faults, .. } = self.pipeline;
        let proposal = node.register("opinion_0", self.pipeline.phase(0).opinion);
        let mut outcome: Option<Expr> = None;
        for (position, &king) in self.core[..kings(faults)].iter().enumerate() {
            node.module.comment(format!(
                "Three stages of the consensus pipeline, with node {king} as king."
            ));
            let phase = self.pipeline.phase(position);
            let name = |stem: &str| format!("{stem}_{position}");
            let opinion = match outcome {
                None => proposal.clone(),
                Some(earlier) => {
                    let opinion = node.register(name("opinion"), phase.opinion);
                    node.each_round(&opinion, earlier);
                    opinion
                }
            };
            let strong = node.register(name("is_strong"), phase.strong);
            let vote = node.register(name("vote"), phase.vote);
            let opinions = node
                .tally(&name("opinions"), node.heard_from_all(&self.core, phase.opinion, &opinion));
            let strong_nodes = node.tally(
                &name("strong_nodes"),
                node.heard_from_all(&self.core, phase.strong, &strong),
            );
            node.each_round(&strong, opinions.at_least(members - faults));
            node.each_round(&vote, strong_nodes.at_least(faults + 1));
            // The king keeps its own vote in any case, and so has no private bits.
            outcome = Some(if king == self.node {
                vote
            } else {
                let void = node.register(name("is_void"), phase.void);
                let firm = node.register(name("is_firm"), phase.firm);
                node.each_round(&void, !&opinions.at_least(faults + 1));
                node.each_round(&firm, void | &strong_nodes.at_least(members - faults));
                firm.choose(&vote, &node.heard(king, phase.vote))
            });
        }
        let stop = self.pipeline.rounds() as u64;
        node.module.comment(format!(
            "A decided 1 clears the timer. It stops at {stop}, and the node then proposes 1."
        ));
        let decided = node.module.wire("decided", outcome.expect("there are kings"));
        let timer = node.register("timer", self.pipeline.timer());
        let stops = node.module.wire("stops", timer.at_least(stop - 1));
        node.each_round(
            &timer,
            decided.choose(
                &timer.like(0),
                &stops.choose(&timer.like(stop), &timer.plus(&timer.like(1))),
            ),
        );
        node.each_round(&proposal, !&decided & &stops);
        timer
    }
}
