//! Numbers with a bit for each run in each of their *planes*, the lowest plane first.
//!
//! # Safety
//!
//! Each unsafe function needs a processor that has the instructions of `V`, and a `part` that is
//! less than the number of times that `V` fits into a row.

use crate::vectors::{Lanes, count_up, load, store};

pub const RUNS: usize = 512;

/// The planes of a cost.
pub const COST_PLANES: usize = 19;

/// The planes of the number of rows that are counted at once.
const COUNT_PLANES: usize = 8;

/// Rows are counted so many at a time.
pub const AT_ONCE: usize = 8;

/// A bit for each run.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct RunBits(pub [u64; RUNS / 64]);

impl RunBits {
    /// The runs whose bits are set.
    pub fn runs(&self) -> impl Iterator<Item = usize> {
        self.0.iter().enumerate().flat_map(|(word, &bits)| {
            let left = std::iter::successors(Some(bits), |left| Some(left & left.wrapping_sub(1)));
            left.take_while(|&left| left != 0)
                .map(move |left| 64 * word + left.trailing_zeros() as usize)
        })
    }

    pub fn has(&self, run: usize) -> bool {
        self.0[run / 64] >> (run % 64) & 1 == 1
    }

    pub fn put(&mut self, run: usize, bit: bool) {
        self.0[run / 64] ^= u64::from(self.has(run) != bit) << (run % 64);
    }

    #[inline(always)]
    pub unsafe fn get<V: Lanes>(&self, part: usize) -> V {
        unsafe { load((&raw const self.0).cast::<u64>().add(part * V::WORDS)) }
    }

    #[inline(always)]
    pub unsafe fn set<V: Lanes>(&mut self, part: usize, bits: V) {
        unsafe { store((&raw mut self.0).cast::<u64>().add(part * V::WORDS), bits) }
    }
}

pub type Costs = [RunBits; COST_PLANES];

#[inline(always)]
pub unsafe fn loaded<V: Lanes>(costs: &Costs, part: usize) -> [V; COST_PLANES] {
    unsafe {
        let mut planes = [V::splat(0); COST_PLANES];
        count_up!(plane < COST_PLANES, { planes[plane] = costs[plane].get(part) });
        planes
    }
}

/// A number for each run, as so many planes. Larger ones become the largest that fits.
pub fn planes<const N: usize>(numbers: &[f32; RUNS]) -> [RunBits; N] {
    const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
    // Multiplying by this gathers the lowest bits of eight bytes in the highest one.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let whole = numbers.map(|number| (number + 0.5).min(((1 << N) - 1) as f32) as u16);
    let bytes = [whole.map(|it| it as u8), whole.map(|it| (it >> 8) as u8)];
    std::array::from_fn(|plane| {
        let mut row = RunBits::default();
        for (group, eight) in bytes[plane / 8].as_chunks::<8>().0.iter().enumerate() {
            let bits = u64::from_le_bytes(*eight) >> (plane % 8) & EACH_BYTE;
            row.0[group / 8] |= bits.wrapping_mul(GATHER) >> 56 << (group % 8 * 8);
        }
        row
    })
}

#[inline(always)]
pub unsafe fn not<V: Lanes>(bits: V) -> V {
    unsafe { bits.xor(V::splat(u64::MAX)) }
}

/// Adds two bits to a third, and gives the carry.
#[inline(always)]
unsafe fn carry<V: Lanes>(sum: &mut V, a: V, b: V) -> V {
    unsafe {
        let carry = V::ternary::<0xe8>(*sum, a, b);
        *sum = V::ternary::<0x96>(*sum, a, b);
        carry
    }
}

/// In each run, how many of fewer than 256 rows are set. They come in whole groups of [`AT_ONCE`].
/// A row counts only where the one beside it in `filter` is set too.
#[inline(always)]
pub unsafe fn count<V: Lanes>(
    rows: &[RunBits],
    filter: &[RunBits],
    part: usize,
) -> [V; COUNT_PLANES] {
    unsafe {
        let mut sum = [V::splat(0); COUNT_PLANES];
        count_up!(group < rows.len() / AT_ONCE, {
            let first = AT_ONCE * group;
            macro_rules! pair {
                ($at:literal) => {
                    carry(
                        &mut sum[0],
                        rows[first + $at].get::<V>(part).and(filter[first + $at].get(part)),
                        rows[first + $at + 1].get::<V>(part).and(filter[first + $at + 1].get(part)),
                    )
                };
            }
            let twos = [pair!(0), pair!(2), pair!(4), pair!(6)];
            let fours =
                [carry(&mut sum[1], twos[0], twos[1]), carry(&mut sum[1], twos[2], twos[3])];
            let mut carried = carry(&mut sum[2], fours[0], fours[1]);
            count_up!(plane < COUNT_PLANES - 3, {
                carried = carry(&mut sum[3 + plane], carried, V::splat(0));
            });
        });
        sum
    }
}

/// Adds a number times 2^`shift`, in the runs of `filter`.
#[inline(always)]
pub unsafe fn add<V: Lanes>(sum: &mut [V; COST_PLANES], number: &[V], shift: usize, filter: V) {
    unsafe {
        let mut carried = V::splat(0);
        count_up!(plane < COST_PLANES - shift, {
            let bit = if plane < number.len() { number[plane].and(filter) } else { V::splat(0) };
            carried = carry(&mut sum[shift + plane], bit, carried);
        });
    }
}

/// The runs in which the first number is the greater.
#[inline(always)]
pub unsafe fn exceeds<V: Lanes>(first: &[V; COST_PLANES], second: &[V; COST_PLANES]) -> V {
    unsafe {
        let mut is_greater = V::splat(0);
        count_up!(plane < COST_PLANES, {
            is_greater = V::ternary::<0xe8>(first[plane], not(second[plane]), is_greater);
        });
        is_greater
    }
}
