//! How far a thread has come, and whether it should go on.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::Stop;

/// A thread looks up from its work once in so many rounds.
pub const ROUNDS_A_LOOK: u64 = 64;

/// One thread writes it. The alignment keeps two of them out of one cache line.
#[repr(align(128))]
pub struct Meter {
    rounds: AtomicU64,
    stop: Stop,
}

impl Meter {
    pub fn new(stop: &Stop) -> Self {
        Self { rounds: AtomicU64::new(0), stop: stop.clone() }
    }

    /// Counts rounds that are about to be simulated. `None` if they should not be.
    pub fn begin(&self, rounds: u64) -> Option<()> {
        self.rounds.store(self.rounds().wrapping_add(rounds), Ordering::Relaxed);
        (!self.stop.is_raised()).then_some(())
    }

    pub fn rounds(&self) -> u64 {
        self.rounds.load(Ordering::Relaxed)
    }
}
