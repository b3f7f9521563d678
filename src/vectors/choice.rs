//! The choice of vector instructions, at run time.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::{__m256i, __m512i};
use std::fmt;

use itertools::Itertools;

use super::lanes::Lanes;
use crate::{Error, Result};

/// Asks for narrower vectors than the processor has, to compare them.
const VARIABLE: &str = "BYZCOUNT_VECTORS";

/// Work that is written once for every kind of vector.
pub trait Kernel {
    /// Has to be inlined, with all that it calls.
    ///
    /// # Safety
    ///
    /// The processor must have the instructions of `V`.
    unsafe fn run<V: Lanes>(self);
}

/// A kind of vector that this processor has.
#[derive(Clone, Copy)]
pub struct Vectors(VectorKind);

#[derive(Clone, Copy)]
enum VectorKind {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    Portable,
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f")]
unsafe fn with_avx512(kernel: impl Kernel) {
    unsafe { kernel.run::<__m512i>() }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
unsafe fn with_avx2(kernel: impl Kernel) {
    unsafe { kernel.run::<__m256i>() }
}

impl Vectors {
    /// The widest first.
    pub fn available() -> Vec<Self> {
        let kinds = [
            #[cfg(target_arch = "x86_64")]
            is_x86_feature_detected!("avx512f").then_some(VectorKind::Avx512),
            #[cfg(target_arch = "x86_64")]
            is_x86_feature_detected!("avx2").then_some(VectorKind::Avx2),
            Some(VectorKind::Portable),
        ];
        kinds.into_iter().flatten().map(Self).collect()
    }

    pub fn chosen() -> Result<Self> {
        let available = Self::available();
        let Some(wanted) = std::env::var_os(VARIABLE).filter(|name| !name.is_empty()) else {
            return Ok(available[0]);
        };
        available.iter().copied().find(|vectors| wanted == vectors.name()).ok_or_else(|| {
            let names = available.iter().map(Self::name).join(", ");
            Error::input(format!("{VARIABLE} is {wanted:?}, and this processor has {names}"))
        })
    }

    fn name(&self) -> &'static str {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            VectorKind::Avx512 => "avx512",
            #[cfg(target_arch = "x86_64")]
            VectorKind::Avx2 => "avx2",
            VectorKind::Portable => "portable",
        }
    }

    pub fn is_avx512(&self) -> bool {
        self.name() == "avx512"
    }

    pub fn is_avx2(&self) -> bool {
        self.name() == "avx2"
    }

    /// The words of one vector.
    pub fn words(&self) -> usize {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            VectorKind::Avx512 => __m512i::WORDS,
            _ => <[u64; 4]>::WORDS,
        }
    }

    /// The runs in one vector.
    pub fn lanes(&self) -> usize {
        64 * self.words()
    }

    pub fn run(&self, kernel: impl Kernel) {
        // SAFETY: only `available` makes a `Vectors`, and it has asked the processor.
        unsafe {
            match self.0 {
                #[cfg(target_arch = "x86_64")]
                VectorKind::Avx512 => with_avx512(kernel),
                #[cfg(target_arch = "x86_64")]
                VectorKind::Avx2 => with_avx2(kernel),
                VectorKind::Portable => kernel.run::<[u64; 4]>(),
            }
        }
    }
}

impl fmt::Display for Vectors {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}, {} runs at once", self.name(), self.lanes())
    }
}
