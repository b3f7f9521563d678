//! The loop that runs a list of gates, where they cannot become machine code.

use super::functions::KINDS;
use super::list::GateList;
use crate::vectors::{Kernel, Lanes, count_up, load, store};

/// Runs gates on a memory of slots.
pub struct RunGates<'a>(pub &'a GateList, pub &'a mut [u64]);

impl Kernel for RunGates<'_> {
    #[inline(always)]
    unsafe fn run<V: Lanes>(self) {
        unsafe { run_gates::<V>(self.0, self.1) }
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
