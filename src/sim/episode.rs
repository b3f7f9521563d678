//! The measurement of a recovery.

use crate::counters::Modulus;

/// The rounds from the start or an upset until the next upset or the end of the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Episode {
    pub(crate) from: u64,
    pub(crate) length: u64,
    pub(crate) recovery: Option<u64>,
}

impl Episode {
    /// The round of the run in which it begins.
    pub fn first_round(&self) -> u64 {
        self.from
    }

    /// Its length.
    pub fn rounds(&self) -> u64 {
        self.length
    }

    /// The rounds until the correct nodes showed one count, and counted on to the episode's end.
    /// `None` if they did not agree at its end.
    pub fn recovery(&self) -> Option<u64> {
        self.recovery
    }

    pub(crate) fn breaks(&self, bound: Option<u128>) -> bool {
        let at_least = self.recovery.unwrap_or(self.length + 1);
        bound.is_some_and(|bound| u128::from(at_least) > bound)
    }
}

/// Follows the agreed count through an episode.
pub(super) struct StepWatch {
    from: u64,
    modulus: Modulus,
    /// The round from which the nodes have counted in step, and the count that is due next.
    steady: Option<(u64, u64)>,
}

impl StepWatch {
    pub fn new(from: u64, modulus: Modulus) -> Self {
        Self { from, modulus, steady: None }
    }

    #[inline(always)]
    pub fn see(&mut self, round: u64, agreed: Option<u64>) {
        self.steady = match (agreed, self.steady) {
            (Some(count), Some((since, due))) if count == due => {
                Some((since, self.modulus.after(count)))
            }
            (Some(count), _) if count <= self.modulus.last => {
                Some((round, self.modulus.after(count)))
            }
            _ => None,
        };
    }

    pub fn end(&self, round: u64) -> Episode {
        let recovery = self.steady.map(|(since, _)| since - self.from);
        Episode { from: self.from, length: round - self.from, recovery }
    }
}
