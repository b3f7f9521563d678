//! Level 4 where each node has a board: the whole bitstream equals the mapped netlist.
//!
//! No LUT needs to be corrupted here. Whatever breaks on one chip makes one faulty node.

use super::comparison::{Doubt, Pairing, finding};
use super::context::Prover;
use super::unpacked::ChipGates;
use crate::board::build::BuiltChip;
use crate::board::family::Family;
use crate::evidence::Level;
use crate::{Error, Result};

pub fn check(prover: &Prover, chips: &[BuiltChip], level: &mut Level) -> Result<()> {
    let doubts = chips.iter().filter_map(|chip| differs(prover, chip).transpose());
    let claim = format!(
        "in each of the {} bitstreams, every flip-flop and every output pin equals that of the \
         mapped netlist, in every state and on every input",
        chips.len()
    );
    let (status, text) = finding(prover, &claim, doubts.into_iter().next().transpose()?);
    level.add(status, text);
    Ok(())
}

fn differs(prover: &Prover, chip: &BuiltChip) -> Result<Option<Doubt>> {
    let name = chip.bitstream.file_name().unwrap_or_default().display().to_string();
    prover.say(format!("level 4: {name} against its netlist"));
    let mapped = prover.mapped_modules(Family::Ice40, chip, true)?.remove(&chip.top);
    let mapped = mapped.ok_or_else(|| Error::tool("yosys wrote no top module"))?;
    let (decoded, netlist) =
        (ChipGates::read(prover, &chip.bitstream, false)?, &chip.isolation.netlist);

    let mut pairing = Pairing::new(&mapped, &decoded.circuit);
    for input in &mapped.inputs {
        // An input that nothing reads is not in the bitstream.
        if let Some(pad) = decoded.pad(netlist, input) {
            pairing.source(mapped.net(input)?, pad);
        }
    }
    for output in &mapped.outputs {
        let pad = decoded.pad(netlist, output);
        let pad = pad.ok_or_else(|| Error::refuted(format!("{name} does not drive {output}")))?;
        pairing.compare(format!("the pin {output}"), mapped.net(output)?, pad);
    }
    let stored = |net: &str| decoded.stored(netlist, netlist.source(net)?);
    pairing.flip_flops(stored).map_err(|error| error.at(&name))?;
    pairing.hidden_clocks();
    pairing.check(prover, "bitstream", &name, prover.deadline())
}
