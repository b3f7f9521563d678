//! What `gen` says about a build for a board.

use std::fmt;
use std::path::Path;

use itertools::Itertools;

use super::design::DesignFacts;
use super::units::duration;
use crate::board::summary::{Bitstream, BuildSummary};
use crate::link::Wiring;

/// The closing lines of a build in `folder`.
pub fn describe(
    out: &mut fmt::Formatter<'_>,
    built: &BuildSummary,
    design: &DesignFacts,
    folder: &Path,
) -> fmt::Result {
    let mut line = |label: &str, value: String| writeln!(out, "{label:<10} {value}");
    let round = duration(built.seconds_per_round);
    line("board", format!("{} ({}), with a round every {round}", built.name, built.device))?;
    built.notes.iter().try_for_each(|note| line("note", note.clone()))?;
    line(
        "bound",
        match design.bound.zip(built.bound_seconds) {
            Some((_, seconds)) if matches!(design.link, Wiring::Free(_)) => {
                format!("{}, with the time to find a common beat", duration(seconds))
            }
            Some((rounds, seconds)) => format!("{rounds} rounds, which is {}", duration(seconds)),
            None => {
                "none: the board's coins are only pseudo-random, so the guarantee does not hold"
                    .to_owned()
            }
        },
    )?;
    for chip in &built.chips {
        let luts = chip.luts_per_node.iter().join(", ");
        line(
            "cells",
            format!("{} of {}; LUTs of each node: {luts}", chip.cells_used, chip.cells_available),
        )?;
        line(
            "Fmax",
            format!("{} MHz, for a clock of {} MHz", chip.fmax_mhz, built.clock_hz as f64 / 1e6),
        )?;
        line("bitstream", folder.join(&chip.bitstream).display().to_string())?;
        if let Some(command) = flash_command(chip, folder) {
            line("flash", command)?;
        }
    }
    for (label, text) in built.split.iter().flat_map(|split| split.lines(folder)) {
        line(label, text)?;
    }
    Ok(())
}

fn flash_command(chip: &Bitstream, folder: &Path) -> Option<String> {
    let (_, programmer) = chip.flash_command.as_ref()?.split_last()?;
    let path = folder.join(&chip.bitstream).display().to_string();
    let path = quoted(&if path.starts_with('-') { format!("./{path}") } else { path });
    let programmer = programmer.iter().map(|word| quoted(word)).join(" ");
    Some(format!("{programmer} {path}   # or: byzcount flash {path}"))
}

/// A word as a POSIX shell must be given it.
fn quoted(word: &str) -> String {
    if word.chars().all(|c| c.is_ascii_alphanumeric() || "/._-".contains(c)) {
        return word.to_owned();
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}
