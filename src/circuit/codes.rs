//! How flip-flops hold a table's states.
//!
//! A state is stored as its binary code. When s is not a power of two, a spare code stands for the
//! state that it becomes without its top bit. Every reader, the node itself included, takes it so,
//! and a spare code is then just another name for a state that the verifier has covered.

use super::bits;
use crate::table::Table;

pub fn code_bits(states: usize) -> usize {
    bits::width_of(states as u64 - 1)
}

pub fn state_of(table: &Table, code: u64) -> u8 {
    let spare = code >= table.states() as u64;
    (if spare { code ^ 1 << (code_bits(table.states()) - 1) } else { code }) as u8
}
