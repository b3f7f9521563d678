//! The timing of a frame: the bits that a node sends and samples after each pulse.
//!
//! Edge 0 of a node's clock is the first that finds the pulse high. Its timer restarts at edge 2,
//! so bit j is on its wire from edge 3 + 16 j, and it samples its neighbours 8 edges later.
//!
//! Two nodes' edges 0 are less than two cycles apart, one for the pulse's wire and one for the
//! phase of the clock, and a bit takes less than a third on its own wire. That leaves five cycles
//! by which the clocks may drift apart over a frame.

use serde::Serialize;

/// The timer's low bits count the cycles of a bit.
pub const PHASE_BITS: usize = 4;
pub const BIT_CYCLES: u64 = 1 << PHASE_BITS;

/// The flip-flops that each input passes before any logic reads it.
pub const SYNCHRONISER_STAGES: usize = 2;

/// The phase in which a synchroniser shows the middle of a bit.
pub const SAMPLING_PHASE: u64 = BIT_CYCLES / 2 + SYNCHRONISER_STAGES as u64;

const DRIFT_CYCLES: u64 = BIT_CYCLES / 2 - 3;

/// Two cycles until edge 0, three until the first bit, and one at rest after the tick.
const OVERHEAD_CYCLES: u64 = 6;

pub const MILLION: u64 = 1_000_000;

/// What a serial link asks for, and promises. Cycles are those of the slowest correct clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct SerialFrame {
    pub sent_bits: usize,
    pub bit_cycles: u64,
    /// The least time from one rise of the pulse to the next.
    pub round_cycles: u64,
    /// The least time for which the pulse stays high, and low.
    pub pulse_cycles: u64,
    /// By how much the longest cycle of a correct clock may exceed the shortest.
    pub drift_ppm: u64,
    /// The correct nodes' ticks of one round are no further apart.
    pub skew_cycles: u64,
    /// The pulses to recover. A node may miss the first, if its synchroniser starts wrong.
    pub bound_pulses: Option<u128>,
    pub synchroniser_stages: usize,
}

impl SerialFrame {
    /// `bound` is the counter's own, in rounds.
    pub fn new(sent_bits: usize, bound: Option<u128>) -> Self {
        let sending = sent_bits as u64 * BIT_CYCLES;
        let drift_ppm = DRIFT_CYCLES * MILLION / sending;
        Self {
            sent_bits,
            bit_cycles: BIT_CYCLES,
            round_cycles: sending + OVERHEAD_CYCLES,
            pulse_cycles: 2,
            drift_ppm,
            skew_cycles: 2 + ((sending + 4) * drift_ppm).div_ceil(MILLION),
            bound_pulses: bound.map(|rounds| rounds.saturating_add(1)),
            synchroniser_stages: SYNCHRONISER_STAGES,
        }
    }

    /// The timer's value in the cycle of the tick.
    pub fn end(&self) -> u64 {
        self.sent_bits as u64 * BIT_CYCLES
    }
}
