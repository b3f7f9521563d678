use itertools::{Itertools, iproduct};
use rand::{Rng, RngCore, SeedableRng};

use super::batch::SlicedScenario;
use super::cover::GateCover;
use super::functions::KINDS;
use super::noise::RunGenerator;
use super::program::{FIRST_INPUT, GateOrder, GateProgram};
use super::round::{BlindAttack, shifts_of};
use super::runner::GateRunner;
use crate::counters::Random;
use crate::logic::{Aig, Lit};
use crate::sim::meter::Meter;
use crate::sim::tests::{assortment, label};
use crate::sim::{Campaign, Engine, Scenario};
use crate::vectors::Vectors;
use crate::{Design, Request, Stop};

fn sliced(scenario: &Scenario, vectors: Vectors) -> Campaign {
    let sliced = SlicedScenario::new(scenario, BlindAttack::of(scenario).unwrap(), vectors);
    let batches = 0..scenario.runs.div_ceil(vectors.lanes() as u64);
    let totals = sliced.run(batches, &Meter::new(&Stop::default()));
    Campaign::new(scenario, scenario.chosen_engine(), &totals)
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
fn random_gates_compute_what_their_graph_does_on_every_kind_of_vector() {
    let mut random = Random::seed_from_u64(1);
    let mut aig = Aig::new();
    let inputs = aig.inputs(12);
    let mut roots = inputs.clone();
    for table in (0..=255_u8).cycle().take(768) {
        let operands = [(); 3].map(|()| roots[random.random_range(0..roots.len())]);
        let minterm =
            |row: u8| aig.all((0..3).map(|at| operands[at].negated_if(row >> at & 1 == 0)));
        let minterms = (0..8).filter(|row| table >> row & 1 == 1).map(minterm).collect_vec();
        roots.push(aig.any(minterms));
    }
    let orders = [GateOrder::InGroups, GateOrder::DepthFirst];
    for (vectors, order, every) in iproduct!(Vectors::available(), orders, [1, 7]) {
        // With fewer roots, most wires live in registers and their slots are used again.
        let roots = roots.iter().rev().step_by(every).copied().collect_vec();
        let (cover, width) = (GateCover::new(&aig, &roots), vectors.words());
        let (program, list) = GateProgram::new(&aig, &cover, &inputs, &roots, width, order);
        let kinds = list.groups().iter().map(|(kind, _)| kind).unique().count();
        assert!(every > 1 || kinds >= KINDS.len() - 2);
        let mut memory: Vec<u64> = (0..program.slots * width).map(|_| random.random()).collect();
        memory[..FIRST_INPUT * width].fill(0);
        let runner = match order {
            GateOrder::InGroups => GateRunner::Listed(list, vectors),
            GateOrder::DepthFirst => {
                let kept = roots.iter().map(|&root| program.place(root).0 * width);
                let runner = GateRunner::new(list, kept, vectors);
                assert_eq!(matches!(runner, GateRunner::Compiled(_)), vectors.is_avx512());
                runner
            }
        };
        runner.run(&mut memory);
        for word in 0..width {
            let read = |lit: Lit| {
                let (slot, is_flipped) = program.place(lit);
                memory[slot * width + word] ^ u64::from(is_flipped).wrapping_neg()
            };
            let mut values = vec![0; aig.variables()];
            inputs.iter().for_each(|&input| values[input.variable()] = read(input));
            aig.simulate(&mut values);
            assert!(roots.iter().all(|&root| read(root) == root.value(&values)), "{vectors}");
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
            let ours = sliced(&scenario, Vectors::available()[0]);
            assert_eq!(ours, scenario.campaign().unwrap(), "{}", label(design));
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
        for vectors in Vectors::available() {
            assert_eq!(sliced(&scenario, vectors), on_model, "{vectors}: {scenario:?}");
        }
    }
    for (jobs, runs) in iproduct!([1, 3], [1, 1100]) {
        let scenario = Scenario::new(&chain).runs(runs).rounds(8).jobs(jobs);
        let [sliced, model] = [Engine::Sliced, Engine::Model]
            .map(|engine| scenario.clone().engine(engine).campaign().unwrap());
        assert_eq!(sliced, Campaign { engine: Engine::Sliced, ..model });
    }
}
