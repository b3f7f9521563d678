//! Many scrambles on the chip, with each measured recovery held against the bound.

use std::collections::BTreeMap;

use rand::SeedableRng;
use rand::seq::index::sample;
use rand_xoshiro::Xoshiro256PlusPlus;
use serde::Serialize;

use super::{Conversation, DemoCommand, DemoReading, Lie, Speed};
use crate::board::demo::protocol::WATCHED_ROUNDS;
use crate::{Error, Result};

pub struct ChipCampaign {
    pub runs: usize,
    /// Chooses the faulty nodes. The chip's noise depends on timing, and cannot be replayed.
    pub seed: u64,
    /// By default, f nodes that change from run to run.
    pub faulty: Option<Vec<usize>>,
    /// By default, each in turn.
    pub lie: Option<Lie>,
}

#[derive(Clone, Debug, Serialize)]
pub struct ChipRun {
    pub faulty: Vec<usize>,
    pub lie: Lie,
    /// `None` if the nodes were still falling out of step when the chip stopped counting rounds.
    pub recovery: Option<u64>,
}

impl ChipRun {
    pub fn is_within(&self, bound: u64) -> bool {
        self.recovery.is_some_and(|rounds| rounds <= bound)
    }
}

impl ChipCampaign {
    /// Adds each run to `runs` as it ends, so that an unplugged board loses none of them.
    pub fn run(
        &self,
        chip: &mut Conversation,
        runs: &mut Vec<ChipRun>,
        progress: impl Fn(usize),
    ) -> Result<()> {
        let identity = chip.identity();
        let mut random = Xoshiro256PlusPlus::seed_from_u64(self.seed);
        let before = chip.latest().clone();
        chip.perform(&DemoCommand::Resume)?;
        for run in 0..self.runs {
            let drawn = || sample(&mut random, identity.nodes, identity.faults).into_vec();
            chip.perform(&DemoCommand::Faulty(self.faulty.clone().unwrap_or_else(drawn)))?;
            chip.perform(&DemoCommand::Lie(self.lie.unwrap_or(Lie::ALL[run % Lie::ALL.len()])))?;
            if chip.latest().speed != Speed::FULL {
                chip.perform(&DemoCommand::Speed(Speed::FULL))?;
            }
            chip.perform(&DemoCommand::Scramble)?;
            let recovery = await_recovery(chip)?;
            runs.push(ChipRun {
                faulty: chip.latest().faulty.clone(),
                lie: chip.latest().lie,
                recovery,
            });
            progress(runs.len());
        }
        restore(chip, before)
    }
}

/// The recovery, once the chip has watched well past both it and the bound.
fn verdict(reading: &DemoReading) -> Option<Option<u64>> {
    let longest = reading.identity.longest_age;
    let recovery = reading.recovery.filter(|rounds| *rounds < longest);
    let enough =
        recovery.map(|rounds| rounds.max(reading.identity.bound.unwrap_or(0)) + WATCHED_ROUNDS);
    (reading.age >= enough.unwrap_or(longest).min(longest)).then_some(recovery)
}

/// Believes a verdict only when two reports in a row give it, as one may be garbage that passed.
fn await_recovery(chip: &mut Conversation) -> Result<Option<u64>> {
    let mut before = verdict(chip.latest());
    loop {
        let reading = chip.perform(&DemoCommand::Read)?;
        if reading.automatic {
            return Err(Error::tool("the board was restarted in the middle of a run"));
        }
        match (before, verdict(reading)) {
            (Some(first), Some(second)) if first == second => return Ok(first),
            (_, latest) => before = latest,
        }
    }
}

fn restore(chip: &mut Conversation, before: DemoReading) -> Result<()> {
    let mut commands = vec![DemoCommand::Speed(before.speed), DemoCommand::Lie(before.lie)];
    commands.push(if before.automatic {
        DemoCommand::Automatic
    } else {
        DemoCommand::Faulty(before.faulty)
    });
    commands.extend(before.paused.then_some(DemoCommand::Pause));
    commands.iter().try_for_each(|command| chip.perform(command).map(drop))
}

/// How many runs took each number of rounds.
pub fn histogram(runs: &[ChipRun]) -> BTreeMap<u64, usize> {
    let mut histogram = BTreeMap::new();
    for rounds in runs.iter().filter_map(|run| run.recovery) {
        *histogram.entry(rounds).or_default() += 1;
    }
    histogram
}
