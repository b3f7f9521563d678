//! What a link promises, in words.

use super::units::plural;
use crate::link::Wiring;
use crate::link::free::FreeLink;

/// Each line with its label.
pub fn link_lines(wiring: &Wiring) -> Vec<(&'static str, String)> {
    match wiring {
        Wiring::Parallel => Vec::new(),
        Wiring::Serial(link) => vec![("link", link.describe())],
        Wiring::Free(link) => {
            vec![("link", scheme(link)), ("in step", recovery(link)), ("rate", rate(link))]
        }
    }
}

/// The same as one paragraph, for the link that changes the guarantee.
pub fn link_promise(wiring: &Wiring) -> Option<String> {
    let Wiring::Free(link) = wiring else { return None };
    Some(format!(
        "The link is {}. The correct nodes are in step {}. The rate is {}. Cycles are those of the \
         fastest correct clock. Each input passes a synchroniser of {}, and is assumed to settle there.",
        scheme(link),
        recovery(link),
        rate(link),
        plural(link.synchroniser_depth, "flip-flop"),
    ))
}

fn scheme(link: &FreeLink) -> String {
    format!(
        "free: each node has its own clock, and sends a beat and {} on two wires",
        plural(link.sent_bits as u128, "bit")
    )
}

fn recovery(link: &FreeLink) -> String {
    let within = |cycles: u128| {
        let periods = (10.0 * cycles as f64 / link.period_cycles as f64).ceil() / 10.0;
        format!("within {cycles} cycles ({periods:.1} periods) from any state")
    };
    let skew = format!("ticks at most {} cycles apart", link.skew_cycles);
    let together = match link.bound_cycles {
        Some(bound) => format!("{}, with equal counts and {skew}", within(bound)),
        None => {
            format!("{}, with {skew} but counts left to chance", within(link.beat_bound_cycles))
        }
    };
    format!("{together}, while their clocks differ by at most {} ppm", link.drift_ppm)
}

fn rate(link: &FreeLink) -> String {
    format!(
        "a round every {} cycles (the least period is {}), which a liar can move up to {} ppm \
         beyond the fastest or the slowest correct clock",
        link.period_cycles, link.least_period_cycles, link.rate_error_ppm
    )
}
