//! A whole round of a small chain at once, for large campaigns.
//!
//! Stepping node by node gathers the same true states for every receiver. This gathers them once
//! for each layer, adds each receiver's lies, and looks the result up.

use super::adversary::Lies;
use super::states::{CountBits, States};
use crate::circuit::bits;

pub struct Shortcut {
    /// A row for each node and key, node 0's first. A key has node k's code at bit `k * stride`.
    next: Vec<u8>,
    count: CountBits,
}

impl Shortcut {
    /// Larger tables fall out of the processor's cache.
    const MOST_KEY_BITS: usize = 12;

    /// For a chain on nodes `0..nodes`, where `rule(node, codes)` is a layer's next state. `None` if
    /// the table is too large, or a state is longer than a word.
    pub fn new(nodes: usize, count: CountBits, rule: impl Fn(usize, &[u64]) -> u8) -> Option<Self> {
        let key_bits = nodes * count.stride;
        let entry = |index: usize| {
            let code = |node| bits::get(&[index as u64], node * count.stride, count.stride);
            rule(index >> key_bits, &(0..nodes).map(code).collect::<Vec<_>>())
        };
        (key_bits <= Self::MOST_KEY_BITS && count.position(count.bits) <= 64)
            .then(|| Self { next: (0..nodes << key_bits).map(entry).collect(), count })
    }

    pub fn round(&self, states: &mut States, correct: &[usize], lies: &Lies) {
        let (words, faulty, told) = (states.words_mut(), lies.faulty(), lies.words());
        // The same code twice. For the default design all sizes are constants, so its loops unroll.
        match (words.len(), correct.len(), faulty.len(), told.len(), self.count.stride) {
            (4, 3, 1, 4, 2) => self.step(words, correct, faulty, told, 2),
            (.., width) => self.step(words, correct, faulty, told, width),
        }
    }

    #[inline(always)]
    fn step(
        &self,
        words: &mut [u64],
        correct: &[usize],
        faulty: &[usize],
        told: &[u64],
        width: usize,
    ) {
        let (ones, nodes) = (bits::mask(width), words.len());
        // The nodes whose lower layers all show 1, each at the lowest bit of its code in a key.
        let mut stepping = correct.iter().fold(0, |all, node| all | 1 << (node * width));
        for layer in 0..self.count.bits {
            let shift = layer * width;
            let in_key = |word: u64, node: usize| (word >> shift & ones) << (node * width);
            let truth = correct.iter().fold(0, |key, &node| key | in_key(words[node], node));
            for &node in correct {
                if stepping >> (node * width) & 1 == 1 {
                    let mut key = truth;
                    for (rank, &liar) in faulty.iter().enumerate() {
                        key |= in_key(told[rank * nodes + node], liar);
                    }
                    let next = u64::from(self.next[node << (nodes * width) | key as usize]);
                    words[node] = words[node] & !(ones << shift) | next << shift;
                }
            }
            stepping &= truth;
            if stepping == 0 {
                break;
            }
        }
    }
}
