//! The random numbers of each run, exactly as the other engines draw them.
//!
//! A *draw* is one 64-bit number of [`Random`](crate::counters::Random) in every run. Each of its
//! bits gets a slot, up to the highest that some gate reads.

use rand::RngCore;
use rand::rand_core::impls::fill_bytes_via_next;

use crate::circuit::bits;

/// One run's generator, xoshiro256++. The crate's own does not show its state.
#[derive(Clone, Copy)]
pub struct RunGenerator(pub [u64; 4]);

impl RunGenerator {
    /// Spreads a seed with SplitMix64.
    #[inline]
    pub fn new(mut seed: u64) -> Self {
        let mut next = || {
            seed = seed.wrapping_add(0x9e37_79b9_7f4a_7c15);
            let mixed = (seed ^ seed >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
            let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
            mixed ^ mixed >> 31
        };
        Self([next(), next(), next(), next()])
    }
}

impl RngCore for RunGenerator {
    #[inline]
    fn next_u64(&mut self) -> u64 {
        let [a, b, c, d] = self.0;
        self.0 = [a ^ d ^ b, b ^ c ^ a, c ^ a ^ b << 17, (d ^ b).rotate_left(45)];
        a.wrapping_add(d).rotate_left(23).wrapping_add(a)
    }

    #[inline]
    fn next_u32(&mut self) -> u32 {
        (self.next_u64() >> 32) as u32
    }

    fn fill_bytes(&mut self, bytes: &mut [u8]) {
        fill_bytes_via_next(self, bytes);
    }
}

/// How `States::randomise` spends its draws on some vectors of equal length.
#[derive(Clone, Copy)]
pub struct NoiseLayout {
    /// From the first bit of one vector to that of the next.
    stride: usize,
    pub draws: usize,
}

impl NoiseLayout {
    pub fn new(vectors: usize, bits_each: usize) -> Self {
        let stride = if bits_each <= 16 { 16 } else { 64 * bits::words_for(bits_each) };
        Self { stride, draws: bits::words_for(vectors * stride) }
    }

    /// Among the bits of all draws.
    pub fn position(self, vector: usize, bit: usize) -> usize {
        vector * self.stride + bit
    }
}

/// Some draws in a row, and where their bits go.
pub struct DrawPlan {
    /// For each draw, how many of its lowest bits are wanted.
    pub wanted: Vec<usize>,
    /// The wanted bits take the slots from this one on.
    pub first_slot: usize,
}

impl DrawPlan {
    pub fn end_slot(&self) -> usize {
        self.first_slot + self.wanted.iter().sum::<usize>()
    }
}
