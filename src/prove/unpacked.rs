//! An iCE40 bitstream as a circuit, with a switch on every LUT to corrupt it by.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;

use itertools::Itertools;

use super::blif::GateModule;
use super::context::{Prover, work};
use crate::board::isolation::Isolation;
use crate::design::Design;
use crate::files::write_atomic;
use crate::logic::{Aig, Embedding, Lit};
use crate::netlist::{Netlist, Origin, OutputKind};
use crate::tools::{ICEBOX_VLOG, ICEUNPACK};
use crate::{Error, Result};

/// A LUT gives `(its value & keep) ^ flip`.
#[derive(Clone, Copy)]
pub struct Switch {
    pub keep: Lit,
    pub flip: Lit,
}

pub struct Unpacked {
    pub circuit: GateModule,
    /// By their place, as nextpnr names it.
    pub switches: BTreeMap<String, Switch>,
    /// The state of each node, false where it has no flip-flop, and the same after a clock edge.
    pub states: Vec<Vec<Lit>>,
    pub next: Vec<Vec<Lit>>,
    pub tick: Lit,
    pub coins: Vec<Lit>,
}

/// A bitstream, as `icebox_vlog` reads it.
pub struct ChipGates {
    pub circuit: GateModule,
    /// The place of each LUT that has a switch on the ports `keep` and `flip`.
    luts: Vec<String>,
    /// The net on the flip-flop of the logic cell at each place.
    outputs: HashMap<String, String>,
}

impl Unpacked {
    /// Whether each node's coin is a flip-flop, which a run can set.
    pub fn can_toss(design: &Design, chip: &Isolation) -> bool {
        (0..design.nodes()).all(|node| {
            let coin = chip.netlist.source(&format!("node_{node}.coin"));
            matches!(coin, Some(Origin::Cell(output)) if output.kind == OutputKind::FlipFlop)
        })
    }

    /// The placed netlist only tells where the nodes' flip-flops are. All logic is the bitstream's.
    pub fn read(prover: &Prover, bitstream: &Path, chip: &Isolation) -> Result<Self> {
        let decoded = ChipGates::read(prover, bitstream, true)?;
        let lit = |source: Option<Origin>, name: &str| {
            let source =
                source.ok_or_else(|| Error::tool(format!("the placed netlist has no {name}")))?;
            let stored = decoded.stored(&chip.netlist, source);
            stored
                .ok_or_else(|| Error::refuted(format!("the bitstream lacks a flip-flop of {name}")))
        };
        let named = |name: String| lit(chip.netlist.source(&name), &name);
        let design = prover.design;
        let mut states = vec![vec![Lit::FALSE; design.state_bits()]; design.nodes()];
        for (&node, bits) in &chip.state {
            for (&position, &source) in bits {
                states[node][position] = lit(Some(source), &format!("node {node}"))?;
            }
        }
        let coin = |node| {
            if design.has_coin() { named(format!("node_{node}.coin")) } else { Ok(Lit::FALSE) }
        };
        let (tick, coins) = (named("tick".into())?, (0..design.nodes()).map(coin).try_collect()?);
        let ChipGates { circuit, luts, .. } = decoded;
        // A divider, and nothing else here, may run on the board's own faster clock.
        let stored =
            states.iter().flatten().chain([&tick]).filter_map(|&bit| circuit.flip_flop(bit));
        if !stored.map(|flip_flop| flip_flop.clock).all_equal() {
            return Err(Error::refuted("the nodes' flip-flops are not all on one clock"));
        }
        let after =
            |state: &Vec<Lit>| state.iter().filter_map(|&bit| circuit.after_edge(bit)).collect();
        let (keep, flip) = (circuit.word("keep", luts.len())?, circuit.word("flip", luts.len())?);
        let switches = keep.into_iter().zip(flip).map(|(keep, flip)| Switch { keep, flip });
        Ok(Self {
            switches: luts.into_iter().zip(switches).collect(),
            next: states.iter().map(after).collect(),
            states,
            tick,
            coins,
            circuit,
        })
    }

