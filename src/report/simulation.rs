//! Traces and campaigns as text.

use std::fmt::{self, Write};

use itertools::Itertools;

use super::units::plural;
use crate::design::Design;
use crate::sim::{Campaign, Moment, Trace};

/// Rounds of a trace that are shown after each recovery.
const ROUNDS_AFTER_RECOVERY: u64 = 4;
/// Rounds of a long recovery that are shown at each of its ends.
const ROUNDS_AT_EACH_END: u64 = 60;
/// With more faulty wires, the lies are left to the VCD file.
const MOST_LIES_SHOWN: usize = 12;

const HISTOGRAM_ROWS: u64 = 24;
const LONGEST_BAR: u64 = 50;

impl fmt::Display for Trace<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&trace_text(self.design, self))
    }
}

impl fmt::Display for Campaign {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&campaign_text(self))
    }
}

/// The count in a state or a message, with a `?` if a layer of it is between counts.
fn count_label(design: &Design, state: &[u64]) -> String {
    let doubt = if design.is_transient(state) { "?" } else { "" };
    format!("{}{doubt}", design.count_in_state().get(state))
}

/// One row for each round worth seeing: every node's count, and what the liars claim.
fn trace_text(design: &Design, trace: &Trace) -> String {
    let width = (u64::MAX >> (64 - design.count_bits())).to_string().len().max(2) + 1;
    let correct = (0..design.nodes()).filter(|node| !trace.faulty.contains(node));
    let wires = trace.faulty.iter().copied().cartesian_product(correct);
    let mut wires =
        wires.filter(|(liar, receiver)| design.listens_to(*receiver).contains(liar)).collect_vec();
    if wires.len() > MOST_LIES_SHOWN {
        wires.clear();
    }
    let row = |round: String, nodes: Vec<String>, lies: Vec<String>| {
        let lies = lies.iter().map(|lie| format!("{lie:>0$}", width.max(5))).join(" ");
        format!(
            "{round:>6} | {} | {lies}",
            nodes.iter().map(|node| format!("{node:>width$}")).join(" ")
        )
    };
    let moment_row = |round: u64, moment: &Moment| {
        let node = |node| {
            if trace.faulty.contains(&node) {
                "*".to_owned()
            } else {
                count_label(design, moment.states.of(node))
            }
        };
        let lie = |&(liar, receiver): &(usize, usize)| {
            Some(count_label(design, moment.lies.told(liar, receiver)?))
        };
        row(
            round.to_string(),
            (0..design.nodes()).map(node).collect(),
            wires.iter().filter_map(lie).collect(),
        )
    };

    let nodes = (0..design.nodes()).map(|node| format!("n{node}")).collect();
    let mut text = row(
        "round".to_owned(),
        nodes,
        wires.iter().map(|(liar, receiver)| format!("{liar}>{receiver}")).collect(),
    );
    let mut skipping = false;
    for (round, moment) in (0..).zip(&trace.moments) {
        let Some(episode) = trace.episode_at(round) else { continue };
        let (age, took) = (round - episode.from, episode.recovery.unwrap_or(episode.length));
        let shown = age <= took + ROUNDS_AFTER_RECOVERY
            && (age < ROUNDS_AT_EACH_END || age + ROUNDS_AT_EACH_END > took);
        if shown {
            let upset = if age == 0 && round > 0 { "  <- upset" } else { "" };
            let recovered =
                if episode.recovery == Some(age) { "  <- in step from here" } else { "" };
            let _ = write!(text, "\n{}{upset}{recovered}", moment_row(round, moment));
        } else if !skipping {
            text += "\n   ...";
        }
        skipping = !shown;
    }
    text + "\n(* is a faulty node, ? marks a state between counts, and a>b the count that a claims to b)\n"
}

fn histogram_text(campaign: &Campaign) -> String {
    let (width, counts) = campaign.bins(campaign.worst.unwrap_or(0), HISTOGRAM_ROWS);
    let tallest = counts.iter().copied().max().unwrap_or(0).max(1);
    let mut text = format!("{:>13} {:>9}\n", "rounds", "times");
    for (low, count) in
        (0..).step_by(width as usize).zip(counts).skip_while(|&(_, count)| count == 0)
    {
        let range =
            if width == 1 { format!("{low}") } else { format!("{low}-{}", low + width - 1) };
        let bar = "#".repeat((count * LONGEST_BAR).div_ceil(tallest) as usize);
        let _ = writeln!(text, "{}", format!("{range:>13} {count:>9} {bar}").trim_end());
    }
    text
}

/// What was simulated, a histogram if there was more than one recovery, and the verdict.
fn campaign_text(campaign: &Campaign) -> String {
    let recoveries: u64 = campaign.histogram.iter().map(|bar| bar.count).sum();
    let mut text =
        if recoveries > 1 && campaign.runs > 1 { histogram_text(campaign) } else { String::new() };
    let Campaign { adversary, engine, seed, faulty_count, .. } = campaign;
    let (runs, rounds) = (plural(campaign.runs, "run"), plural(campaign.rounds, "round"));
    let mut say = |line: String| text += &(line + "\n");
    say(format!(
        "simulated  {runs} of {rounds} on {engine}, from seed {seed}: {faulty_count} faulty, adversary {adversary}"
    ));
    if let (Some(worst), Some(mean), Some(seed)) =
        (campaign.worst, campaign.mean, campaign.worst_seed)
    {
        say(match recoveries {
            1 => format!("recovery   {}", plural(worst, "round")),
            _ => format!(
                "recovery   mean {mean:.2}, worst {} (replay it with `.runs(1)` `.seed({seed})`)",
                plural(worst, "round")
            ),
        });
    }
    say(match (campaign.bound, campaign.mean_bound) {
        (Some(bound), _) => format!("bound      {}", plural(bound, "round")),
        (None, mean) => format!(
            "bound      a mean of {:.2} rounds, from the paper's 1/p + 1 steps a bit",
            mean.unwrap_or(0.0)
        ),
    });
    if let Some(seed) = campaign.first_failed_seed {
        say(format!(
            "FAILED     out of step after the bound {} (replay one with `.runs(1)` `.seed({seed})`)",
            plural(campaign.failed, "time")
        ));
    }
    if campaign.unfinished > 0 {
        say(format!(
            "unfinished {} an upset or the end of the run came first (see `.rounds()`)",
            plural(campaign.unfinished, "time")
        ));
    }
    if campaign.stopped {
        say("stopped    before the other runs were finished".to_owned());
    }
    if *faulty_count > campaign.tolerated {
        say(format!("note       the bound holds only for up to {} faulty", campaign.tolerated));
    }
    text
}
