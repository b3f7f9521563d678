//! A graph's edges, laid out so that vector instructions find all predecessors of a set at once.
//!
//! Each vertex has a bit mask of its successors. Here the masks of 64 vertices are cut into bytes,
//! and the bytes from one place lie side by side. So one AND tests eight successors of as many
//! vertices as a register has bytes. It is plain Rust, which the compiler turns into whatever
//! vectors the processor has, and gives the same result on all.

use super::masks::Mask;

/// One byte of each of 64 vertices. Vertex v has byte v / 8 of word v % 8.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Slice([u64; 8]);

const EACH_BYTE: u64 = 0x0101_0101_0101_0101;

pub struct EdgeMatrix<const W: usize> {
    /// By the word of the vertices, the word of their successors, and the byte in that.
    slices: Box<[[[Slice; 8]; W]]>,
}

impl<const W: usize> EdgeMatrix<W> {
    pub fn new() -> Self {
        Self { slices: vec![[[Slice([0; 8]); 8]; W]; W].into() }
    }

    /// Adds or removes the edge from a vertex to each of these.
    #[inline(always)]
    pub fn toggle(&mut self, vertex: usize, successors: &Mask<W>) {
        let (word, shift) = (vertex % 8, vertex % 64 / 8 * 8);
        for (slices, successors) in self.slices[vertex / 64].iter_mut().zip(successors) {
            for (slice, byte) in slices.iter_mut().zip(successors.to_le_bytes()) {
                slice.0[word] ^= u64::from(byte) << shift;
            }
        }
    }

    /// The vertices of `set` that have an edge to one of `set`.
    #[inline(always)]
    pub fn staying_in(&self, set: &Mask<W>) -> Mask<W> {
        let mut staying = [0; W];
        let mut sources = 0;
        while sources < W {
            if W == 1 || set[sources] != 0 {
                let (mut hits, mut targets) = ([0; 8], 0);
                while targets < W {
                    if W == 1 || set[targets] != 0 {
                        add_hits(&mut hits, &self.slices[sources][targets], set[targets]);
                    }
                    targets += 1;
                }
                staying[sources] = nonzero_bytes(&hits) & set[sources];
            }
            sources += 1;
        }
        staying
    }
}

#[inline(always)]
fn add_hits(hits: &mut [u64; 8], slices: &[Slice; 8], targets: u64) {
    let mut byte = 0;
    while byte < 8 {
        let (wanted, mut word) = (u64::from_ne_bytes([(targets >> (8 * byte)) as u8; 8]), 0);
        while word < 8 {
            hits[word] |= slices[byte].0[word] & wanted;
            word += 1;
        }
        byte += 1;
    }
}

/// A bit for each vertex whose byte is not zero.
#[inline(always)]
fn nonzero_bytes(hits: &[u64; 8]) -> u64 {
    const LOW: u64 = 0x7f * EACH_BYTE;
    let (mut bits, mut word) = (0, 0);
    while word < 8 {
        // Adding 0x7f to the low bits carries into the top one unless they are all zero.
        bits |= ((((hits[word] & LOW) + LOW) | hits[word]) & !LOW) >> (7 - word);
        word += 1;
    }
    bits
}
