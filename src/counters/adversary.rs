//! What faulty nodes can do: see every state, and tell each receiver anything.

use super::states::{Field, Random, States};

/// Which nodes are faulty in a run.
#[derive(Clone, Debug)]
pub struct Lineup {
    pub(crate) core: Vec<usize>,
    pub(crate) faulty: Vec<usize>,
    pub(crate) correct: Vec<usize>,
}

impl Lineup {
    /// The nodes that run the construction itself, rising. The others follow them.
    pub fn core(&self) -> &[usize] {
        &self.core
    }

    /// The faulty nodes, rising.
    pub fn faulty(&self) -> &[usize] {
        &self.faulty
    }

    /// The other nodes, rising.
    pub fn correct(&self) -> &[usize] {
        &self.correct
    }

    pub(crate) fn correct_core(&self) -> Vec<usize> {
        self.core.iter().copied().filter(|node| !self.faulty.contains(node)).collect()
    }

    /// The positions in the core of its faulty nodes.
    pub(crate) fn faulty_members(&self) -> Vec<usize> {
        (0..self.core.len()).filter(|&member| self.faulty.contains(&self.core[member])).collect()
    }
}

/// Plays the faulty nodes. It sees every state, and may tell each receiver anything.
pub trait Adversary {
    /// Called before each run. It may turn the random start into a worse one.
    fn start(&mut self, _states: &mut States, _random: &mut Random) {}

    /// Chooses this round's lies. `lies` still holds the last round's.
    fn attack(&mut self, states: &States, lies: &mut Lies, random: &mut Random);
}

/// Sends other random bits to each receiver.
pub struct TwoFaced;

impl Adversary for TwoFaced {
    fn attack(&mut self, _: &States, lies: &mut Lies, random: &mut Random) {
        lies.scramble(random);
    }
}

/// What each faulty node sends to each node in one round. Bits past the wire's width mean nothing.
#[derive(Clone, Debug)]
pub struct Lies {
    faulty: Vec<usize>,
    nodes: usize,
    messages: States,
}

impl Lies {
    pub(crate) fn silence(faulty: &[usize], nodes: usize, state_bits: usize) -> Self {
        Self {
            faulty: faulty.to_vec(),
            nodes,
            messages: States::zeros(faulty.len() * nodes, state_bits),
        }
    }

    /// The faulty nodes, rising.
    #[inline]
    pub fn faulty(&self) -> &[usize] {
        &self.faulty
    }

    /// What `liar` sends to `receiver`, or `None` if it is not faulty.
    pub fn told(&self, liar: usize, receiver: usize) -> Option<&[u64]> {
        let rank = self.faulty.binary_search(&liar).ok().filter(|_| receiver < self.nodes)?;
        Some(self.messages.of(rank * self.nodes + receiver))
    }

    /// Puts the faulty nodes' messages to `receiver` in place of their states.
    #[inline]
    pub(crate) fn deliver(&self, receiver: usize, seen: &mut States) {
        for (rank, &liar) in self.faulty.iter().enumerate() {
            seen.copy(liar, &self.messages, rank * self.nodes + receiver);
        }
    }

    /// Sets a field of one faulty node's message. Does nothing unless `liar` is faulty.
    pub fn tell(&mut self, liar: usize, receiver: usize, field: Field, value: u64) {
        if let Ok(rank) = self.faulty.binary_search(&liar)
            && receiver < self.nodes
        {
            self.messages.set(rank * self.nodes + receiver, field, value);
        }
    }

    /// Sets a field of every faulty node's message.
    pub fn all_tell(&mut self, receiver: usize, field: Field, value: u64) {
        for rank in (0..self.faulty.len()).filter(|_| receiver < self.nodes) {
            self.messages.set(rank * self.nodes + receiver, field, value);
        }
    }

    /// One faulty node sends `receiver` these words, such as a node's [state](States::of). Words that
    /// are missing are zero. Does nothing unless `liar` is faulty.
    pub fn send(&mut self, liar: usize, receiver: usize, message: &[u64]) {
        if let Ok(rank) = self.faulty.binary_search(&liar)
            && receiver < self.nodes
        {
            let words = message.iter().copied().chain(std::iter::repeat(0));
            let sent = self.messages.of_mut(rank * self.nodes + receiver);
            sent.iter_mut().zip(words).for_each(|(sent, word)| *sent = word);
        }
    }

    /// As [`Lies::send`], from every faulty node.
    pub fn all_send(&mut self, receiver: usize, message: &[u64]) {
        (0..self.faulty.len()).for_each(|rank| self.send(self.faulty[rank], receiver, message));
    }

    /// Each faulty node sends everyone its entry of `messages`.
    pub(crate) fn broadcast(&mut self, messages: &States) {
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