    /// Copies the nodes into `aig`, with the demo at rest: its flip-flops hold zeros, so that every
    /// wire tells the truth. The LUTs outside `live` are intact, and have no switch.
    pub fn at_rest(&self, aig: &mut Aig, live: &HashSet<&str>) -> Embedding {
        let free: HashSet<_> =
            self.states.iter().flatten().chain(&self.coins).chain([&self.tick]).collect();
        let demo =
            self.circuit.flip_flops.iter().filter(|flip_flop| !free.contains(&flip_flop.now));
        let intact = self.switches.iter().filter(|(place, _)| !live.contains(place.as_str()));
        let intact =
            intact.flat_map(|(_, switch)| [(switch.keep, Lit::TRUE), (switch.flip, Lit::FALSE)]);
        aig.embed(
            &self.circuit.aig,
            demo.map(|flip_flop| (flip_flop.now, Lit::FALSE)).chain(intact),
        )
    }
}

impl ChipGates {
    pub fn read(prover: &Prover, bitstream: &Path, with_switches: bool) -> Result<Self> {
        let (folder, toolbox) = (&prover.solvers.folder, prover.toolbox);
        let bytes =
            std::fs::read(bitstream).map_err(|cause| Error::io("read", bitstream, cause))?;
        write_atomic(&folder.join("chip.bin"), bytes)?;
        toolbox
            .find(&ICEUNPACK)?
            .job(folder, "iceunpack.log")
            .args(["chip.bin", "chip.asc"])
            .run()?;
        let job = toolbox.find(&ICEBOX_VLOG)?.job(folder, "unpacked.v");
        let unpacked = job.args(["-S", "chip.asc"]).run()?;
        let (verilog, luts) =
            if with_switches { switched(&unpacked) } else { (unpacked, Vec::new()) };
        write_atomic(&folder.join("chip.v"), &verilog)?;
        let circuit = prover.gates("chip", &work("chip.v"), Some("chip"), None)?.remove("chip");
        let circuit = circuit.ok_or_else(|| Error::tool("icebox_vlog wrote no module"))?;
        let output = |line: &str| {
            let (_, place, statement) = marked(line, "/* FF ")?;
            Some((place, statement.split_once(" <= ")?.0.split(' ').next_back()?.to_owned()))
        };
        Ok(Self { circuit, luts, outputs: verilog.lines().filter_map(output).collect() })
    }

    /// The flip-flop or constant that a net of the placed netlist became.
    pub fn stored(&self, netlist: &Netlist, source: Origin) -> Option<Lit> {
        match source {
            Origin::Constant(value) => Some(Lit::constant(value)),
            Origin::Cell(output) if output.kind == OutputKind::FlipFlop => {
                let net = self.circuit.net(self.outputs.get(&netlist.cells[output.cell].bel)?);
                net.ok().filter(|&net| self.circuit.flip_flop(net).is_some())
            }
            Origin::Cell(_) => None,
        }
    }

    /// The pad on which the placed netlist has a port of the top module.
    pub fn pad(&self, netlist: &Netlist, port: &str) -> Option<Lit> {
        let cell =
            netlist.cells.iter().find(|cell| cell.name.strip_suffix("$sb_io") == Some(port))?;
        let numbers = cell.bel.split(|c: char| !c.is_ascii_digit()).filter(|part| !part.is_empty());
        self.circuit.net(&format!("io_{}", numbers.format("_"))).ok()
    }
}

/// Splits a line such as `assign n5 = /* LUT 1 2 3 */ …;` around its place, as nextpnr names that.
fn marked<'l>(line: &'l str, mark: &str) -> Option<(&'l str, String, &'l str)> {
    let (before, rest) = line.split_once(mark)?;
    let (comment, after) = rest.split_once("*/")?;
    let (x, y, cell) = comment.split_whitespace().collect_tuple()?;
    Some((before, format!("X{x}/Y{y}/lc{cell}"), after.trim_end_matches(';')))
}

/// The Verilog with a switch on every LUT, and their places.
fn switched(unpacked: &str) -> (String, Vec<String>) {
    let (mut verilog, mut luts) = (String::new(), Vec::new());
    for line in unpacked.lines() {
        let Some((before, place, value)) = marked(line, "/* LUT ") else {
            verilog.extend([line, "\n"]);
            continue;
        };
        let lut = luts.len();
        verilog += &format!("{before}/* {place} */ (({value}) & keep[{lut}]) ^ flip[{lut}];\n");
        luts.push(place);
    }
    let top = luts.len().saturating_sub(1);
    let ports = format!("module chip (input [{top}:0] keep, input [{top}:0] flip, ");
    (verilog.replacen("module chip (", &ports, 1), luts)
}
