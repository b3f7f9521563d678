//! A run and a campaign of free-running nodes, in words.

use std::fmt::Write;

use itertools::Itertools;

use crate::link::free::FreeLink;
use crate::report::units::plural;
use crate::sim::Engine;
use crate::sim::free::{FreeCampaign, FreeTrace, TickGroup, cycles_in, tick_groups, time_of};

/// The rounds that a trace shows after each event, and before it.
const ROUNDS_AFTER: u64 = 8;
const ROUNDS_BEFORE: u64 = 2;
const ROUNDS_AFTER_RECOVERY: u64 = 3;

const BAR_LENGTH: usize = 40;

/// A line for each group of ticks, around the start and each other event.
pub fn trace(trace: &FreeTrace) -> String {
    let (run, link) = (&trace.run, trace.link);
    let mut events = Vec::new();
    for episode in &run.episodes {
        events.push((
            episode.from,
            ROUNDS_AFTER,
            if episode.from == 0 { "" } else { "first after the upset" },
        ));
        events.extend(
            episode
                .counting
                .map(|took| (episode.from + took, ROUNDS_AFTER_RECOVERY, "in step from here")),
        );
    }
    if let Some((outage, episode)) = &run.outage {
        events.extend([
            (outage.off, ROUNDS_AFTER, "switched off"),
            (outage.on, ROUNDS_AFTER_RECOVERY, "switched on"),
        ]);
        events.extend(
            episode
                .counting
                .map(|took| (outage.on + took, ROUNDS_AFTER_RECOVERY, "all four in step")),
        );
    }
    let period = |rounds: u64| time_of(rounds * link.period_cycles);
    let is_shown = |group: &TickGroup| {
        events.iter().any(|(time, after, _)| {
            (time - period(ROUNDS_BEFORE)..time + period(*after)).contains(&group.first())
        })
    };
    let width = (trace.design.modulus() - 1).to_string().len().max(2);
    let heads =
        (0..trace.design.nodes()).map(|node| format!("{:>width$}     ", format!("n{node}")));
    let mut text = format!("{:>10} | {}\n", "cycle", { heads }.join("  ").trim_end());
    let (mut before, mut skipped) = (-1, false);
    for group in tick_groups(run.ticks.iter().copied(), link) {
        let happened = events.iter().filter(|(time, _, what)| {
            (before + 1..=group.last()).contains(time) && !what.is_empty()
        });
        let remarks = happened.map(|(.., what)| format!("  <- {what}")).join("");
        before = group.last();
        if !is_shown(&group) && remarks.is_empty() {
            text += if std::mem::replace(&mut skipped, true) { "" } else { "       ...\n" };
            continue;
        }
        skipped = false;
        let cell = |node| match group.0.iter().find(|tick| tick.node == node) {
            Some(tick) => {
                format!("{:>width$} {:+.1}", tick.count, cycles_in(tick.time - group.first()))
            }
            None => format!("{:>width$}     ", if run.faulty.contains(&node) { '*' } else { '.' }),
        };
        let cells = (0..trace.design.nodes()).map(cell).join("  ");
        let _ = writeln!(
            text,
            "{}",
            format!("{:>10.1} | {cells}{remarks}", cycles_in(group.first())).trim_end()
        );
    }
    text + "(a line has the ticks within the skew of its first: each one's count and delay; * is faulty)\n"
}

pub fn campaign(campaign: &FreeCampaign, link: &FreeLink) -> String {
    let settings = &campaign.settings;
    let mut lines = vec![(
        "simulated",
        format!(
            "{} of {} on the nodes' gates{}, from seed {}: {} faulty, adversary {}",
            plural(campaign.runs as u64, "run"),
            plural(settings.rounds, "period"),
            if settings.engine == Engine::Circuit { "" } else { " without their idle cycles" },
            settings.seed,
            settings.faulty_count,
            settings.adversary
        ),
    )];
    let beyond = if settings.drift_ppm > link.drift_ppm {
        ", which is more than the promise allows"
    } else {
        ""
    };
    lines.push((
        "clocks",
        format!(
            "up to {} ppm apart{beyond}; each wire takes less than a cycle",
            settings.drift_ppm
        ),
    ));
    if let Some(cycles) = campaign.worst_beat_cycles {
        lines.push((
            "ticks",
            format!("together within {cycles} cycles; the bound is {}", link.beat_bound_cycles),
        ));
    }
    if let Some(skew) = campaign.worst_skew_cycles {
        lines.push(("skew", format!("at most {skew} cycles; the bound is {}", link.skew_cycles)));
    }
    if let Some((least, most)) = campaign.round_cycles {
        let mean = [least, most].iter().dedup().join(" to ");
        let (shortest, longest) = (link.shortest_round_cycles, link.longest_round_cycles);
        lines.push((
            "round",
            format!("{mean} cycles on average; the limits are {shortest} and {longest}"),
        ));
    }
    let periods = |cycles: f64| cycles / link.period_cycles as f64;
    if let Some((worst, mean)) = campaign.worst.zip(campaign.mean) {
        let several = if campaign.histogram.iter().map(|bar| bar.count).sum::<usize>() > 1 {
            format!(" at worst, and {mean:.0} on average")
        } else {
            String::new()
        };
        lines.push((
            "recovery",
            format!("{worst} cycles ({:.1} periods){several}", periods(worst as f64)),
        ));
    }
    if let Some(cycles) = campaign.worst_rejoin_cycles {
        lines.push((
            "rejoin",
            format!(
                "the node that was off was back in step within {cycles} cycles ({:.1} periods)",
                periods(cycles as f64)
            ),
        ));
    }
    lines.push((
        "bound",
        match campaign.bound {
            Some(bound) => format!("{bound} cycles ({:.1} periods)", periods(bound as f64)),
            None => "none for the counts of the randomised counter".to_owned(),
        },
    ));
    if let Some(seed) = campaign.first_failed_seed {
        let excess =
            if settings.faulty_count > 1 { "; the promise holds for one faulty node" } else { "" };
        let times = plural(campaign.failed as u64, "time");
        lines.push((
            "FAILED",
            format!(
                "the nodes were apart after the bound {times}, first with --seed {seed}{excess}"
            ),
        ));
    }
    if campaign.undecided_runs > 0 {
        let runs = plural(campaign.undecided_runs as u64, "run");
        lines.push((
            "undecided",
            format!("{runs} ended out of step, but before the bound: raise --rounds"),
        ));
    }
    if campaign.was_stopped() {
        lines.push(("stopped", "before all runs were done".to_owned()));
    }
    let summary = lines.iter().map(|(key, value)| format!("{key:<10} {value}\n")).join("");
    if campaign.runs > 1 { histogram(campaign) + &summary } else { summary }
}

fn histogram(campaign: &FreeCampaign) -> String {
    let Some(tallest) = campaign.histogram.iter().map(|bar| bar.count).max() else {
        return String::new();
    };
    let bars = campaign.histogram.iter().map(|bar| {
        format!(
            "{:>11} {:>6} {}\n",
            bar.cycles,
            bar.count,
            "#".repeat((bar.count * BAR_LENGTH).div_ceil(tallest))
        )
    });
    format!("from cycles  times\n{}\n", bars.format(""))
}
