//! Faults planted in the files, each of which its level must catch.

use std::fs;
use std::path::Path;
use std::time::Duration;

use itertools::Itertools;
use tempfile::TempDir;

use super::argument::Inquiry;
use super::context::Prover;
use super::levels::Emitted;
use super::node::NodeGates;
use super::recovery::Recovery;
use super::symmetry::Symmetries;
use super::unpacked::Unpacked;
use super::{Proof, bitstream, levels, waveform};
use crate::board::build::{Built, BuiltChip};
use crate::board::build::{Plan, Target};
use crate::board::isolation::{Isolation, Netlist, OutputKind, Source};
use crate::design::Design;
use crate::design::Request;
use crate::evidence::{Evidence, Level, Status};
use crate::tools::ICEPACK;
use crate::tools::{Toolbox, WORK};

const TABLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/four-nodes.json");
const QUIET: fn(&str) = |_| ();

struct Bench {
    design: Design,
    folder: TempDir,
    toolbox: Toolbox<'static>,
}

impl Bench {
    fn new(request: Request) -> Self {
        let (design, folder) = (Design::new(&request).unwrap(), TempDir::new().unwrap());
        fs::write(folder.path().join("byzcount.v"), design.verilog()).unwrap();
        Self { design, folder, toolbox: Toolbox::new(false, &QUIET) }
    }

    fn chain(bits: usize) -> Self {
        Self::new(Request::default().table(TABLE).bits(bits))
    }

    fn prover(&self) -> Prover<'_> {
        let timeout = Duration::from_secs(3600);
        Prover::new(&self.design, self.folder.path(), &self.toolbox, timeout).unwrap()
    }

    /// Replaces the first `old` after `place` in the Verilog.
    #[track_caller]
    fn plant(&self, place: &str, old: &str, new: &str) {
        let verilog = self.design.verilog();
        let (before, after) = verilog.split_at(verilog.find(place).unwrap());
        assert!(after.contains(old), "no {old:?} in {after}");
        let planted = before.to_owned() + &after.replacen(old, new, 1);
        fs::write(self.folder.path().join("byzcount.v"), planted).unwrap();
    }

    /// The first step of the proof by lemmas that fails.
    fn failing_step(&self, bound: u128) -> Option<String> {
        let (design, prover) = (&self.design, &self.prover());
        let (logic, deadline) = (&levels::read_verilog(prover).unwrap().nodes, prover.deadline());
        let inquiry = Inquiry { design, logic, solvers: &prover.solvers, deadline };
        let symmetries = &Symmetries::find(design, logic, deadline);
        let sets = &symmetries.classes(&(0..design.nodes()).collect_vec(), design.faults());
        let recovery = Recovery { prover, inquiry, symmetries, sets };
        recovery.by_lemmas(&recovery.lemmas(bound).unwrap(), bound).unwrap().map(|gap| gap.step)
    }

    #[track_caller]
    fn level_1_with(&self, place: &str, old: &str, new: &str) -> Level {
        self.plant(place, old, new);
        let mut evidence = Evidence::default();
        levels::check(&self.prover(), &Proof::new(&self.design), None, &mut evidence).unwrap();
        evidence.verilog
    }
}

#[track_caller]
fn assert_fails(level: &Level, saying: &str) {
    let mut failed = level.findings.iter().filter(|finding| finding.status == Status::Failed);
    assert!(failed.any(|finding| finding.text.contains(saying)), "{level:#?}");
    assert_eq!(level.status, Status::Failed);
}

#[test]
fn a_flipped_table_entry_is_caught_for_a_spare_code_too() {
    let bench = Bench::chain(1);
    for key in ["00_00_01_00", "00_00_11_00"] {
        let level =
            bench.level_1_with("", "case (key)", &format!("case (key) 8'b{key}: state_of = 0;"));
        assert_fails(&level, "agree within 7 rounds");
        assert!(bench.folder.path().join(level.waveform.unwrap()).exists());
    }
    assert_eq!(bench.level_1_with("", "", "").status, Status::Proved);
    assert!(!bench.folder.path().join(waveform::WAVEFORM).exists());
}

/// With the table's symmetry taken on trust, node 0 would always be the faulty one, and never be read.
#[test]
fn a_slip_in_one_node_of_a_symmetric_design_is_caught() {
    let level = Bench::chain(1).level_1_with("module byzcount_node_0", "<= next_0", "<= from_1");
    assert_fails(&level, "with node 1 faulty");
}

