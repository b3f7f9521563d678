use std::array::from_fn;

use itertools::{Itertools, iproduct};
use rand::seq::IndexedRandom;
use rand::{Rng, RngCore, SeedableRng};

use super::dealing::SlicedScenario;
use super::functions::KINDS;
use super::generators::{GENERATOR_SLOTS, MakeDraws, SlicedGenerators};
use super::noise::{DrawPlan, RunGenerator};
use super::program::{ONES, ZEROS};
use super::round::{BlindAttack, shifts_of};
use super::runner::{GateRunner, GateTarget};
use crate::counters::Random;
use crate::logic::{Aig, Lit};
use crate::sim::meter::Meter;
use crate::sim::tests::{assortment, label};
use crate::sim::{Campaign, Engine, Scenario};
use crate::vectors::Vectors;
use crate::{Design, Request, Stop};

/// Each kind of vector as machine code, where it has any, and in the loop.
fn targets() -> Vec<GateTarget> {
    let listed = |vectors| GateTarget { vectors, instructions: None };
    let compiled = Vectors::available().into_iter().map(GateTarget::fastest);
    let compiled = compiled.filter(|target| target.instructions.is_some());
    compiled.chain(Vectors::available().into_iter().map(listed)).collect()
}

fn prepared<'s, 'd>(scenario: &'s Scenario<'d>, target: GateTarget) -> SlicedScenario<'s, 'd> {
    SlicedScenario::new(scenario, BlindAttack::of(scenario).unwrap(), target)
}

fn played(scenario: &Scenario, sliced: &SlicedScenario, target: GateTarget) -> Campaign {
    let batches = 0..scenario.runs.div_ceil(target.vectors.lanes() as u64);
    let totals = sliced.run(batches, &Meter::new(&Stop::default()));
    Campaign::new(scenario, scenario.chosen_engine(), &totals)
}

fn sliced(scenario: &Scenario, target: GateTarget) -> Campaign {
    played(scenario, &prepared(scenario, target), target)
}

#[test]
fn a_run_has_the_same_random_numbers_as_on_the_other_engines() {
    for seed in [0, 1, 12345, u64::MAX] {
        let (mut ours, mut theirs) = (RunGenerator::new(seed), Random::seed_from_u64(seed));
        for _ in 0..20 {
            assert_eq!((ours.next_u64(), ours.next_u32()), (theirs.next_u64(), theirs.next_u32()));
        }
    }
}

#[test]
fn every_lane_draws_the_numbers_of_its_seed_however_many_bits_are_wanted() {
    let plan = DrawPlan { wanted: (0..=64).collect(), first_slot: 3 };
    for vectors in Vectors::available() {
        let width = vectors.words();
        let (mut slots, mut memory) =
            (vec![0; GENERATOR_SLOTS * width], vec![0; plan.end_slot() * width]);
        let mut generators = SlicedGenerators::new(&mut slots);
        // Seeding must not depend on what was drawn before.
        vectors.run(MakeDraws(&plan, &mut generators, &mut memory));
        for word in 0..width {
            generators.set_word(word, &from_fn(|row| RunGenerator::new((64 * word + row) as u64)));
        }
        vectors.run(MakeDraws(&plan, &mut generators, &mut memory));
        for lane in 0..vectors.lanes() {
            let (mut random, mut slots) = (Random::seed_from_u64(lane as u64), plan.first_slot..);
            for &wanted in &plan.wanted {
                let number = random.next_u64();
                for (bit, slot) in (0..wanted).zip(&mut slots) {
                    let ours = memory[slot * width + lane / 64] >> (lane % 64) & 1;
                    assert_eq!(ours, number >> bit & 1, "{vectors}: bit {bit} of {wanted}");
                }
            }
        }
    }
}

/// Every function of three inputs comes up. Flip-flops take gates, each other and constants.
#[test]
fn a_random_circuit_steps_as_its_graph_does_in_every_form() {
    let mut random = Random::seed_from_u64(1);
    let mut aig = Aig::new();
    let inputs = aig.inputs(800);
    let mut wires = [&inputs[..40], &[Lit::FALSE]].concat();
    for table in (0..=255_u8).cycle().take(768) {
        let operands = [(); 3].map(|()| wires[random.random_range(0..wires.len())]);
        let minterm =
            |row: u8| aig.all((0..3).map(|at| operands[at].negated_if(row >> at & 1 == 0)));
        let minterms = (0..8).filter(|row| table >> row & 1 == 1).map(minterm).collect_vec();
        wires.push(aig.any(minterms));
    }
    // With few flip-flops, most wires live in registers and their slots are used again.
    for (target, flip_flops) in iproduct!(targets(), [40, 110, 800]) {
        let mut any_wire = || wires.choose(&mut random).unwrap().negated_if(random.random());
        let mut loads = inputs[..flip_flops].iter().map(|&input| (input, any_wire())).collect_vec();
        (loads[0].1, loads[1].1, loads[2].1) = (inputs[1], !inputs[0], Lit::TRUE);
        let (program, cycle) = target.cycle(&aig, &target.cover(&aig, &loads), &inputs, &loads);
        match &cycle {
            GateRunner::Compiled(_) => assert!(target.instructions.is_some()),
            GateRunner::Listed(list, _) => {
                let kinds = list.groups().iter().map(|(kind, _)| kind).unique().count();
                assert!(target.instructions.is_none());
                assert!(flip_flops < 800 || kinds >= KINDS.len() - 2);
            }
        }

        let width = target.vectors.words();
        let mut memory: Vec<u64> = (0..program.slots * width).map(|_| random.random()).collect();
        memory[ZEROS * width..][..width].fill(0);
        memory[ONES * width..][..width].fill(u64::MAX);
        let before = memory.clone();
        cycle.run(&mut memory);
        for word in 0..width {
            let place = |input: Lit| program.slot(input) * width + word;
            let mut values = vec![0; aig.variables()];
            inputs.iter().for_each(|&input| values[input.variable()] = before[place(input)]);
            aig.simulate(&mut values);
            let unchanged = inputs[flip_flops..].iter().map(|&input| (input, input));
            for (input, next) in loads.iter().copied().chain(unchanged) {
                assert_eq!(memory[place(input)], next.value(&values), "{target}");
            }
        }
    }
}

