//! Many scrambles on the chip, with each measured recovery held against the bound.

use std::collections::BTreeMap;

use rand::SeedableRng;
use rand::seq::index::sample;
use rand_xoshiro::Xoshiro256PlusPlus;
use serde::Serialize;

use super::{Command, Lie, Link, Reading, Speed};
use crate::board::demo::WATCHED_ROUNDS;
use crate::{Error, Result};

pub struct Campaign {
    pub runs: usize,
    /// Chooses the faulty nodes. The chip's noise depends on timing, and cannot be replayed.
    pub seed: u64,
    /// By default, f nodes that change from run to run.
    pub faulty: Option<Vec<usize>>,
    /// By default, each in turn.
    pub lie: Option<Lie>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Run {
    pub faulty: Vec<usize>,
    pub lie: Lie,
    /// `None` if the nodes were still falling out of step when the chip stopped counting rounds.
    pub recovery: Option<u64>,
}

impl Run {
    pub fn is_within(&self, bound: u64) -> bool {
        self.recovery.is_some_and(|rounds| rounds <= bound)
    }
}

impl Campaign {
    /// Adds each run to `runs` as it ends, so that an unplugged board loses none of them.
    pub fn run(
        &self,
        link: &mut Link,
        runs: &mut Vec<Run>,
        progress: impl Fn(usize),
    ) -> Result<()> {
        let identity = link.identity();
        let mut random = Xoshiro256PlusPlus::seed_from_u64(self.seed);
        let before = link.latest().clone();
        link.perform(&Command::Resume)?;
        for run in 0..self.runs {
            let drawn = || sample(&mut random, identity.nodes, identity.faults).into_vec();
            link.perform(&Command::Faulty(self.faulty.clone().unwrap_or_else(drawn)))?;
            link.perform(&Command::Lie(self.lie.unwrap_or(Lie::ALL[run % Lie::ALL.len()])))?;
            if link.latest().speed != Speed::FULL {
                link.perform(&Command::Speed(Speed::FULL))?;
            }
            link.perform(&Command::Scramble)?;
            let recovery = await_recovery(link)?;
            runs.push(Run {
                faulty: link.latest().faulty.clone(),
                lie: link.latest().lie,
                recovery,
            });
            progress(runs.len());
        }
        restore(link, before)
    }
}

/// The recovery, once the chip has watched well past both it and the bound.
fn verdict(reading: &Reading) -> Option<Option<u64>> {
    let longest = reading.identity.longest_age;
    let recovery = reading.recovery.filter(|rounds| *rounds < longest);
    let enough =
        recovery.map(|rounds| rounds.max(reading.identity.bound.unwrap_or(0)) + WATCHED_ROUNDS);
    (reading.age >= enough.unwrap_or(longest).min(longest)).then_some(recovery)
}

/// Believes a verdict only when two reports in a row give it, as one may be garbage that passed.
fn await_recovery(link: &mut Link) -> Result<Option<u64>> {
    let mut before = verdict(link.latest());
    loop {
        let reading = link.perform(&Command::Read)?;
        if reading.automatic {
            return Err(Error::tool("the board was restarted in the middle of a run"));
        }
        match (before, verdict(reading)) {
            (Some(first), Some(second)) if first == second => return Ok(first),
            (_, latest) => before = latest,
        }
    }
}

fn restore(link: &mut Link, before: Reading) -> Result<()> {
    let mut commands = vec![Command::Speed(before.speed), Command::Lie(before.lie)];
    commands.push(if before.automatic {
        Command::Automatic
    } else {
        Command::Faulty(before.faulty)
    });
    commands.extend(before.paused.then_some(Command::Pause));
    commands.iter().try_for_each(|command| link.perform(command).map(drop))
}

/// How many runs took each number of rounds.
pub fn histogram(runs: &[Run]) -> BTreeMap<u64, usize> {
    let mut histogram = BTreeMap::new();
    for rounds in runs.iter().filter_map(|run| run.recovery) {
        *histogram.entry(rounds).or_default() += 1;
    }
    histogram
}