#[test]
fn a_start_value_hides_no_state() {
    let trapped = "<= &layer_0 ? layer_0 : next_0; initial layer_0 = 0;";
    assert_fails(
        &Bench::chain(1).level_1_with("module byzcount_node_1", "<= next_0;", trapped),
        "agree",
    );
}

#[test]
fn what_is_not_one_round_of_the_described_circuit_is_caught() {
    let bench = Bench::chain(1);
    let plants = [
        ("module byzcount_node_2", "if (tick)", "if (tick || &rx)", "while tick is low"),
        ("module byzcount_node_2", "posedge clk", "negedge clk", "rising clock edge"),
        ("module byzcount_node_2", "posedge clk", "posedge rx[0]", "not clocked by clk"),
        ("module byzcount_node_2", "assign count = ", "assign count = rx[0] ^ ", "straight from"),
        ("module byzcount_node_2", "<= next_0", "<= &from_3 ? 2'bx : next_0", "agree"),
        (
            "module byzcount (",
            "tx_3, tx_2, tx_1",
            "tx_3, tx_1, tx_1",
            "rx of node 0 is wired wrongly",
        ),
    ];
    for (place, old, new, saying) in plants {
        assert_fails(&bench.level_1_with(place, old, new), saying);
    }
}

#[test]
fn each_part_of_a_proof_catches_a_slip_in_what_it_is_about() {
    let chain = || Request::default().table(TABLE).counter("chain").bits(6);
    let wide = || Request::default().table(TABLE).modulus(5);
    let consensus = || Request::default().counter("consensus").bits(1);
    let cases = [
        (chain(), 3, "<= next_5", "<= next_4", "each layer"),
        (chain(), 3, "if (step_4)", "if (step_3)", "each layer"),
        (consensus(), 2, "wire decided = ", "wire decided = rx[0] ? 0 : ", "each phase"),
        (wide(), 2, "wire follows_1 = ", "wire follows_1 = 1 ? 0 : ", "turn"),
        (
            wide(),
            2,
            "wire [2:0] kept = ",
            "wire [2:0] kept = slot == 7 && value == 4 ? 1 : ",
            "lasts",
        ),
        (wide().nodes(5), 4, "value <= ", "value <= &from_0 ? 0 : ", "followers"),
    ];
    for (request, node, old, new, part) in cases {
        let bench = Bench::new(request);
        bench.plant(&format!("module byzcount_node_{node}"), old, new);
        let step = bench.failing_step(bench.design.bound().unwrap()).unwrap();
        assert!(step.contains(part), "{step}, not {part}");
    }
}

#[test]
fn the_lemmas_leave_no_round_of_the_bound_unaccounted_for() {
    let bench = Bench::new(Request::default().table(TABLE).counter("wide").modulus(5));
    assert!(
        bench.failing_step(bench.design.bound().unwrap() - 1).unwrap().contains("to the bound")
    );
}

/// One build serves levels 2 to 4, since building takes most of the time.
#[test]
fn faults_planted_in_a_build_are_caught() {
    let bench = Bench::chain(1);
    let target = Target::new("icestick").unwrap();
    let plan = Plan::new(&bench.design, &target).unwrap();
    let built = plan.build(bench.folder.path(), &bench.toolbox).unwrap();
    let prover = bench.prover();
    let verilog = levels::read_verilog(&prover).unwrap();
    borrowed_cells_fail_isolation(&bench, &built.chips[0]);
    a_changed_lut_fails_the_netlist(&bench, &built, &verilog);
    a_changed_lut_fails_the_bitstream(&bench, &built.chips[0], &verilog.nodes);
}

fn read_json(path: &Path) -> serde_json::Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

