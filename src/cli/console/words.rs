//! A reading in words.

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
