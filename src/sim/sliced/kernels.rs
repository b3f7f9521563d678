//! The two loops in which a campaign spends its time.
//!
//! The dev profile unrolls nothing, so short loops are written out.

use super::functions::KINDS;
use super::noise::DrawPlan;
use super::program::GateList;
use crate::vectors::{Kernel, Lanes, count_up, load, store};

/// A word has a bit for each of 64 runs. Row r has the generators of the runs at bit r.
pub const ROWS: usize = 64;

/// Draws are made in portions of this many, which stay in the processor's first cache.
const DRAWS_AT_ONCE: usize = 8;

/// Runs gates on a memory of slots.
pub struct RunGates<'a>(pub &'a GateList, pub &'a mut [u64]);

impl Kernel for RunGates<'_> {
    #[inline(always)]
    unsafe fn run<V: Lanes>(self) {
        unsafe { run_gates::<V>(self.0, self.1) }
    }
}

/// Makes a plan's draws from some generators, into a memory of slots.
pub struct MakeDraws<'a>(pub &'a DrawPlan, pub &'a mut [u64], pub &'a mut [u64]);

impl Kernel for MakeDraws<'_> {
    #[inline(always)]
    unsafe fn run<V: Lanes>(self) {
        unsafe { draw::<V>(self.0, self.1, self.2) }
    }
}

/// # Safety
///
/// The processor must have the instructions of `V`.
#[inline(always)]
unsafe fn run_gates<V: Lanes>(list: &GateList, memory: &mut [u64]) {
    assert!(list.last_word() + V::WORDS <= memory.len());
    let (memory, groups, mut rest) = (memory.as_mut_ptr(), list.groups(), list.gates());
    count_up!(position < groups.len(), {
        let (kind, size) = groups[position];
        let group;
        (group, rest) = rest.split_at(size);
        macro_rules! by_kind {
            ($($kind:literal)*) => {
                match kind {
                    // SAFETY: the assertion covers every word that a gate names.
                    $($kind => unsafe { run_group::<V, { KINDS[$kind] as i32 }>(group, memory) },)*
                    _ => unreachable!("there are no more kinds"),
                }
            };
        }
        by_kind!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34 35 36 37 38 39);
    });
}

#[inline(always)]
unsafe fn run_group<V: Lanes, const TABLE: i32>(mut group: &[[u64; 2]], memory: *mut u64) {
    while let &[[first, second], ref rest @ ..] = group {
        let (a, b, c, result) = (first >> 32, first as u32, second >> 32, second as u32);
        group = rest;
        unsafe {
            let (a, b, c) =
                (memory.add(a as usize), memory.add(b as usize), memory.add(c as usize));
            store(memory.add(result as usize), V::ternary::<TABLE>(load(a), load(b), load(c)));
        }
    }
}

/// Makes the draws of a plan. `generators` has four vectors for each row.
///
/// A draw comes out with a word for each run, and is wanted with a word for each bit. That is the
/// transpose of a 64 by 64 matrix: first of its 8 by 8 blocks, and then inside each wanted block.
///
/// # Safety
///
/// The processor must have the instructions of `V`.
#[inline(always)]
unsafe fn draw<V: Lanes>(plan: &DrawPlan, generators: &mut [u64], memory: &mut [u64]) {
    let end_slot = plan.end_slot();
    assert!(generators.len() == 4 * ROWS * V::WORDS && end_slot * V::WORDS <= memory.len());
    let (generators, memory) = (generators.as_mut_ptr(), memory.as_mut_ptr());
    let (all_wanted, portions) = (&plan.wanted[..], plan.wanted.len().div_ceil(DRAWS_AT_ONCE));
    let mut drawn = std::mem::MaybeUninit::<[[V; 8]; DRAWS_AT_ONCE]>::uninit();
    let drawn = drawn.as_mut_ptr().cast::<u64>();
    // SAFETY: rows are below `ROWS` and slots below `end_slot`. `drawn` is filled before it is read.
    unsafe {
        count_up!(low < 8, {
            let mut slot = plan.first_slot + low;
            count_up!(portion < portions, {
                let first = portion * DRAWS_AT_ONCE;
                let left = all_wanted.len() - first;
                let draws = if left < DRAWS_AT_ONCE { left } else { DRAWS_AT_ONCE };
                count_up!(high < 8, {
                    let generator = generators.add(4 * (8 * low + high) * V::WORDS);
                    advance::<V>(generator, draws, drawn.add(high * V::WORDS));
                });
                count_up!(draw < draws, {
                    let wanted = all_wanted[first + draw];
                    if wanted == 0 {
                        continue;
                    }
                    let words = load(drawn.add(8 * draw * V::WORDS));
                    // The tail of a message. For one byte the compiler drops most of the transpose.
                    if wanted == 1 {
                        store(memory.add(slot * V::WORDS), transposed::<V>(words, 8)[0]);
                        slot += 8;
                        continue;
                    }
                    let bytes = transposed::<V>(words, 8);
                    macro_rules! keep {
                        ($($byte:literal)*) => {$(
                            if wanted >> $byte & 1 == 1 {
                                store(memory.add(slot * V::WORDS), bytes[$byte]);
                                slot += 8;
                            }
                        )*};
                    }
                    keep!(0 1 2 3 4 5 6 7);
                });
            });
        });
        count_up!(block < (end_slot - plan.first_slot) / 8, {
            let block = memory.add((plan.first_slot + 8 * block) * V::WORDS);
            store(block, transposed::<V>(load(block), 1));
        });
    }
}

/// Where row r keeps its generators. Rows that are drawn together lie together.
#[inline]
pub fn generator_of(row: usize) -> usize {
    4 * (8 * (row % 8) + row / 8)
}

/// Steps one vector of generators, and writes each number eight vectors after the one before.
#[inline(always)]
unsafe fn advance<V: Lanes>(generator: *mut u64, draws: usize, drawn: *mut u64) {
    unsafe {
        let [mut a, mut b, mut c, mut d] = load::<[V; 4]>(generator);
        count_up!(draw < draws, {
            store(drawn.add(8 * draw * V::WORDS), a.add(d).rotate(23).add(a));
            let mixed = d.xor(b);
            (a, b, c, d) = (
                a.xor(mixed),
                V::ternary::<0x96>(a, b, c),
                V::ternary::<0x96>(a, b.left(17), c),
                mixed.rotate(45),
            );
        });
        store(generator, [a, b, c, d]);
    }
}

/// Transposes 8 by 8 matrices whose entries have `unit` bits.
#[inline(always)]
unsafe fn transposed<V: Lanes>(mut rows: [V; 8], unit: u64) -> [V; 8] {
    macro_rules! exchange {
        ($distance:literal: $($upper:literal)*) => {$(unsafe {
            let bits = $distance * unit;
            let low_halves = V::splat(u64::MAX / ((1 << bits) + 1));
            let (upper, lower) = (rows[$upper], rows[$upper + $distance]);
            // Only AVX-512 chooses between two vectors in one instruction.
            (rows[$upper], rows[$upper + $distance]) = if V::WORDS == 8 {
                let upper_now = V::ternary::<0xca>(low_halves, upper, lower.left(bits));
                (upper_now, V::ternary::<0xca>(low_halves, upper.right(bits), lower))
            } else {
                let change = V::ternary::<0x28>(upper.right(bits), lower, low_halves);
                (upper.xor(change.left(bits)), lower.xor(change))
            };
        })*};
    }
    exchange!(4: 0 1 2 3);
    exchange!(2: 0 1 4 5);
    exchange!(1: 0 2 4 6);
    rows
}
