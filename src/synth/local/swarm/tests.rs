use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::layout::SwarmLayout;
use super::sums::{RUNS, planes};
use super::sweep::sweep;
use super::tables::{PENALTY_PLANES, Swarm};
use super::{least_effort, search};
use crate::catalogue;
use crate::random::Random;
use crate::stop::Stop;
use crate::synth::local::anneal::open_table;
use crate::synth::local::likeness::{Likeness, descents, rising_states};
use crate::synth::local::moves::moves;
use crate::synth::problem::{Class, Problem};
use crate::synth::space::Subclass;
use crate::vectors::Vectors;
use crate::verify::{ProjectionGraph, verify};

const PENALTY: usize = 11;
const LEANING: usize = 3;

/// Each run starts a few changes away from a correct table, and has a slack of its own.
#[test]
fn each_run_takes_just_the_changes_that_the_verifier_prices_within_its_slack() {
    let mut random = Random::seed_from_u64(1);
    let mut verdicts = [0, 0];
    for name in ["n4-f1-s3-t7-cyclic", "n7-f1-s2-t8-cyclic", "n4-f1-s4-t5", "n6-f1-s2-t6"] {
        let entry = catalogue::find(name).unwrap();
        let class = if entry.is_cyclic() { Class::Cyclic } else { Class::General };
        let problem =
            Problem::new().nodes(entry.nodes).states(entry.states).time(entry.time).class(class);
        let open = open_table(&Subclass::whole(&problem), &problem);
        let (moves, pairs) = (moves(&open), descents(&open.slots));
        let height = |state| rising_states(entry.states).position(|other| other == state);
        // The cost, and the late configurations.
        let price = |values: &[u8]| {
            let table = open.slots.table(values).unwrap();
            let exceptions = pairs.iter().filter(|&&(a, b)| height(values[a]) < height(values[b]));
            let (mut cost, mut late) = (LEANING * exceptions.count(), 0);
            for faulty in 0..open.graphs.len() {
                let graph = ProjectionGraph::new(&table, &[faulty]);
                for config in 0..graph.projection.configs.len() {
                    let rounds = graph.rounds_to_go(config).filter(|&rounds| rounds <= entry.time);
                    cost += rounds.unwrap_or(entry.time + PENALTY);
                    late += usize::from(rounds.is_none());
                }
            }
            (cost, late)
        };
        let correct = open.slots.values_of(&entry.table().unwrap().expanded().unwrap());
        for vectors in Vectors::available() {
            let mut swarm = Swarm::new(SwarmLayout::new(&open).unwrap());
            let penalties = planes::<PENALTY_PLANES>(&[PENALTY as f32; RUNS]);
            swarm.penalties =
                penalties.into_iter().flat_map(|it| vec![it; swarm.layout.rows]).collect();
            swarm.slacks = vec![planes(&std::array::from_fn(|run| (run % 7) as f32))];
            swarm.leanings =
                vec![(Likeness::monotone(&open.slots), planes(&[LEANING as f32; RUNS]))];
            let mut start = || {
                let mut values = correct.clone();
                for change in moves.choose_multiple(&mut random, 3) {
                    values[change.slot] = (values[change.slot] + change.shift) % entry.states as u8;
                }
                values
            };
            let starts = (0..RUNS).map(|_| start()).collect_vec();
            starts.iter().enumerate().for_each(|(run, values)| swarm.set_values(run, values));
            let steps = moves.choose_multiple(&mut random, 4).map(|&it| (it, 0)).collect_vec();
            sweep(&mut swarm, &steps, vectors);

            for run in (0..12).map(|_| random.random_range(0..RUNS)) {
                let mut values = starts[run].clone();
                for (change, _) in &steps {
                    let mut changed = values.clone();
                    changed[change.slot] =
                        (values[change.slot] + change.shift) % entry.states as u8;
                    let (old, new) = (price(&values), price(&changed));
                    let takes = old.1 > 0 && (new.1 == 0 || new.0 <= old.0 + run % 7);
                    verdicts[usize::from(takes)] += 1;
                    values = if takes { changed } else { values };
                }
                assert_eq!(swarm.values(run), values, "{name}, {vectors}");
                assert_eq!(swarm.late.iter().filter(|row| row.has(run)).count(), price(&values).1);
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count >= 20), "both verdicts occur: {verdicts:?}");
}

#[test]
fn every_kind_of_vector_finds_the_same_correct_table() {
    let problem = Problem::new().time(8).class(Class::Cyclic);
    let open = open_table(&Subclass::whole(&problem), &problem);
    let layout = || SwarmLayout::new(&open).unwrap();
    let effort = 10.0 * least_effort(&open, &layout());
    let found = |vectors| {
        search(&open, layout(), effort, vectors, &mut Random::seed_from_u64(2), &Stop::default())
    };
    let (values, late) = Vectors::available().into_iter().map(found).all_equal_value().unwrap();
    assert_eq!(late, 0);
    assert!(verify(&open.slots.table(&values).unwrap(), 1, problem.time).is_ok());
}
