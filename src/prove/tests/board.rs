//! Levels 2 to 4.

use std::fs;
use std::path::Path;

use itertools::Itertools;
use serde_json::Value;

use super::planted::{Specimen, assert_fails};
use crate::board::build::{Built, BuiltChip};
use crate::board::isolation::Isolation;
use crate::board::{Plan, Target};
use crate::design::Request;
use crate::evidence::{Level, Status};
use crate::link::Link;
use crate::netlist::{Netlist, Origin, OutputKind};
use crate::prove::bitstream;
use crate::prove::levels::{self, Emitted};
use crate::prove::node::NodeGates;
use crate::prove::unpacked::Unpacked;
use crate::tools::{ICEPACK, ICEUNPACK};

/// One build serves levels 2 to 4, since building takes most of the time.
#[test]
fn faults_planted_in_a_build_are_caught() {
    let specimen = Specimen::chain(1);
    let (built, verilog) = build(&specimen, &Target::new("icestick").unwrap());
    let (all, top) = ((&specimen, &built, &verilog), &built.chips[0].top);
    borrowed_cells_fail_isolation(&specimen, &built.chips[0]);
    let level = netlist_with(all, "byzcount_node_2", invert_a_lut);
    assert_fails(&level, "Node 2 differs from its Verilog");
    for (from, to, saying) in [
        (["node_0", "rx"], ["node_1", "rx"], "rx of node 1 is wired wrongly"),
        (["node_0", "count"], ["node_3", "tick"], "tick of node 3 is wired wrongly"),
        (["node_0", "tx"], ["node_2", "tx"], "tx of node 2 has no wire of its own"),
    ] {
        assert_fails(&netlist_with(all, top, bridge(from, to)), saying);
    }
    a_changed_lut_fails_the_bitstream(&specimen, &built.chips[0], &verilog.nodes);
}

/// Two boards are the fewest that can be wired together.
#[test]
fn faults_planted_in_a_split_build_are_caught() {
    for (link, input) in [(Link::Parallel, "rx"), (Link::Serial, "data_in")] {
        let request = Request::default().counter("quick").nodes(2).faults(0).bits(1);
        let specimen = Specimen::new(request.link(link));
        let (built, verilog) = build(&specimen, &Target::new("icestick").unwrap().split());
        let (all, top) = ((&specimen, &built, &verilog), &built.chips[0].top);
        assert_eq!(netlist_with(all, top, |_| ()).status, Status::Proved);
        let level = netlist_with(all, top, bridge(["node_0", "count"], ["node_0", input]));
        assert_fails(&level, &format!("{input} of node 0 is wired wrongly"));
        if link == Link::Serial {
            let level = netlist_with(all, "byzcount_serial_node_0", invert_a_lut);
            assert_fails(&level, "byzcount_serial_node_0 differs in");
        }

        // The first bitstream must pass for the second to be named.
        invert_a_lut_in_the_bitstream(&specimen, &built.chips[1], 1);
        let mut level = specimen.evidence().bitstream;
        levels::check_bitstream(&specimen.prover(), &verilog.nodes, &built, &mut level).unwrap();
        assert_fails(&level, "byzcount_node_1.bin differs in the next value of");
    }
}

fn build(specimen: &Specimen, target: &Target) -> (Built, Emitted) {
    let plan = Plan::new(&specimen.design, target).unwrap();
    let built = plan.build(specimen.folder.path(), &specimen.toolbox).unwrap();
    (built, levels::read_verilog(&specimen.prover()).unwrap())
}

fn read_json(path: &Path) -> Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

