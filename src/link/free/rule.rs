//! The beat's constants, and what is assumed of clocks and wires. `docs/beat.md` derives the rest.

/// A length of time, in millionths of a cycle of the fastest correct clock.
pub type Time = i64;

/// One cycle of the fastest correct clock.
pub const CYCLE: Time = 1_000_000;

/// Flip-flops between each input pin and the logic.
pub const SYNCHRONISER_DEPTH: u64 = 2;

/// From a wire's change until a neighbour acts on it, on average: the middle of the latency.
pub const MEAN_LATENCY: u64 = SYNCHRONISER_DEPTH + 1;

/// The least and the most that something can take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub least: Time,
    pub most: Time,
}

/// What a waiting node does with a pulse that has ended. Only `Fades` works.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Memory {
    /// It remembers the pulse, and forgets all pulses once in so many cycles, a power of two.
    Fades(u64),
    #[cfg(test)]
    Absent,
    #[cfg(test)]
    Lasts,
}

/// The rule by which a node beats, in cycles of its own clock since its last beat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BeatRule {
    /// Its wire is high for this long.
    pub hold: u64,
    /// It cannot beat again any sooner.
    pub deaf: u64,
    /// It starts to wait, with its wire high, no sooner than this. The period decides how much later.
    pub least_wait: u64,
    pub memory: Memory,
    /// How much longer one correct clock's cycle may be than another's.
    pub drift_ppm: u64,
}

/// What the exhaustive check finds for a rule, in whole cycles of the fastest correct clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BeatBounds {
    /// From any state, the nodes are calm within this: none is deaf, and none remembers a pulse.
    pub settle: u64,
    /// From calm, each node beats once, within this of the first, and then they are calm again.
    pub skew: u64,
}

impl BeatBounds {
    /// Those of [`BeatRule::SHIPPED`]. The check takes a second, so only a proof repeats it.
    pub const SHIPPED: Self = Self { settle: 433, skew: 9 };
}

impl BeatRule {
    pub const SHIPPED: Self =
        Self { hold: 16, deaf: 64, least_wait: 512, memory: Memory::Fades(64), drift_ppm: 1000 };

    /// How long a correct node takes for so many cycles.
    pub fn span(&self, cycles: u64) -> Span {
        let cycles = cycles as Time;
        Span { least: cycles * CYCLE, most: cycles * (CYCLE + self.drift_ppm as Time) }
    }

    /// From the edge at which a wire changes to the first edge at which a neighbour acts on that:
    /// up to a cycle on the wire, up to one until the neighbour's next edge, and the synchroniser.
    pub fn latency(&self) -> Span {
        Span {
            least: self.span(SYNCHRONISER_DEPTH).least,
            most: self.span(SYNCHRONISER_DEPTH + 2).most,
        }
    }
}

/// The whole cycles that cover a time.
pub fn whole_cycles(time: Time) -> u64 {
    (time.max(0) as u64).div_ceil(CYCLE as u64)
}
