//! Binary consensus by the phase-king rule, as a pipeline: the model and the circuit.
//!
//! There is a stage for each round, so it needs no round counter, and a new instance starts in every
//! round. The proposals of round u are decided in the step to round u + R.

use crate::circuit::Expr;
use crate::counters::needs::Needs;
use crate::counters::node::NodeBuilder;
use crate::counters::states::{Field, States};
use crate::counters::wide::kings;

/// Where the pipeline lies in a node's state.
#[derive(Clone, Copy, Debug)]
pub struct PhaseKing {
    pub members: usize,
    pub faults: usize,
    offset: usize,
    private_offset: usize,
    /// Whether all kings send their vote on the same wire, and other votes are private.
    one_decree: bool,
}

/// The three stages of one king.
#[derive(Clone, Copy)]
pub struct Phase {
    /// Stage 1: the node's opinion.
    pub opinion: Field,
    /// Stage 2: n − f opinions were 1.
    pub strong: Field,
    /// Stage 2, private: n − f opinions were 0. No correct node is then strong. The king lacks it.
    pub void: Field,
    /// Stage 3: more than f nodes were strong. The king has its decree instead.
    pub vote: Field,
    /// Stage 3: the king's vote.
    pub decree: Field,
    /// Stage 3, private: the node was void or saw n − f strong nodes, so a correct king votes as it
    /// does. The king lacks it.
    pub firm: Field,
}

impl PhaseKing {
    /// Sends three bits for each king, from bit `offset` on.
    pub fn new(needs: &Needs, offset: usize) -> Self {
        Self::laid_out(needs, offset, false)
    }

    /// Sends two bits for each king, and one more.
    pub fn with_one_decree(needs: &Needs, offset: usize) -> Self {
        Self::laid_out(needs, offset, true)
    }

    fn laid_out(needs: &Needs, offset: usize, one_decree: bool) -> Self {
        let (members, faults) = (needs.smallest_core(), needs.faults);
        let sent = Self { members, faults, offset, private_offset: 0, one_decree };
        Self { private_offset: needs.first_private_bit(sent.sent_end()), ..sent }
    }

    pub fn kings(&self) -> usize {
        kings(self.faults)
    }

    /// R, the rounds of one consensus.
    pub fn rounds(&self) -> usize {
        3 * self.kings()
    }

    /// The sent bits and the private bits of one phase.
    fn bits_a_phase(&self) -> (usize, usize) {
        if self.one_decree { (2, 3) } else { (3, 2) }
    }

    pub fn sent_start(&self) -> usize {
        self.offset
    }

    pub fn sent_end(&self) -> usize {
        self.offset + self.bits_a_phase().0 * self.kings() + usize::from(self.one_decree)
    }

    /// The bit after the last private one.
    pub fn end(&self) -> usize {
        self.private_offset + self.bits_a_phase().1 * self.kings()
    }

    pub fn phase(&self, king: usize) -> Phase {
        let (sent, private) = self.bits_a_phase();
        let sent = |bit| Field::bit(self.offset + sent * king + bit);
        let private = |bit| Field::bit(self.private_offset + private * king + bit);
        let (vote, decree) = match self.one_decree {
            true => (private(2), Field::bit(self.sent_end() - 1)),
            false => (sent(2), sent(2)),
        };
        Phase {
            opinion: sent(0),
            strong: sent(1),
            void: private(0),
            vote,
            decree,
            firm: private(1),
        }
    }

    /// The first opinion, which the pipeline's user sets.
    pub fn proposal(&self) -> Field {
        self.phase(0).opinion
    }

    /// Fills the stages as they are when all have long proposed 1.
    pub fn fill_with_ones(&self, state: &mut [u64]) {
        for Phase { opinion, strong, void, vote, decree, firm } in
            (0..self.kings()).map(|king| self.phase(king))
        {
            [opinion, strong, vote, decree, firm].iter().for_each(|field| field.set(state, 1));
            void.set(state, 0);
        }
    }
}

/// The pipeline at one node.
pub struct PhaseKingNode<'c> {
    pub stages: PhaseKing,
    pub node: usize,
    pub core: &'c [usize],
}

impl PhaseKingNode<'_> {
    /// Moves every instance one stage on, and returns the decision of the oldest.
    pub fn step(&self, seen: &States, next: &mut [u64]) -> bool {
        let PhaseKing { members, faults, .. } = self.stages;
        let own = |field| seen.get(self.node, field) == 1;
        let ones = |field| self.core.iter().filter(|&&member| seen.get(member, field) == 1).count();
        let mut outcome = false;
        for (position, &king) in self.core[..self.stages.kings()].iter().enumerate() {
            let phase = self.stages.phase(position);
            if position > 0 {
                phase.opinion.set(next, outcome.into());
            }
            let (opinions, strong) = (ones(phase.opinion), ones(phase.strong));
            phase.strong.set(next, (opinions >= members - faults).into());
            if king == self.node {
                phase.decree.set(next, (strong > faults).into());
            } else {
                phase.vote.set(next, (strong > faults).into());
                phase.void.set(next, (opinions <= faults).into());
                phase.firm.set(next, (own(phase.void) || strong >= members - faults).into());
            }
            outcome =
                if own(phase.firm) { own(phase.vote) } else { seen.get(king, phase.decree) == 1 };
        }
        outcome
    }

    /// Returns the register of the proposal, for the caller to load, and the decision.
    pub fn build(&self, node: &mut NodeBuilder) -> (Expr, Expr) {
        let PhaseKing { members, faults, .. } = self.stages;
        let proposal = node.register("opinion_0", self.stages.proposal());
        let mut outcome: Option<Expr> = None;
        for (position, &king) in self.core[..self.stages.kings()].iter().enumerate() {
            node.comment(format!(
                "Three stages of the consensus pipeline, with node {king} as king."
            ));
            let phase = self.stages.phase(position);
            let name = |stem: &str| format!("{stem}_{position}");
            let opinion = match outcome {
                None => proposal.clone(),
                Some(earlier) => {
                    let opinion = node.register(name("opinion"), phase.opinion);
                    node.each_round(&opinion, earlier);
                    opinion
                }
            };
            let is_king = king == self.node;
            let strong = node.register(name("is_strong"), phase.strong);
            let vote = node.register(name("vote"), if is_king { phase.decree } else { phase.vote });
            let opinions = node
                .tally(&name("opinions"), node.heard_from_all(self.core, phase.opinion, &opinion));
            let strong_nodes = node.tally(
                &name("strong_nodes"),
                node.heard_from_all(self.core, phase.strong, &strong),
            );
            node.each_round(&strong, opinions.at_least(members - faults));
            node.each_round(&vote, strong_nodes.at_least(faults + 1));
            // The king keeps its own vote in any case, and so has no private bits.
            outcome = Some(if is_king {
                vote
            } else {
                let void = node.register(name("is_void"), phase.void);
                let firm = node.register(name("is_firm"), phase.firm);
                node.each_round(&void, !&opinions.at_least(faults + 1));
                node.each_round(&firm, void | &strong_nodes.at_least(members - faults));
                firm.choose(&vote, &node.heard(king, phase.decree))
            });
        }
        (proposal, outcome.expect("there are kings"))
    }
}
