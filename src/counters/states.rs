//! The flip-flops of all nodes, packed as they are in the circuit.

use rand::RngCore;

use crate::circuit::bits;
pub use crate::random::Random;

/// The flip-flops of all nodes: one vector of bits for each, in words with the lowest bits first.
///
/// A node or a field past the end panics, as an index does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct States {
    bits_each: usize,
    words_each: usize,
    words: Box<[u64]>,
}

impl States {
    pub(crate) fn zeros(nodes: usize, bits_each: usize) -> Self {
        let words_each = bits::words_for(bits_each);
        Self { bits_each, words_each, words: vec![0; nodes * words_each].into() }
    }

    /// A node's state.
    #[inline(always)]
    pub fn of(&self, node: usize) -> &[u64] {
        &self.words[node * self.words_each..][..self.words_each]
    }

    /// A node's state, to change it.
    #[inline(always)]
    pub fn of_mut(&mut self, node: usize) -> &mut [u64] {
        &mut self.words[node * self.words_each..][..self.words_each]
    }

    /// Each node's state, if it fits a word. Large campaigns spend their time in code for this case.
    #[inline(always)]
    pub(crate) fn single_words(&self) -> Option<&[u64]> {
        (self.words_each == 1).then_some(&*self.words)
    }

    /// A field of a node's state.
    #[inline(always)]
    pub fn get(&self, node: usize, field: Field) -> u64 {
        bits::get(&self.words, 64 * node * self.words_each + field.offset, field.width)
    }

    /// Sets a field of a node's state to the low bits of `value`.
    #[inline(always)]
    pub fn set(&mut self, node: usize, field: Field, value: u64) {
        field.set(self.of_mut(node), value);
    }

    /// Overwrites a node's bits with those of `source` in `other`.
    #[inline(always)]
    pub(crate) fn copy(&mut self, node: usize, other: &States, source: usize) {
        // Most states are one word, for which a call to `memcpy` is the larger part of a round.
        match self.words_each {
            1 => self.words[node] = other.words[source],
            _ => self.of_mut(node).copy_from_slice(other.of(source)),
        }
    }

    #[inline(always)]
    pub(crate) fn randomise(&mut self, random: &mut Random) {
        if self.bits_each > 16 {
            return self.words.iter_mut().for_each(|word| *word = random.next_u64());
        }
        // One draw is enough for four short vectors.
        let mut draw = 0;
        for (position, word) in self.words.iter_mut().enumerate() {
            draw = if position % 4 == 0 { random.next_u64() } else { draw >> 16 };
            *word = draw;
        }
    }
}

/// Up to 64 neighbouring bits of a node's state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    pub(crate) offset: usize,
    pub(crate) width: usize,
}

impl Field {
    /// `width` bits, from bit `offset` up.
    ///
    /// # Panics
    ///
    /// Unless `width` is 1 to 64.
    pub const fn new(offset: usize, width: usize) -> Self {
        assert!(1 <= width && width <= 64, "a field has 1 to 64 bits");
        Self { offset, width }
    }

    /// The one bit at `offset`.
    #[inline(always)]
    pub fn bit(offset: usize) -> Self {
        Self { offset, width: 1 }
    }

    /// Reads the field from a state.
    #[inline(always)]
    pub fn get(self, state: &[u64]) -> u64 {
        bits::get(state, self.offset, self.width)
    }

    /// Sets the field of a state to the low bits of `value`.
    #[inline(always)]
    pub fn set(self, state: &mut [u64], value: u64) {
        bits::set(state, self.offset, self.width, value);
    }
}

/// Where a state holds a count.
// Bit k is the lowest of the `stride` bits at `offset + k * stride`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CountBits {
    pub(crate) offset: usize,
    pub(crate) stride: usize,
    pub(crate) bits: usize,
}

impl CountBits {
    /// A count that fills a field.
    pub fn packed(field: Field) -> Self {
        Self { offset: field.offset, stride: 1, bits: field.width }
    }

    #[inline(always)]
    pub(crate) fn position(self, bit: usize) -> usize {
        self.offset + bit * self.stride
    }

    /// The count as fields, lowest first.
    pub(crate) fn pieces(self) -> Vec<Field> {
        match self.stride {
            1 => vec![Field::new(self.offset, self.bits)],
            _ => (0..self.bits).map(|bit| Field::bit(self.position(bit))).collect(),
        }
    }

    /// The count in a state.
    #[inline(always)]
    pub fn get(self, state: &[u64]) -> u64 {
        match self.stride {
            2 if self.bits <= 32 => even_bits(bits::get(state, self.offset, 2 * self.bits)),
            1 => bits::get(state, self.offset, self.bits),
            _ => self.get_bit_by_bit(state),
        }
    }

    #[cold]
    fn get_bit_by_bit(self, state: &[u64]) -> u64 {
        (0..self.bits).map(|bit| bits::get(state, self.position(bit), 1) << bit).sum()
    }

    /// Writes a count into a state.
    pub fn set(self, state: &mut [u64], count: u64) {
        (0..self.bits).for_each(|bit| bits::set(state, self.position(bit), 1, count >> bit));
    }
}

/// Gathers bits 0, 2, 4, … by closing gaps of doubling size.
#[inline(always)]
fn even_bits(word: u64) -> u64 {
    let word = word & 0x5555_5555_5555_5555;
    let word = (word | word >> 1) & 0x3333_3333_3333_3333;
    let word = (word | word >> 2) & 0x0f0f_0f0f_0f0f_0f0f;
    let word = (word | word >> 4) & 0x00ff_00ff_00ff_00ff;
    let word = (word | word >> 8) & 0x0000_ffff_0000_ffff;
    (word | word >> 16) & 0xffff_ffff
}