#[test]
fn shifts_bring_each_lie_to_its_liar() {
    for faulty in 0..1 << 10 {
        let mut moves = Vec::new();
        shifts_of(faulty, |power, place| moves.push((power, place)));
        let mut ranks = (0..10).collect_vec();
        for (power, place) in moves.into_iter().sorted().rev() {
            ranks[place] = ranks[place - (1 << power)];
        }
        let at_liars = (0..10).filter(|node| faulty >> node & 1 == 1).map(|node| ranks[node]);
        assert!(at_liars.eq(0..faulty.count_ones() as usize), "{faulty:b}");
    }
}

/// One fault too many and short episodes make the outcome depend on every lie.
#[test]
fn every_design_and_adversary_gives_what_the_rust_hdl_modules_give() {
    let adversaries = ["two-faced", "random", "two-faced", "stuck", "silent"].into_iter().cycle();
    for (design, adversary) in assortment().iter().zip(adversaries) {
        let plain = Scenario::new(design).engine(Engine::Circuit).seed(u64::MAX - 2).jobs(1);
        let wait = plain.length().min(60);
        let usual = plain.clone().runs(3).rounds(wait);
        let harsh =
            plain.adversary(adversary).faulty_count(design.faults() + 1).engine(Engine::Model);
        let harsh = harsh.runs(20).upset(wait).upset_nodes(wait + 5, [1, 0]).rounds(wait + 20);
        for scenario in [usual, harsh] {
            let theirs = scenario.campaign().unwrap();
            for target in targets().into_iter().take(2) {
                assert_eq!(sliced(&scenario, target), theirs, "{}", label(design));
            }
        }
    }
}

#[test]
fn every_lane_of_every_vector_replays_from_its_seed() {
    let design = |request: Request| Design::new(&request).unwrap();
    let chain = design(Request::default().bits(2));
    let coins = design(Request::default().counter("random").bits(1).nodes(7).faults(2));
    let scenarios = [
        Scenario::new(&chain).runs(700),
        Scenario::new(&coins).runs(530).rounds(12),
        Scenario::new(&coins).runs(70).rounds(12).faulty([5, 2]).upset(6).upset(6),
        Scenario::new(&chain).runs(70).faulty_count(0).adversary("random").upset(9),
        Scenario::new(&chain).runs(70).start([[1], [6], [11], [0]]),
        Scenario::new(&chain).runs(70).adversary("stuck").faulty([0]).upset_nodes(3, [0, 2]),
    ];
    for scenario in scenarios.map(|scenario| scenario.engine(Engine::Model)) {
        let on_model = scenario.campaign().unwrap();
        assert!(on_model.histogram.len() > 2, "{scenario:?}");
        for target in targets() {
            assert_eq!(sliced(&scenario, target), on_model, "{target}: {scenario:?}");
        }
    }
    for (jobs, runs) in iproduct!([1, 3], [1, 1100]) {
        let scenario = Scenario::new(&chain).runs(runs).rounds(8).jobs(jobs);
        let [sliced, model] = [Engine::Sliced, Engine::Model]
            .map(|engine| scenario.clone().engine(engine).campaign().unwrap());
        assert_eq!(sliced, Campaign { engine: Engine::Sliced, ..model });
    }
}

/// Two liars are one too many, so some runs fail, and the first of those has to be named.
#[test]
fn sorting_the_runs_by_their_faulty_nodes_changes_no_result() {
    let design = Design::new(&Request::default().counter("quick").bits(3)).unwrap();
    for (adversary, liars, sets) in [("two-faced", 1, 4), ("two-faced", 2, 6), ("stuck", 1, 4)] {
        let scenario = Scenario::new(&design).adversary(adversary).faulty_count(liars).runs(4000);
        let scenario = scenario.upset_nodes(9, [0, 3]).rounds(18).engine(Engine::Model);
        let on_model = scenario.campaign().unwrap();
        assert_eq!(on_model.failed > 0, liars == 2);
        for target in targets() {
            for (most_sets, sorted) in [(sets, sets), (sets - 1, 0)] {
                let sliced = prepared(&scenario, target).sorting(most_sets);
                assert_eq!(played(&scenario, &sliced, target), on_model, "{scenario:?}");
                assert_eq!(sliced.sets_with_a_circuit(), sorted);
            }
        }
    }
}
