//! Counting modulo C, in the model and in the circuit.

use crate::circuit::{Expr, bits};
use crate::{Error, Result, limits};

/// The number of counts, from 2 to 2^64.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Modulus {
    /// C − 1, which fits a word where C may not.
    pub(crate) last: u64,
}

impl Modulus {
    pub(crate) fn new(counts: u128) -> Result<Self> {
        match u64::try_from(counts.wrapping_sub(1)) {
            Ok(last) if last > 0 => Ok(Self { last }),
            _ => Err(Error::input(format!(
                "`.modulus({counts})`: the limits are 2 and 2^{}",
                limits::BITS
            ))),
        }
    }

    pub(crate) fn of_bits(width: usize) -> Result<Self> {
        if !(1..=limits::BITS).contains(&width) {
            return Err(Error::input(format!(
                "`.bits({width})`: the limits are 1 and {}",
                limits::BITS
            )));
        }
        Ok(Self { last: bits::mask(width) })
    }

    /// C.
    pub fn counts(self) -> u128 {
        u128::from(self.last) + 1
    }

    /// The width of a count.
    pub fn bits(self) -> usize {
        bits::width_of(self.last)
    }

    pub(crate) fn is_power_of_two(self) -> bool {
        self.counts().is_power_of_two()
    }

    /// The next count. Values past the last one wrap too, so that none survives a round.
    #[inline]
    pub fn after(self, count: u64) -> u64 {
        if count >= self.last { 0 } else { count + 1 }
    }

    /// [`Modulus::after`] as logic.
    pub fn build_after(self, count: &Expr) -> Expr {
        self.build_after_or_zero(count, None)
    }

    /// Gives 0 as well while `clear` is high.
    pub(crate) fn build_after_or_zero(self, count: &Expr, clear: Option<Expr>) -> Expr {
        let wraps = (!self.is_power_of_two()).then(|| count.at_least(self.last));
        let next = count.plus(&count.like(1));
        match clear.into_iter().chain(wraps).reduce(|a, b| a | &b) {
            Some(to_zero) => to_zero.choose(&count.like(0), &next),
            None => next,
        }
    }
}
