//! One run in full.

use std::fmt;

use super::campaign::Campaign;
use super::episode::Episode;
use crate::counters::{Lies, States};
use crate::design::Design;

/// The nodes after some rounds, and the lies of the round that follows.
#[derive(Clone, Debug)]
pub struct Moment {
    pub(crate) states: States,
    pub(crate) counts: Vec<Option<u64>>,
    pub(crate) lies: Lies,
}

impl Moment {
    /// Each node's `count` output. `None` for a faulty node.
    pub fn counts(&self) -> &[Option<u64>] {
        &self.counts
    }

    /// The flip-flops of the correct nodes. Those of a faulty node mean nothing.
    pub fn states(&self) -> &States {
        &self.states
    }

    /// What the faulty nodes send next.
    pub fn lies(&self) -> &Lies {
        &self.lies
    }
}

/// A run, round by round. It displays as a table of the rounds that are worth seeing.
#[derive(Clone)]
pub struct Trace<'d> {
    pub(crate) design: &'d Design,
    pub(crate) faulty: Vec<usize>,
    pub(crate) moments: Vec<Moment>,
    pub(crate) episodes: Vec<Episode>,
    pub(super) summary: Campaign,
}

impl Trace<'_> {
    /// The faulty nodes, rising.
    pub fn faulty(&self) -> &[usize] {
        &self.faulty
    }

    /// Entry r shows the nodes after r rounds. Of a very long run only the start is kept, up to
    /// 64 MiB of states and lies.
    pub fn moments(&self) -> &[Moment] {
        &self.moments
    }

    /// One for the start and one for each upset. They cover the whole run, however long.
    pub fn episodes(&self) -> &[Episode] {
        &self.episodes
    }

    /// Whether the nodes are in step from this round to the end of its episode.
    pub fn in_step(&self, round: u64) -> bool {
        self.episode_at(round).is_some_and(|episode| {
            let is_recovered = |took| (took..=episode.length).contains(&(round - episode.from));
            episode.recovery.is_some_and(is_recovered)
        })
    }

    /// The verdict, as a campaign of this one run.
    pub fn summary(&self) -> &Campaign {
        &self.summary
    }

    pub(crate) fn episode_at(&self, round: u64) -> Option<&Episode> {
        self.episodes.iter().rfind(|episode| episode.from <= round)
    }
}

impl fmt::Debug for Trace<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Trace")
            .field("faulty", &self.faulty)
            .field("episodes", &self.episodes)
            .finish_non_exhaustive()
    }
}
