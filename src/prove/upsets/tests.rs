//! The sweep against real flips, in a build that nextpnr placed alone.

use std::time::Duration;

use itertools::Itertools;

use super::baselines::Baseline;
use super::classes::{BitClass, FlipEffect, SweptBit};
use super::flips::{BitstreamDecoder, Flipper};
use super::level::flipped_finding;
use crate::board::build::{Plan, Target};
use crate::board::isolation::FloorPlan;
use crate::board::toolchain::Toolchain;
use crate::design::{Design, Request};
use crate::evidence::Status;
use crate::netlist::ice40::{ChipDatabase, Die, NO_DATABASE, WireRole};
use crate::prove::context::Prover;
use crate::tools::{ICEBOX_VLOG, Toolbox};

#[test]
fn the_clock_bit_of_a_shared_tile_is_found_and_a_wrong_class_is_caught() {
    let design = Design::new(&Request::default()).unwrap();
    let (target, toolbox) = (Target::new("icestick").unwrap(), Toolbox::default().no_install());
    let folder = tempfile::tempdir().unwrap();
    let built = Plan::new(&design, &target).unwrap().build(folder.path(), &toolbox).unwrap();
    let prover = Prover::new(&design, folder.path(), &toolbox, Duration::from_secs(3600)).unwrap();
    let toolchain = Toolchain::find(&target.board, &toolbox).unwrap();
    let file = Die::of("hx1k").unwrap().database_file().expect(NO_DATABASE);
    let database = ChipDatabase::read(&file).unwrap();
    let plain = Baseline::Plain.sweep(&prover, &toolchain, &built, &database).unwrap();

    // Whatever the placement, a tile's clock takes just the nodes that have flip-flops there.
    let nodes_clocked_in = |bit: &SweptBit| {
        let owned =
            plain.chip.owners.iter().map(|(&cell, node)| (&plain.chip.netlist.cells[cell], node));
        let here = owned.filter(|(cell, _)| cell.has_flip_flop && cell.tile() == Some(bit.tile));
        here.map(|(_, node)| node).unique().count()
    };
    let opens_clock = |bit: &&SweptBit| {
        let target = bit.multiplexer.map(|number| database.multiplexers[number].target);
        bit.effect == FlipEffect::OpensNet
            && target.is_some_and(|wire| database.wires[wire].role == WireRole::Clock)
    };
    let clock_bits = plain.swept.iter().filter(opens_clock).copied().collect_vec();
    for bit in &clock_bits {
        match (nodes_clocked_in(bit), bit.class) {
            (0 | 1, BitClass::Trusted(_)) | (1, BitClass::Confined(_)) => {}
            (2.., BitClass::TwoNodes) => {}
            (nodes, class) => panic!("{bit} clocks {nodes} nodes, and is {class:?}"),
        }
    }
    assert!(FloorPlan::of(&plain.chip).shared().count() > 0);

    // The one bit that switches the multiplexer on.
    let is_enable = |bit: &&SweptBit| bit.bit.to_string() == "B2[2]";
    let shared = clock_bits.iter().filter(is_enable).find(|bit| bit.class == BitClass::TwoNodes);
    let shared = *shared.expect("nextpnr alone puts flip-flops of two nodes into some tile");
    let own =
        clock_bits.iter().filter(is_enable).find(|bit| matches!(bit.class, BitClass::Confined(_)));
    let own = *own.expect("some tile has the flip-flops of just one node");
    let misjudged = SweptBit { class: BitClass::Harmless, ..own };

    let icebox_vlog = &toolbox.find(&ICEBOX_VLOG).unwrap();
    let decoder = BitstreamDecoder { icebox_vlog, folder: folder.path().to_owned() };
    let flipper = Flipper::new(&design, &plain.chip, &plain.bits, decoder).unwrap();
    let flipped = flipper.flip_all(&[shared, own, misjudged], prover.deadline()).unwrap();
    assert_eq!(flipped.iter().map(|bit| bit.stopped).collect_vec(), [true, false, true]);
    assert_eq!(flipped_finding(&flipped[..2], None).0, Status::Simulated);
    let (status, text) = flipped_finding(&flipped, None);
    assert!(status == Status::Failed && text.contains(&own.to_string()), "{text}");
}
