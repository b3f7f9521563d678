//! `console --runs`: the measured recoveries beside the bound.

use std::fmt::Write;

use anyhow::Result;
use itertools::Itertools;
use serde_json::json;

use super::words::heading;
use crate::board::console::Conversation;
use crate::board::console::campaign::{ChipCampaign, ChipRun, histogram};
use crate::cli::answer::Answer;
use crate::cli::output::Output;

const BAR_LENGTH: usize = 40;
const MOST_BARS: u64 = 16;

pub fn run(campaign: &ChipCampaign, chip: &mut Conversation, out: &Output) -> Result<Answer> {
    let design = chip.identity();
    if campaign.faulty.as_ref().is_some_and(|faulty| faulty.iter().unique().count() > design.faults)
    {
        out.warning(format_args!("the bound holds only for up to {} faulty nodes", design.faults));
    }
    let progress = |done: usize| {
        if done.is_multiple_of(campaign.runs.div_ceil(10)) {
            out.progress(format_args!("run {done} of {}", campaign.runs));
        }
    };
    let mut runs = Vec::new();
    if let Err(error) = campaign.run(chip, &mut runs, progress) {
        if !runs.is_empty() {
            out.progress(format_args!(
                "before the error:\n{}",
                describe(&runs, design.bound).trim_end()
            ));
        }
        return Err(error.into());
    }

    let late = design.bound.map(|bound| runs.iter().filter(|run| !run.is_within(bound)).count());
    let all_recovered = runs.iter().all(|run| run.recovery.is_some());
    out.result(
        format_args!("{}\n{}", heading(chip.latest()), describe(&runs, design.bound)),
        &json!({
            "design": design,
            "worst": runs.iter().filter_map(|run| run.recovery).max().filter(|_| all_recovered),
            "over_bound": late,
            "repeats": chip.repeats,
            "runs": runs,
        }),
    );
    Ok(match late {
        Some(1..) => Answer::No,
        None if !all_recovered => Answer::Undecided,
        _ => Answer::Yes,
    })
}

fn describe(runs: &[ChipRun], bound: Option<u64>) -> String {
    let mut text = String::new();
    let histogram = histogram(runs);
    if let Some(&worst) = histogram.keys().last() {
        let step = (worst + 1).div_ceil(MOST_BARS);
        let bar =
            |from| (from, histogram.range(from..from + step).map(|(_, runs)| runs).sum::<usize>());
        let bars = (0..=worst).step_by(step as usize).map(bar).collect_vec();
        let tallest = bars.iter().map(|(_, runs)| *runs).max().unwrap_or(1);
        let _ = writeln!(text, "{:>11} {:>5}", "rounds", "runs");
        for (from, runs) in bars {
            let rounds = [from, from + step - 1].iter().dedup().join("-");
            let _ = writeln!(
                text,
                "{rounds:>11} {runs:>5} {}",
                "#".repeat((runs * BAR_LENGTH).div_ceil(tallest))
            );
        }
        let recovered: usize = histogram.values().sum();
        let mean =
            runs.iter().filter_map(|run| run.recovery).sum::<u64>() as f64 / recovered as f64;
        let _ = writeln!(
            text,
            "{recovered} of {} runs recovered: mean {mean:.1} rounds, worst {worst}",
            runs.len()
        );
    } else {
        let _ = writeln!(text, "none of {} runs recovered", runs.len());
    }
    let Some(bound) = bound else { return text };
    let late = runs.iter().filter(|run| !run.is_within(bound)).collect_vec();
    let _ = match late.first() {
        None => writeln!(text, "all are within the bound of {bound} rounds"),
        Some(first) => writeln!(
            text,
            "{} are OVER the bound of {bound} rounds; the first had faulty nodes {:?}, {}",
            late.len(),
            first.faulty,
            first.lie
        ),
    };
    text
}
