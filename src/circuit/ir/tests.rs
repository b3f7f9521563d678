use std::sync::Arc;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Blueprint, Expr, Gates, Library, LookupRows, Part, Tally};
use crate::circuit::bits;
use crate::circuit::replay::Replay;
use crate::logic::Lit;

/// A module with an output for every primitive.
fn all_primitives(width: usize, rng: &mut impl Rng) -> Arc<Blueprint> {
    let mut module = Blueprint::new("primitives", "Every primitive once.");
    let (a, b) = (module.input("a", width), module.input("b", width));
    let (flag, long) = (module.input("flag", 1), module.input("long", 150));
    let (first, second) =
        (module.register("first", 0, width), module.register("second", 70, width));
    module.load(&first, &flag, &second ^ &a);
    module.load(&second, &flag, first.clone());
    let mut library = Library::new("test");
    let rows = LookupRows { width: 2, values: (0..32).map(|_| rng.random_range(0..4)).collect() };
    let key = Expr::concat([long.slice(62, 3), long.slice(0, 2)]);
    let looked_up =
        module.call("looked_up", &library.share(Blueprint::of_lookup(rows.clone())), vec![key]);
    let layer = |layer: usize| {
        let state = module.declare(format!("layer_{layer}"), 2);
        (134 + 2 * layer, state.clone(), Expr::concat([state, long.slice(3 * layer, 3)]))
    };
    let layers = (0..3).map(layer).collect();
    module.chain(&library.share(Blueprint::of_chain("", rows, 3)), &flag, layers);
    let long_wire =
        module.wire("long_wire", Expr::concat([a.clone(), long.slice(3, 140), b.clone()]));
    let tally =
        Tally::of(&mut module, &mut library, "ones", vec![a.clone(), b.clone(), first.clone()]);
    let values = [
        &a & &b,
        &a | &b,
        &a ^ &b,
        !&a,
        !&!&a,
        (&a | &b) & &first,
        a.plus(&b),
        a.plus(&b).widened(width + 70),
        a.plus(&b).equals(&first),
        a.equals(&b),
        a.equals(&b).equals(&flag),
        (!&a).at_least(rng.random()),
        a.at_least(0),
        a.at_least(300),
        a.is(1),
        flag.choose(&a, &a.bit(0).choose(&b, &a.like(rng.random()))),
        long.slice(60, width),
        long_wire,
        looked_up,
        tally.at_least(2),
        module.state_prefix(139),
    ];
    for (number, value) in values.into_iter().enumerate() {
        module.output(&format!("result_{number}"), value);
    }
    Arc::new(module)
}

fn replay_primitives(width: usize) -> (Replay, String) {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(width as u64);
    let module = all_primitives(width, &mut rng);
    let (mut part, mut replay) = (Part::new(&module), Replay::default());
    replay.add("unit", &module);
    replay.set_state("unit", &module, &mut part, &rng.random::<[u64; 3]>());
    for _ in 0..60 {
        // The same bits on every input now and then, or wide operands would never be equal.
        let common = rng.random_bool(0.3).then(|| rng.random::<[u64; 3]>());
        for ((_, width), bus) in module.input_ports().zip(&mut part.inputs) {
            bits::copy(&common.unwrap_or_else(|| rng.random()), 0, &mut bus.next, 0, width);
        }
        replay.cycle("unit", &module, &mut part);
    }
    (replay, part.verilog())
}

#[test]
fn every_primitive_does_the_same_in_rust_hdl_and_icarus() {
    for width in [1, 2, 7, 32, 33, 63, 64] {
        let (replay, verilog) = replay_primitives(width);
        assert_eq!(replay.first_difference(&verilog), None, "at {width} bits");
    }
}

#[test]
fn every_primitive_does_the_same_as_gates() {
    for width in [1, 2, 7, 33, 64] {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(width as u64);
        let module = all_primitives(width, &mut rng);
        let (mut part, gates) = (Part::new(&module), Gates::of(&module));
        let place_of = |path: &str| module.registers().find(|own| own.name == path).unwrap().offset;
        for _ in 0..60 {
            let mut values = vec![0; gates.aig.variables()];
            let mut give = |lits: &[Lit], words: &[u64], offset: usize| {
                for (bit, lit) in lits.iter().enumerate() {
                    values[lit.variable()] = bits::get(words, offset + bit, 1);
                }
            };
            let mut state = rng.random::<[u64; 3]>();
            part.set_state(&state);
            gates.registers.iter().for_each(|own| give(&own.now, &state, place_of(&own.path)));
            let common = rng.random_bool(0.3).then(|| rng.random::<[u64; 3]>());
            for (lits, bus) in gates.inputs.iter().zip(&mut part.inputs) {
                let words = common.unwrap_or_else(|| rng.random());
                bits::copy(&words, 0, &mut bus.next, 0, lits.len());
                give(lits, &words, 0);
            }
            gates.aig.simulate(&mut values);
            let has = |lits: &[Lit], words: &[u64], offset: usize| {
                (0..lits.len())
                    .all(|bit| lits[bit].value(&values) & 1 == bits::get(words, offset + bit, 1))
            };
            part.settle();
            for (number, (lits, bus)) in gates.outputs.iter().zip(&part.outputs).enumerate() {
                assert!(has(lits, bus.value(), 0), "result {number} at {width} bits");
            }
            part.cycle();
            part.read_state(&mut state);
            assert!(gates.registers.iter().all(|own| has(&own.next, &state, place_of(&own.path))));
        }
    }
}

#[test]
fn the_comparison_with_icarus_notices_a_changed_operator() {
    let (replay, verilog) = replay_primitives(7);
    let difference =
        replay.first_difference(&verilog.replace("result_1 = a | b", "result_1 = a ^ b"));
    assert!(difference.unwrap().contains("result_1 "));
}

#[test]
fn a_tally_reaches_each_threshold_when_counting_says_so() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for voters in (1..=17).chain([64]) {
        let mut module = Blueprint::new("vote", "");
        let words = (0..voters).map(|voter| module.input(&format!("word_{voter}"), 64)).collect();
        let tally = Tally::of(&mut module, &mut Library::new("test"), "ones", words);
        (1..=voters).for_each(|threshold| {
            module.output(&format!("has_{threshold}"), tally.at_least(threshold))
        });
        let mut part = Part::new(&Arc::new(module));
        // The density of ones rises with the position, so that every count comes up.
        let mut word = || (0..64).map(|bit| u64::from(rng.random_ratio(bit, 63)) << bit).sum();
        let words: Vec<u64> = (0..voters).map(|_| word()).collect();
        part.inputs.iter_mut().zip(&words).for_each(|(bus, &word)| bus.next[0] = word);
        part.settle();
        for bit in 0..64 {
            let ones = words.iter().filter(|&word| word >> bit & 1 == 1).count();
            let reached: Vec<_> =
                part.outputs.iter().map(|bus| bus.value()[0] >> bit & 1 == 1).collect();
            assert_eq!(
                reached,
                (1..=voters).map(|threshold| ones >= threshold).collect::<Vec<_>>()
            );
        }
    }
}

#[test]
fn the_library_writes_equal_modules_once() {
    let module = |width| {
        let mut module = Blueprint::new("copy", "");
        let input = module.input("a", width);
        module.output("b", input);
        module
    };
    let mut library = Library::new("mine");
    let names = [1, 2, 1].map(|width| library.share(module(width)).name().to_owned());
    assert_eq!(names, ["mine_copy_0", "mine_copy_1", "mine_copy_0"]);
}
