//! A whole round of a small chain at once, for large campaigns.
//!
//! Stepping node by node gathers the same true states for every receiver. This gathers them once
//! for each layer, adds each receiver's lies, and looks the result up.

use super::adversary::Lies;
use super::states::{CountBits, States};
use crate::circuit::bits;

pub struct Shortcut {
    /// Node i's next state is at `i << key_bits | key`. A key has node k's code at bit `k * stride`.
    next: Vec<u8>,
    key_bits: usize,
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
        (key_bits <= Self::MOST_KEY_BITS && count.position(count.bits) <= 64).then(|| Self {
            next: (0..nodes << key_bits).map(entry).collect(),
            key_bits,
            count,
        })
    }

    #[inline]
    pub fn round(&self, states: &mut States, correct: &[usize], lies: &Lies) {
        // Constant widths turn most shifts into immediates.
        match self.count.stride {
            1 => self.round_with::<1>(states, correct, lies),
            2 => self.round_with::<2>(states, correct, lies),
            3 => self.round_with::<3>(states, correct, lies),
            _ => self.round_with::<4>(states, correct, lies),
        }
    }

    #[inline(always)]
    fn round_with<const WIDTH: usize>(&self, states: &mut States, correct: &[usize], lies: &Lies) {
        let (words, told) = (states.words_mut(), lies.words());
        let (ones, nodes) = (bits::mask(WIDTH), words.len());
        // The nodes whose lower layers all show 1, each at the place of its code in a key.
        let mut stepping = u64::MAX;
        for layer in 0..self.count.bits {
            let shift = layer * WIDTH;
            let in_key = |word: u64, node: usize| (word >> shift & ones) << (node * WIDTH);
            let mut truth = 0;
            for &node in correct {
                truth |= in_key(words[node], node);
            }
            for &node in correct {
                if stepping >> (node * WIDTH) & 1 == 1 {
                    let mut key = truth;
                    for (rank, &liar) in lies.faulty().iter().enumerate() {
                        key |= in_key(told[rank * nodes + node], liar);
                    }
                    let next = u64::from(self.next[node << self.key_bits | key as usize]);
                    words[node] = words[node] & !(ones << shift) | next << shift;
                }
            }
            // The constant has a one at the lowest bit of each code.
            stepping &= truth & const { (u64::MAX >> 4) / (u64::MAX >> (64 - WIDTH)) };
            if stepping == 0 {
                break;
            }
        }
    }
}
