//! The attack on the quick counter's flags and its poll.

use super::node::{Poll, Quick};
use crate::counters::adversary::{Adversary, Lies, Lineup};
use crate::counters::states::{Field, States};
use crate::random::Random;

/// Puts the restart off while the nodes are apart, by claiming that all are sure. Then it claims
/// that none is, so that stale decisions restart them again.
pub struct Stall {
    quick: Quick,
    correct: Vec<usize>,
    /// The flag, and the poll's bits that are sent.
    flags: Vec<Field>,
    /// The rounds for which it still claims that all are sure.
    soothing: u64,
    /// Whether its next lies about the poll are random.
    splitting: bool,
}

impl Stall {
    pub fn new(quick: &Quick, lineup: &Lineup) -> Self {
        let end = match quick.poll {
            Poll::Relays(relays) => relays.end(),
            Poll::Kings(kings) => kings.sent_end(),
        };
        let flags = (quick.sure().offset..end).map(Field::bit).collect();
        Self { quick: *quick, correct: lineup.correct_core(), flags, soothing: 0, splitting: false }
    }
}

impl Adversary for Stall {
    /// Nodes that claim to be sure. In half of the runs the poll is full of yes too. In the others
    /// its stale bits can restart just some nodes, which are then sure of different counts.
    fn start(&mut self, states: &mut States, random: &mut Random) {
        self.soothing = 1 + random.below(2 * self.quick.latency() as u64);
        self.splitting = random.below(2) == 0;
        for &node in &self.correct {
            match self.splitting {
                true => states.set(node, self.quick.sure(), 1),
                false => self.quick.make_sure(states.of_mut(node)),
            }
        }
    }

    fn attack(&mut self, _: &States, lies: &mut Lies, random: &mut Random) {
        lies.scramble(random);
        let splitting = std::mem::take(&mut self.splitting);
        for &receiver in &self.correct {
            for &flag in self.flags.iter().filter(|&&flag| !splitting || flag == self.quick.sure())
            {
                // An odd lie now and then splits the relays and the kings.
                let lie = (self.soothing > 0) != (random.below(8) == 0);
                lies.all_tell(receiver, flag, lie.into());
            }
        }
        self.soothing = self.soothing.saturating_sub(1);
    }
}