fn borrowed_cells_fail_isolation(specimen: &Specimen, chip: &BuiltChip) {
    let cells = &chip.isolation.netlist.cells;
    let count_of = |node: usize| match chip.isolation.state[&node][&0] {
        Origin::Cell(output) => &cells[output.cell],
        Origin::Constant(_) => panic!("a constant count"),
    };
    let refusal = |placed: Value| {
        let path = specimen.folder.path().join("changed.json");
        fs::write(&path, placed.to_string()).unwrap();
        let netlist = Netlist::read(&chip.mapped, &chip.top, &path).unwrap();
        Isolation::check(&specimen.design, 0..4, netlist, &path).err().unwrap().to_string()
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
    assert!(refusal(placed).contains("stored[0] was merged with node_1."));
}

/// Level 2 while a module of the chip's mapped netlist is changed.
fn netlist_with(
    (specimen, built, verilog): (&Specimen, &Built, &Emitted),
    module: &str,
    change: impl FnOnce(&mut Value),
) -> Level {
    let path = &built.chips[0].mapped;
    let original = read_json(path);
    let mut netlist = original.clone();
    change(&mut netlist["modules"][module]["cells"]);
    fs::write(path, netlist.to_string()).unwrap();
    let mut level = specimen.evidence().netlist;
    levels::check_netlist(&specimen.prover(), verilog, built, &mut level).unwrap();
    fs::write(path, original.to_string()).unwrap();
    level
}

fn invert_a_lut(cells: &mut Value) {
    let mut cells = cells.as_object_mut().unwrap().values_mut();
    let content = cells.find_map(|cell| cell["parameters"].get_mut("LUT_INIT")).unwrap();
    let inverted = content.as_str().unwrap().chars().map(|bit| if bit == '0' { '1' } else { '0' });
    *content = inverted.collect::<String>().into();
}

/// Puts what is on one port of an instance on another too.
fn bridge(from: [&'static str; 2], to: [&'static str; 2]) -> impl FnOnce(&mut Value) {
    move |cells| {
        cells[to[0]]["connections"][to[1]][0] = cells[from[0]]["connections"][from[1]][0].clone();
    }
}

/// Inverts the LUT before the first state bit of a node, in the chip's bitstream.
fn invert_a_lut_in_the_bitstream(specimen: &Specimen, chip: &BuiltChip, node: usize) {
    let folder = specimen.folder.path();
    let bitstream = chip.bitstream.file_name().unwrap().to_str().unwrap();
    let convert = |tool, files: [&str; 2]| {
        specimen.toolbox.find(tool).unwrap().job(folder, "changed.log").args(files).run().unwrap();
    };
    // An IceStorm text has two rows for each cell of a tile, with the LUT in columns 36 to 43.
    let Origin::Cell(count) = chip.isolation.state[&node][&0] else { panic!("a constant count") };
    let place = &chip.isolation.netlist.cells[count.cell].bel;
    let numbers =
        place.split(|c: char| !c.is_ascii_digit()).filter_map(|number| number.parse().ok());
    let (x, y, cell): (usize, usize, usize) = numbers.collect_tuple().unwrap();
    convert(&ICEUNPACK, [bitstream, "changed.asc"]);
    let text = fs::read_to_string(folder.join("changed.asc")).unwrap();
    let mut lines = text.lines().map(|line| line.as_bytes().to_vec()).collect_vec();
    let tile = text.lines().position(|line| line == format!(".logic_tile {x} {y}")).unwrap();
    for row in &mut lines[tile + 1 + 2 * cell..][..2] {
        row[36..44].iter_mut().for_each(|bit| *bit ^= 1);
    }
    fs::write(folder.join("changed.asc"), lines.join(&b'\n')).unwrap();
    convert(&ICEPACK, ["changed.asc", bitstream]);
}

fn a_changed_lut_fails_the_bitstream(specimen: &Specimen, chip: &BuiltChip, verilog: &[NodeGates]) {
    let (design, prover) = (&specimen.design, specimen.prover());
    invert_a_lut_in_the_bitstream(specimen, chip, 1);
    let unpacked = Unpacked::read(&prover, &chip.bitstream, &chip.isolation).unwrap();
    let mut level = specimen.evidence().bitstream;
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
