//! Zones: sets of clock readings that are bounded in each difference of two clocks.
//!
//! They let the check treat time as continuous, with every phase and every rate at once. The form
//! is Dill's difference-bound matrix. All bounds include their ends, which only adds runs.

use crate::link::free::rule::Time;

/// No bound. The sum of two of these does not overflow.
pub const NEVER: Time = Time::MAX / 4;

/// A clock for each of the three nodes, then the observer's.
const CLOCKS: usize = 4;
pub const OBSERVER: usize = 3;

/// Stands for a clock that always reads 0.
const ZERO: usize = CLOCKS;

/// Clock a minus clock b is at most `[a][b]`, and each bound is as tight as the others make it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Zone([[Time; CLOCKS + 1]; CLOCKS + 1]);

impl Zone {
    /// All readings, negative ones too.
    pub fn everything() -> Self {
        Self(std::array::from_fn(|a| std::array::from_fn(|b| if a == b { 0 } else { NEVER })))
    }

    /// The highest reading of a clock.
    pub fn most(&self, clock: usize) -> Time {
        self.0[clock][ZERO]
    }

    pub fn includes(&self, other: &Self) -> bool {
        self.0.as_flattened().iter().zip(other.0.as_flattened()).all(|(wide, tight)| wide >= tight)
    }

    /// `None` if no reading is left.
    pub fn at_least(self, clock: usize, time: Time) -> Option<Self> {
        self.bounded(ZERO, clock, -time)
    }

    pub fn at_most(self, clock: usize, time: Time) -> Option<Self> {
        self.bounded(clock, ZERO, time)
    }

    pub fn reset(&mut self, clock: usize) {
        self.0[clock] = self.0[ZERO];
        self.0.iter_mut().for_each(|row| row[clock] = row[ZERO]);
        self.0[clock][clock] = 0;
    }

    /// Adds all that any amount of time leads to.
    pub fn let_time_pass(&mut self) {
        self.0[..CLOCKS].iter_mut().for_each(|row| row[ZERO] = NEVER);
    }

    /// Adds all lower readings of one clock.
    pub fn allow_less(&mut self, clock: usize) {
        self.0.iter_mut().for_each(|row| row[clock] = NEVER);
        self.0[clock][clock] = 0;
    }

    fn bounded(mut self, a: usize, b: usize, most: Time) -> Option<Self> {
        if most >= self.0[a][b] {
            return Some(self);
        }
        if most + self.0[b][a] < 0 {
            return None;
        }
        let onwards = self.0[b];
        for row in self.0.iter_mut().filter(|row| row[a] != NEVER) {
            let to_b = row[a] + most;
            for (bound, &rest) in row.iter_mut().zip(&onwards) {
                if rest != NEVER && to_b + rest < *bound {
                    *bound = to_b + rest;
                }
            }
        }
        Some(self)
    }
}
