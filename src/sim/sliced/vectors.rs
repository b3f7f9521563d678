//! The choice of vector instructions, at run time.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::{__m256i, __m512i};
use std::fmt;

use itertools::Itertools;

use super::kernels::{draw, run_gates};
use super::lanes::Lanes;
use super::noise::DrawPlan;
use super::program::GateList;
use crate::{Error, Result};

/// Asks for narrower vectors than the processor has, to compare them.
const VARIABLE: &str = "BYZCOUNT_VECTORS";

/// The kernels for a kind of vector that this processor has.
#[derive(Clone, Copy)]
pub struct Vectors {
    name: &'static str,
    words: usize,
    run_gates: unsafe fn(&GateList, &mut [u64]),
    draw: unsafe fn(&DrawPlan, &mut [u64], &mut [u64]),
}

macro_rules! vectors {
    ($name:literal, $lanes:ty $(, $feature:literal)?) => {{
        $(#[target_feature(enable = $feature)])?
        unsafe fn gates(list: &GateList, memory: &mut [u64]) {
            unsafe { run_gates::<$lanes>(list, memory) }
        }
        $(#[target_feature(enable = $feature)])?
        unsafe fn draws(plan: &DrawPlan, generators: &mut [u64], memory: &mut [u64]) {
            unsafe { draw::<$lanes>(plan, generators, memory) }
        }
        Vectors { name: $name, words: <$lanes>::WORDS, run_gates: gates, draw: draws }
    }};
}

impl Vectors {
    /// The widest first.
    pub fn available() -> Vec<Self> {
        let mut available = Vec::new();
        #[cfg(target_arch = "x86_64")]
        available.extend(
            is_x86_feature_detected!("avx512f").then_some(vectors!("avx512", __m512i, "avx512f")),
        );
        #[cfg(target_arch = "x86_64")]
        available
            .extend(is_x86_feature_detected!("avx2").then_some(vectors!("avx2", __m256i, "avx2")));
        available.push(vectors!("portable", [u64; 4]));
        available
    }

    pub fn chosen() -> Result<Self> {
        let available = Self::available();
        let Some(wanted) = std::env::var_os(VARIABLE).filter(|name| !name.is_empty()) else {
            return Ok(available[0]);
        };
        available.iter().copied().find(|vectors| wanted == vectors.name).ok_or_else(|| {
            let names = available.iter().map(|vectors| vectors.name).join(", ");
            Error::input(format!("{VARIABLE} is {wanted:?}, and this processor has {names}"))
        })
    }

    /// The words of one vector.
    pub(super) fn words(&self) -> usize {
        self.words
    }

    /// The runs in one vector.
    pub fn lanes(&self) -> usize {
        64 * self.words
    }

    pub(super) fn run_gates(&self, list: &GateList, memory: &mut [u64]) {
        // SAFETY: only `available` makes a `Vectors`, and it has asked the processor.
        unsafe { (self.run_gates)(list, memory) }
    }

    pub(super) fn draw(&self, plan: &DrawPlan, generators: &mut [u64], memory: &mut [u64]) {
        // SAFETY: as above.
        unsafe { (self.draw)(plan, generators, memory) }
    }
}

impl fmt::Display for Vectors {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}, {} runs at once", self.name, self.lanes())
    }
}
