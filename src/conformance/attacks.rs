//! The guarantee under simulated attack.

use crate::Result;
use crate::design::Design;
use crate::evidence::{Finding, Status};
use crate::sim::{Engine, Scenario, Trace, adversaries};

/// A finding, and the run that made it fail.
pub type Checked<'d> = Result<(Finding, Option<Trace<'d>>)>;

/// Rounds times nodes squared, for each adversary.
const EFFORT: u64 = 40_000;

const MOST_RUNS: u64 = 100;
const LONGEST_RUN: u64 = 2_000;
const ROUNDS_IN_STEP: u64 = 20;

pub fn from_agreement(design: &Design) -> Checked<'_> {
    let last = design.counting().last;
    let steady = design.steady_state(last - (ROUNDS_IN_STEP / 2).min(last));
    let start = (0..design.nodes()).map(|node| {
        let mut state = steady.clone();
        design.trim(node, &mut state);
        state
    });
    let scenario = Scenario::new(design).start(start).rounds(ROUNDS_IN_STEP).engine(Engine::Model);
    for (seed, (name, _)) in (1..).zip(adversaries(design)) {
        let trace = scenario.clone().adversary(name).seed(seed).trace()?;
        if !trace.in_step(0) {
            let text = format!("The adversary `{name}` puts nodes that start in step out of it.");
            return Ok((Finding { status: Status::Failed, text }, Some(trace)));
        }
    }
    let text = format!(
        "Nodes that start in step stay so for {ROUNDS_IN_STEP} rounds, under each adversary."
    );
    Ok((Finding { status: Status::Simulated, text }, None))
}

pub fn from_anywhere(design: &Design) -> Checked<'_> {
    let plain = Scenario::new(design).engine(Engine::Model).jobs(1);
    let rounds = plain.length().min(LONGEST_RUN);
    let runs = (EFFORT / rounds / design.nodes().pow(2) as u64).clamp(1, MOST_RUNS);
    let (mut slowest, mut unfinished) = (0, 0);
    let names = adversaries(design);
    for &(name, _) in &names {
        let scenario = plain.clone().adversary(name).rounds(rounds);
        let campaign = scenario.clone().runs(runs).campaign()?;
        if campaign.failed() > 0 {
            let (failed, seed) = (campaign.failed(), campaign.telling_seed());
            let text = format!(
                "The adversary `{name}` breaks the bound in {failed} of {runs} runs, the first with seed {seed}."
            );
            return Ok((
                Finding { status: Status::Failed, text },
                Some(scenario.seed(seed).trace()?),
            ));
        }
        slowest = slowest.max(campaign.worst().unwrap_or(0));
        unfinished += campaign.undecided_runs();
    }
    let scope = format!("{runs} runs of {rounds} rounds under each of {} adversaries", names.len());
    let finding = match unfinished {
        0 => Finding {
            status: Status::Simulated,
            text: format!("In {scope}, recovery took at most {slowest} rounds."),
        },
        _ => Finding {
            status: Status::Undecided,
            text: format!("Of {scope}, {unfinished} ended before the nodes had to agree."),
        },
    };
    Ok((finding, None))
}
