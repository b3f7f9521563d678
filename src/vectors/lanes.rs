//! Vectors of 64-bit words, for three kinds of processor.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

/// With `read_unaligned` and its like, the dev profile would check each access in a call.
#[repr(C, packed)]
struct Unaligned<T>(T);

/// # Safety
///
/// The address must have the words of a `T`, which is one or more vectors.
#[inline(always)]
pub unsafe fn load<T: Copy>(from: *const u64) -> T {
    unsafe { (*from.cast::<Unaligned<T>>()).0 }
}

/// # Safety
///
/// As [`load`].
#[inline(always)]
pub unsafe fn store<T: Copy>(to: *mut u64, value: T) {
    unsafe { (*to.cast::<Unaligned<T>>()).0 = value }
}

/// # Safety
///
/// Every method needs a processor that has the type's instructions.
pub trait Lanes: Copy {
    const WORDS: usize;

    unsafe fn splat(word: u64) -> Self;
    unsafe fn and(self, other: Self) -> Self;
    unsafe fn or(self, other: Self) -> Self;
    unsafe fn xor(self, other: Self) -> Self;

    /// `a | b & c`.
    #[inline(always)]
    unsafe fn or_and(a: Self, b: Self, c: Self) -> Self {
        unsafe { a.or(b.and(c)) }
    }

    /// One bit of a sum, which also moves its carry on.
    #[inline(always)]
    unsafe fn full_add(a: Self, b: Self, carry: &mut Self) -> Self {
        unsafe {
            let (half, carried) = (a.xor(b), *carry);
            *carry = Self::or_and(a.and(b), half, carried);
            half.xor(carried)
        }
    }

    /// The function with this truth table, which must give 0 for three zeros. As a sum of
    /// products modulo 2, most of it falls away for each table.
    #[inline(always)]
    unsafe fn ternary<const TABLE: i32>(a: Self, b: Self, c: Self) -> Self {
        let (without_a, change) = (TABLE & 15, (TABLE ^ TABLE >> 4) & 15);
        unsafe { binary(without_a, b, c).xor(a.and(binary(change, b, c))) }
    }
}

#[inline(always)]
unsafe fn binary<V: Lanes>(table: i32, b: V, c: V) -> V {
    unsafe {
        let without_b = term::<V>(table, 0b0001).xor(c.and(term(table, 0b0011)));
        without_b.xor(b.and(term::<V>(table, 0b0101).xor(c.and(term(table, 0b1111)))))
    }
}

/// All ones if an odd number of these rows are set.
#[inline(always)]
unsafe fn term<V: Lanes>(table: i32, rows: i32) -> V {
    unsafe { V::splat(u64::from((table & rows).count_ones() & 1).wrapping_neg()) }
}

/// Implements [`Lanes`] from an expression for each operation.
macro_rules! lanes {
    ($type:ty, $words:literal, $(fn $name:ident$(<$table:ident>)?($($argument:tt)*) $body:block)*) => {
        impl Lanes for $type {
            const WORDS: usize = $words;
            $(
                #[inline(always)]
                #[allow(unused_unsafe)]
                unsafe fn $name$(<const $table: i32>)?($($argument)*) -> Self {
                    unsafe { $body }
                }
            )*
        }
    };
}

/// Four words, written out since the dev profile unrolls no loops.
#[rustfmt::skip]
macro_rules! each_word {
    ($at:ident => $word:expr) => {
        [{ let $at = 0; $word }, { let $at = 1; $word }, { let $at = 2; $word }, { let $at = 3; $word }]
    };
}

lanes! { [u64; 4], 4,
    fn splat(word: u64) { [word; 4] }
    fn and(self, other: Self) { each_word!(at => self[at] & other[at]) }
    fn or(self, other: Self) { each_word!(at => self[at] | other[at]) }
    fn xor(self, other: Self) { each_word!(at => self[at] ^ other[at]) }
}

// The intrinsics for `splat` are calls in the dev profile.
#[cfg(target_arch = "x86_64")]
lanes! { __m256i, 4,
    fn splat(word: u64) { std::mem::transmute::<[u64; 4], Self>([word; 4]) }
    fn and(self, other: Self) { _mm256_and_si256(self, other) }
    fn or(self, other: Self) { _mm256_or_si256(self, other) }
    fn xor(self, other: Self) { _mm256_xor_si256(self, other) }
}

#[cfg(target_arch = "x86_64")]
lanes! { __m512i, 8,
    fn splat(word: u64) { std::mem::transmute::<[u64; 8], Self>([word; 8]) }
    fn and(self, other: Self) { _mm512_and_si512(self, other) }
    fn or(self, other: Self) { _mm512_or_si512(self, other) }
    fn xor(self, other: Self) { _mm512_xor_si512(self, other) }
    fn or_and(a: Self, b: Self, c: Self) { Self::ternary::<0xf8>(a, b, c) }
    fn full_add(a: Self, b: Self, carry: &mut Self) {
        let sum = Self::ternary::<0x96>(a, b, *carry);
        *carry = Self::ternary::<0xe8>(a, b, *carry);
        sum
    }
    fn ternary<TABLE>(a: Self, b: Self, c: Self) { _mm512_ternarylogic_epi64::<TABLE>(a, b, c) }
}
