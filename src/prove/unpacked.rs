//! An iCE40 bitstream as a circuit, with a switch on every LUT to corrupt it by.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;

use itertools::Itertools;

use super::blif::GateModule;
use super::context::Prover;
use crate::board::isolation::{Isolation, OutputKind, Source};
use crate::design::Design;
use crate::files::write_atomic;
use crate::logic::{Aig, Embedding, Lit};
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

/// What `icebox_vlog` wrote, with the switches added as ports.
struct Switched {
    verilog: String,
    luts: Vec<String>,
    /// The net on the output of the logic cell at each place.
    outputs: HashMap<String, String>,
}

impl Unpacked {
    /// Whether each node's coin is a flip-flop, which a run can set.
    pub fn can_toss(design: &Design, chip: &Isolation) -> bool {
        (0..design.nodes()).all(|node| {
            let coin = chip.netlist.source(&format!("node_{node}.coin"));
            matches!(coin, Some(Source::Cell(output)) if output.kind == OutputKind::FlipFlop)
        })
    }

    /// The placed netlist only tells where the nodes' flip-flops are. All logic is the bitstream's.
    pub fn read(prover: &Prover, bitstream: &Path, chip: &Isolation) -> Result<Self> {
        let work = &prover.solvers.folder;
        let bytes =
            std::fs::read(bitstream).map_err(|cause| Error::io("read", bitstream, cause))?;
        write_atomic(&work.join("chip.bin"), bytes)?;
        prover
            .toolbox
            .find(&ICEUNPACK)?
            .job(work, "iceunpack.log")
            .args(["chip.bin", "chip.asc"])
            .run()?;
        let verilog = prover
            .toolbox
            .find(&ICEBOX_VLOG)?
            .job(work, "unpacked.v")
            .args(["-S", "chip.asc"])
            .run()?;
        let Switched { verilog, luts, outputs } = Switched::new(&verilog);
        write_atomic(&work.join("chip.v"), verilog)?;
        let mut modules =
            prover.gates("chip", &super::context::work("chip.v"), Some("chip"), None)?;
        let circuit =
            modules.remove("chip").ok_or_else(|| Error::tool("icebox_vlog wrote no module"))?;

        let lit = |source: Option<Source>, name: &str| match source {
            Some(Source::Constant(value)) => Ok(Lit::constant(value)),
            Some(Source::Cell(output)) => {
                let place = &chip.netlist.cells[output.cell].bel;
                let net = outputs.get(place).and_then(|net| circuit.net(net).ok());
                let stored =
                    net.filter(|&net| net.variable() != 0 && circuit.after_edge(net).is_some());
                stored.ok_or_else(|| {
                    Error::refuted(format!("the bitstream has no flip-flop at {place}, for {name}"))
                })
            }
            None => Err(Error::tool(format!("the placed netlist has no {name}"))),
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
        let clock = circuit.flip_flops.first().map_or(Lit::FALSE, |flip_flop| flip_flop.clock);
        circuit.check_synchronous(clock)?;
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

impl Switched {
    /// Reads lines such as `assign n5 = /* LUT 1 2 3 */ …;` and `/* FF 1 2 3 */ always … n6 <= …;`.
    fn new(unpacked: &str) -> Self {
        let place = |comment: &str| {
            let (x, y, cell) = comment.split_whitespace().collect_tuple()?;
            Some(format!("X{x}/Y{y}/lc{cell}"))
        };
        let marked = |line: &str, mark: &str| {
            let (before, rest) = line.split_once(mark)?;
            let (comment, after) = rest.split_once("*/")?;
            Some((before.to_owned(), place(comment)?, after.trim_end_matches(';').to_owned()))
        };
        let mut switched =
            Self { verilog: String::new(), luts: Vec::new(), outputs: HashMap::new() };
        for line in unpacked.lines() {
            if let Some((before, place, value)) = marked(line, "/* LUT ") {
                let lut = switched.luts.len();
                switched.verilog +=
                    &format!("{before}/* {place} */ (({value}) & keep[{lut}]) ^ flip[{lut}];\n");
                switched.luts.push(place);
                continue;
            }
            if let Some((_, place, statement)) = marked(line, "/* FF ") {
                let target =
                    statement.split_once(" <= ").and_then(|(left, _)| left.split(' ').next_back());
                switched.outputs.extend(target.map(|net| (place, net.to_owned())));
            }
            switched.verilog.extend([line, "\n"]);
        }
        let top = switched.luts.len().saturating_sub(1);
        let ports = format!("module chip (input [{top}:0] keep, input [{top}:0] flip, ");
        switched.verilog = switched.verilog.replacen("module chip (", &ports, 1);
        switched
    }
}
