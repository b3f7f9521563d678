//! A reading in words.

use itertools::Itertools;

use crate::board::console::DemoReading;

pub fn heading(reading: &DemoReading) -> String {
    let design = reading.identity;
    let bound = match design.bound {
        Some(rounds) => format!("bound {rounds} rounds"),
        None => "no bound that the chip can check".to_owned(),
    };
    format!("{} nodes, f = {}, modulus {}, {bound}", design.nodes, design.faults, design.modulus)
}

pub fn verdict(reading: &DemoReading) -> String {
    let rounds = |rounds| {
        let more = if rounds == reading.identity.longest_age { " or more" } else { "" };
        format!("{rounds}{more}")
    };
    match reading.recovery {
        _ if reading.scrambling => "scrambling".to_owned(),
        Some(recovery) => {
            format!("round {}: in step since round {}", rounds(reading.age), rounds(recovery))
        }
        None => format!("round {}: out of step", rounds(reading.age)),
    }
}

/// What a node's status outputs say, if it has them.
pub fn opinion(reading: &DemoReading, node: usize) -> Option<String> {
    let status = reading.status.as_ref()?.get(node)?;
    let suspects = if status.suspects.is_empty() {
        "nobody".to_owned()
    } else {
        status.suspects.iter().join(",")
    };
    Some(format!("{}, suspects {suspects}", if status.in_step { "in step" } else { "out of step" }))
}

/// A line for a reading, and one more for each node that has status outputs.
pub fn reading_lines(reading: &DemoReading) -> String {
    let liars = match &reading.faulty[..] {
        [] => "none".to_owned(),
        faulty => format!("{} ({})", faulty.iter().join(","), reading.lie),
    };
    let line = |node| Some(format!("\n  node {node}: {}", opinion(reading, node)?));
    let opinions: String = (0..reading.counts.len()).filter_map(line).collect();
    format!(
        "counts {}; faulty {liars}; {}{opinions}",
        reading.counts.iter().join(" "),
        verdict(reading)
    )
}