fn borrowed_cells_fail_isolation(bench: &Bench, chip: &BuiltChip) {
    let cells = &chip.isolation.netlist.cells;
    let count_of = |node: usize| match chip.isolation.state[&node][&0] {
        Source::Cell(output) => &cells[output.cell],
        Source::Constant(_) => panic!("a constant count"),
    };
    let refusal = |placed: serde_json::Value| {
        let path = bench.folder.path().join("changed.json");
        fs::write(&path, placed.to_string()).unwrap();
        let netlist = Netlist::read(&chip.mapped, &chip.top, &path).unwrap();
        Isolation::check(&bench.design, 0..4, netlist, &path).err().unwrap().to_string()
    };
    let original = read_json(&chip.placed);
    let (top, module) = original["modules"].as_object().unwrap().iter().next().unwrap();
    let net = |cell: &str, port: &str| module["cells"][cell]["connections"][port].clone();

    let inputs = count_of(0).inputs.iter().filter(|(_, source)| source.kind == OutputKind::Logic);
    let lut = inputs
        .map(|(_, source)| &cells[source.cell])
        .find(|cell| cell.name.starts_with("node_0."))
        .unwrap();
    let mut placed = original.clone();
    placed["modules"][top]["cells"][&count_of(3).name]["connections"]["I0"] = net(&lut.name, "O");
    assert!(refusal(placed).contains("serves nodes 0 and 3"));

    let mut placed = original.clone();
    let mut names = placed["modules"][top]["netnames"].as_object_mut().unwrap().values_mut();
    let own = names.find(|name| name["bits"] == net(&count_of(2).name, "O")).unwrap();
    own["bits"] = net(&count_of(1).name, "O");
    assert!(refusal(placed).contains("node_2.layer_0[0] was merged with node_1.layer_0[0]"));
}

fn a_changed_lut_fails_the_netlist(bench: &Bench, built: &Built, verilog: &Emitted) {
    let (chip, prover) = (&built.chips[0], bench.prover());
    let mut netlist = read_json(&chip.mapped);
    let cells = netlist["modules"]["byzcount_node_2"]["cells"].as_object_mut().unwrap();
    let content =
        cells.values_mut().find_map(|cell| cell["parameters"].get_mut("LUT_INIT")).unwrap();
    let inverted = content.as_str().unwrap().chars().map(|bit| if bit == '0' { '1' } else { '0' });
    *content = inverted.collect::<String>().into();
    fs::write(&chip.mapped, netlist.to_string()).unwrap();
    let mut level = Evidence::default().netlist;
    levels::check_netlist(&prover, verilog, built, &mut level).unwrap();
    assert_fails(&level, "Node 2 differs from its Verilog");
}

fn a_changed_lut_fails_the_bitstream(bench: &Bench, chip: &BuiltChip, verilog: &[NodeGates]) {
    let (design, folder, prover) = (&bench.design, bench.folder.path(), bench.prover());
    // An IceStorm text has two rows for each cell of a tile, with the LUT in columns 36 to 43.
    let Source::Cell(count) = chip.isolation.state[&1][&0] else { panic!("a constant count") };
    let place = &chip.isolation.netlist.cells[count.cell].bel;
    let numbers =
        place.split(|c: char| !c.is_ascii_digit()).filter_map(|number| number.parse().ok());
    let (x, y, cell): (usize, usize, usize) = numbers.collect_tuple().unwrap();
    let text = fs::read_to_string(folder.join(WORK).join("routed.asc")).unwrap();
    let mut lines = text.lines().map(|line| line.as_bytes().to_vec()).collect_vec();
    let tile = text.lines().position(|line| line == format!(".logic_tile {x} {y}")).unwrap();
    for row in &mut lines[tile + 1 + 2 * cell..][..2] {
        row[36..44].iter_mut().for_each(|bit| *bit ^= 1);
    }
    fs::write(folder.join("changed.asc"), lines.join(&b'\n')).unwrap();
    let icepack = bench.toolbox.find(&ICEPACK).unwrap();
    icepack.job(folder, "icepack.log").args(["changed.asc", "byzcount.bin"]).run().unwrap();
    let unpacked = Unpacked::read(&prover, &chip.bitstream, &chip.isolation).unwrap();
    let mut level = Evidence::default().bitstream;
    bitstream::check(&prover, verilog, &unpacked, &chip.isolation, &mut level).unwrap();
    assert_fails(&level, "Node 1 differs from its Verilog");
    assert_fails(&level, "Node 1 leaves the model");

    // The other nodes bear that broken node, but not a corrupted LUT in a second one.
    let miscounts = |node: usize| {
        let luts = chip.isolation.owners.iter().filter(|(_, owner)| **owner == node);
        let places = luts.map(|(&cell, _)| &chip.isolation.netlist.cells[cell].bel);
        places
            .filter_map(|place| bitstream::first_miscount(design, &unpacked, place, node, Some(7)))
            .count()
    };
    assert_eq!(miscounts(1), 0);
    assert!(miscounts(0) > 0);
}
