//! What faulty nodes can do: see every state, and tell each receiver anything.

use super::states::{Field, Random, States};

/// Who plays which part in a run.
#[derive(Clone, Debug)]
pub struct Lineup {
    pub core: Vec<usize>,
    /// Rising, as is `correct`.
    pub faulty: Vec<usize>,
    pub correct: Vec<usize>,
}

impl Lineup {
    pub fn correct_core(&self) -> Vec<usize> {
        self.core.iter().copied().filter(|node| !self.faulty.contains(node)).collect()
    }

    /// The positions in the core of its faulty nodes.
    pub fn faulty_members(&self) -> Vec<usize> {
        (0..self.core.len()).filter(|&member| self.faulty.contains(&self.core[member])).collect()
    }
}

pub trait Adversary {
    /// Called before each run. It may turn the random start into a worse one.
    fn start(&mut self, _states: &mut States, _random: &mut Random) {}

    /// Chooses this round's lies. `lies` still holds the last round's.
    fn attack(&mut self, states: &States, lies: &mut Lies, random: &mut Random);
}

/// What each faulty node sends to each node in one round. Bits past the wire's width mean nothing.
#[derive(Clone, Debug)]
pub struct Lies {
    faulty: Vec<usize>,
    nodes: usize,
    messages: States,
}

impl Lies {
    pub fn silence(faulty: &[usize], nodes: usize, state_bits: usize) -> Self {
        Self {
            faulty: faulty.to_vec(),
            nodes,
            messages: States::zeros(faulty.len() * nodes, state_bits),
        }
    }

    #[inline]
    pub fn faulty(&self) -> &[usize] {
        &self.faulty
    }

    /// What `liar` sends to `receiver`, or `None` if it is not faulty.
    pub fn told(&self, liar: usize, receiver: usize) -> Option<&[u64]> {
        let rank = self.faulty.binary_search(&liar).ok()?;
        Some(self.messages.of(rank * self.nodes + receiver))
    }

    /// Puts the faulty nodes' messages to `receiver` in place of their states.
    #[inline]
    pub fn deliver(&self, receiver: usize, seen: &mut States) {
        for (rank, &liar) in self.faulty.iter().enumerate() {
            seen.copy(liar, &self.messages, rank * self.nodes + receiver);
        }
    }

    /// Sets a field of one faulty node's message.
    pub fn tell(&mut self, liar: usize, receiver: usize, field: Field, value: u64) {
        if let Ok(rank) = self.faulty.binary_search(&liar) {
            self.messages.set(rank * self.nodes + receiver, field, value);
        }
    }

    /// Sets a field of every faulty node's message.
    pub fn all_tell(&mut self, receiver: usize, field: Field, value: u64) {
        for rank in 0..self.faulty.len() {
            self.messages.set(rank * self.nodes + receiver, field, value);
        }
    }

    /// Each faulty node sends everyone its entry of `messages`.
    pub fn broadcast(&mut self, messages: &States) {
        for (rank, &liar) in self.faulty.iter().enumerate() {
            for receiver in 0..self.nodes {
                self.messages.copy(rank * self.nodes + receiver, messages, liar);
            }
        }
    }

    /// Independent random bits for each receiver.
    #[inline]
    pub fn scramble(&mut self, random: &mut Random) {
        self.messages.randomise(random);
    }
}
