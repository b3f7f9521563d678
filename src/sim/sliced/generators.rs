//! The generators of all runs, bit-sliced as the gates are.
//!
//! xoshiro256++ steps its words a, b, c and d by shifts and XOR, and gives `(a + d) <<< 23 + a`. With a slot
//! for each bit, a shift costs nothing and the number comes out as the gates need it. Only a and b are
//! kept, since d is `(a ^ earlier a) <<< 45` and c is `a ^ b ^ next b`. That halves the stores.

use super::noise::{DrawPlan, RunGenerator};
use crate::vectors::{Kernel, Lanes, count_up, load, store};

const BITS: usize = 64;
const SHIFT_OF_B: usize = 17;
const TURN_OF_D: usize = 45;
const TURN_OF_SUM: usize = 23;

/// a and b each have a ring of so many words: two that are known, and room for the next.
const RING: usize = 3;

/// The slots that generators take.
pub const GENERATOR_SLOTS: usize = 2 * RING * BITS;

pub struct SlicedGenerators<'m> {
    slots: &'m mut [u64],
    /// Where in their rings the earlier a and the present b are.
    turn: usize,
}

/// Makes a plan's draws, into a memory of slots.
pub struct MakeDraws<'a, 'm>(pub &'a DrawPlan, pub &'a mut SlicedGenerators<'m>, pub &'a mut [u64]);

impl<'m> SlicedGenerators<'m> {
    pub fn new(slots: &'m mut [u64]) -> Self {
        Self { slots, turn: 0 }
    }

    /// Takes over the generators of the 64 runs in one word of each slot.
    pub fn set_word(&mut self, word: usize, runs: &[RunGenerator; 64]) {
        let mut numbers = [[0; BITS]; 4];
        for (run, &RunGenerator([a, b, c, d])) in runs.iter().enumerate() {
            (numbers[0][run], numbers[1][run]) = (a ^ d.rotate_right(TURN_OF_D as u32), a);
            (numbers[2][run], numbers[3][run]) = (b, a ^ b ^ c);
        }
        let width = self.slots.len() / GENERATOR_SLOTS;
        for (position, number) in numbers.iter_mut().enumerate() {
            transpose(number);
            let first = BITS * (position / 2 * RING + (self.turn + position % 2) % RING);
            for (bit, &runs) in number.iter().enumerate() {
                self.slots[(first + bit) * width + word] = runs;
            }
        }
    }
}

/// Exchanges the rows and columns of a square of bits, by halves, quarters and so on.
fn transpose(rows: &mut [u64; 64]) {
    for size in [32, 16, 8, 4, 2, 1] {
        let low_halves = u64::MAX / ((1 << size) + 1);
        for block in rows.chunks_exact_mut(2 * size) {
            let (upper, lower) = block.split_at_mut(size);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let change = (*upper >> size ^ *lower) & low_halves;
                (*upper, *lower) = (*upper ^ change << size, *lower ^ change);
            }
        }
    }
}

impl Kernel for MakeDraws<'_, '_> {
    #[inline(always)]
    unsafe fn run<V: Lanes>(self) {
        let Self(plan, generators, memory) = self;
        assert!(generators.slots.len() == GENERATOR_SLOTS * V::WORDS);
        let (rings, mut slot) = (generators.slots.as_mut_ptr(), plan.first_slot);
        count_up!(position < plan.wanted.len(), {
            let (wanted, turn) = (plan.wanted[position], generators.turn);
            let drawn = &mut memory[slot * V::WORDS..][..wanted * V::WORDS];
            // SAFETY: the assertion covers the rings, and `drawn` has the wanted slots.
            unsafe { draw::<V>(rings, turn, wanted, drawn.as_mut_ptr()) }
            (generators.turn, slot) = ((turn + 1) % RING, slot + wanted);
        });
    }
}

/// Steps the generators, and writes the `wanted` lowest bits of their numbers.
#[inline(always)]
unsafe fn draw<V: Lanes>(rings: *mut u64, turn: usize, wanted: usize, drawn: *mut u64) {
    unsafe {
        macro_rules! word {
            ($ring:literal, $later:literal) => {
                rings.add(($ring * RING + (turn + $later) % RING) * BITS * V::WORDS)
            };
        }
        macro_rules! at {
            ($word:ident[$bit:expr]) => {
                $word.add($bit % BITS * V::WORDS)
            };
        }
        let (earlier_a, a, next_a) = (word!(0, 0), word!(0, 1), word!(0, 2));
        let (b, b_after_next) = (word!(1, 0), word!(1, 2));
        let (mut inner_carry, mut outer_carry) = (V::splat(0), V::splat(0));
        each_bit!(bit, {
            let turned = bit + BITS - TURN_OF_D;
            let d_bit = load::<V>(at!(a[turned])).xor(load(at!(earlier_a[turned])));
            let (a_bit, b_bit): (V, V) = (load(at!(a[bit])), load(at!(b[bit])));
            let next_a_bit = V::ternary::<0x96>(a_bit, d_bit, b_bit);
            store(at!(next_a[bit]), next_a_bit);
            let shifted =
                if bit < SHIFT_OF_B { V::splat(0) } else { load(at!(b[bit + BITS - SHIFT_OF_B])) };
            store(at!(b_after_next[bit]), V::ternary::<0x96>(next_a_bit, b_bit, shifted));

            let (mut sum, place) =
                (V::full_add(a_bit, d_bit, &mut inner_carry), (bit + TURN_OF_SUM) % BITS);
            if place < wanted {
                // The lowest bits of the number come last, and can have their a at once.
                if place < TURN_OF_SUM {
                    sum = V::full_add(sum, load(at!(a[place])), &mut outer_carry);
                }
                store(at!(drawn[place]), sum);
            }
        });
        count_up!(higher < wanted.saturating_sub(TURN_OF_SUM), {
            let place = TURN_OF_SUM + higher;
            let sum = V::full_add(load(at!(drawn[place])), load(at!(a[place])), &mut outer_carry);
            store(at!(drawn[place]), sum);
        });
    }
}

/// A loop over the bits of a word, written out so that each index is a constant in any profile.
macro_rules! each_bit {
    ($bit:ident, $body:block) => {
        each_bit!($bit, $body, 0 8 16 24 32 40 48 56)
    };
    ($bit:ident, $body:block, $($first:literal)*) => {
        $(each_bit!($bit = $first, $body, 0 1 2 3 4 5 6 7);)*
    };
    ($bit:ident = $first:literal, $body:block, $($later:literal)*) => {
        $({ let $bit: usize = $first + $later; $body })*
    };
}
use each_bit;
