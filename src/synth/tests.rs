//! The encodings and the local search, held against the verifier and against each other.

use std::collections::BTreeSet;

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::encode::{BoxFormula, Cnf, SeededSolver, Unknowns, Writing, direct, narrow, plain};
use super::local::anneal;
use super::local::levels::Levels;
use super::local::moves::moves;
use super::space::{Advance, OpenTable, Perception, Subclass};
use super::*;
use crate::ErrorKind;
use crate::random::Random;
use crate::sat::Tuning;
use crate::stop::Stop;
use crate::table::Table;
use crate::verify::{ProjectionGraph, verify};

fn problem(
    class: Class,
    nodes: usize,
    states: usize,
    faults: usize,
    time: Option<usize>,
) -> Problem {
    Problem { nodes, states, faults, time, fault_free_time: None, class }
}

fn subclass(symmetry: &str, states: usize, perception: Perception) -> Subclass {
    Subclass { symmetry: symmetry.parse().unwrap(), states, perception }
}

fn solver(cnf: &Cnf) -> SeededSolver {
    SeededSolver::new(cnf, Tuning::Model, &mut Random::seed_from_u64(1), &Stop::default())
}

/// Subclasses that have tables, of every kind of symmetry, each with its f and a t that it meets.
fn samples() -> Vec<(Subclass, Problem)> {
    let samples = [
        (subclass("1x4", 3, Perception::Full), 1, 8),
        (subclass("3,2,1", 2, Perception::Full), 1, 6),
        (subclass("3,1", 4, Perception::Counts), 1, 5),
        (subclass("3x2", 3, Perception::Counts), 1, 3),
        (subclass("2x4:3", 2, Perception::Full), 1, 4),
        (subclass("3,1x2,1", 2, Perception::Counts), 1, 6),
        (subclass("5x3", 2, Perception::Counts), 2, 6),
        (subclass("7x3", 2, Perception::Bands(3)), 2, 12),
    ];
    let with_problem = |(subclass, faults, time): (Subclass, _, _)| {
        let problem =
            problem(Class::General, subclass.symmetry.nodes(), subclass.states, faults, Some(time));
        (subclass, problem)
    };
    samples.map(with_problem).into()
}

fn some_solution(subclass: &Subclass, problem: &Problem) -> Vec<u8> {
    let (cnf, unknowns) = direct::encode(&OpenTable::new(subclass, problem));
    let mut solver = solver(&cnf);
    assert_eq!(solver.solve(None), Some(true), "{subclass}");
    unknowns.values(|literal| solver.is_true(literal))
}

fn is_correct(table: &Table, problem: &Problem) -> bool {
    verify(table, problem.faults, problem.time).is_ok()
        && verify(table, 0, problem.fault_free_time).is_ok()
}

#[test]
fn formula_and_levels_accept_just_the_tables_that_the_verifier_accepts() {
    let mut random = Random::seed_from_u64(2);
    let mut verdicts = [0, 0];
    for (subclass, tight) in samples() {
        let solution = some_solution(&subclass, &tight);
        let sooner = Problem { time: tight.time.map(|time| time - 1), ..tight };
        let mut variants = vec![tight, sooner, Problem { fault_free_time: Some(2), ..tight }];
        variants.extend((tight.faults == 1).then_some(Problem { time: None, ..tight }));
        for problem in variants {
            let (open_table, folded) =
                (anneal::open_table(&subclass, &problem), OpenTable::new(&subclass, &problem));
            let moves = moves(&open_table);
            let mut levels = Levels::<8>::new(&open_table, solution.clone());
            for trial in 0..if problem.faults == 1 { 30 } else { 10 } {
                let step = *moves.choose(&mut random).unwrap();
                let former = levels.values[step.slot];
                let slack = if random.random() { f32::INFINITY } else { 0.0 };
                levels.try_change(step.slot, (former + step.shift) % subclass.states as u8, slack);
                let correct =
                    is_correct(&open_table.slots.table(&levels.values).unwrap(), &problem);
                assert_eq!(levels.late() == 0, correct, "{subclass}, {problem}");
                assert_eq!(
                    levels.late(),
                    Levels::<8>::new(&open_table, levels.values.to_vec()).late()
                );
                if trial % 10 == 0 {
                    let (mut cnf, unknowns) = direct::encode(&folded);
                    let pinned = unknowns.holds.iter().zip(&levels.values);
                    pinned.for_each(|(holds, &value)| cnf.any(&[holds[usize::from(value)]]));
                    assert_eq!(solver(&cnf).solve(None), Some(correct), "{subclass}, {problem}");
                    verdicts[usize::from(correct)] += 1;
                }
                if !correct {
                    levels.try_change(step.slot, former, f32::INFINITY);
                }
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count >= 10), "both verdicts occur: {verdicts:?}");
}

#[test]
fn the_solver_refutes_what_the_lower_bounds_rule_out() {
    let sizes = [(Class::General, 4, 3), (Class::General, 6, 2), (Class::Cyclic, 4, 5)];
    let whole = sizes.map(|(class, nodes, states)| {
        let problem = problem(class, nodes, states, 1, Some(2));
        (Subclass::whole(&problem), problem)
    });
    // Each of these has a table that takes one round more.
    let tight = [("3x2", 3, 1), ("4x3", 2, 1), ("7x3", 2, 2)].map(|(symmetry, states, faults)| {
        let subclass = subclass(symmetry, states, Perception::Counts);
        let nodes = subclass.symmetry.nodes();
        (subclass, problem(Class::General, nodes, states, faults, Some(faults + 1)))
    });
    for (subclass, problem) in whole.into_iter().chain(tight) {
        assert!(problem.known_bound().is_some(), "{problem}");
        let (cnf, _) = direct::encode(&OpenTable::new(&subclass, &problem));
        assert_eq!(solver(&cnf).solve(None), Some(false), "{subclass}, {problem}");
    }
}

#[test]
fn no_lower_bound_rules_out_a_table_that_exists() {
    for entry in crate::catalogue::entries() {
        let solved =
            problem(Class::General, entry.nodes, entry.states, entry.faults, Some(entry.time));
        assert_eq!(solved.known_bound(), None, "{solved}");
    }
    // Without a fault, all nodes follow one.
    assert_eq!(problem(Class::General, 2, 2, 0, Some(1)).known_bound(), None);
    assert_eq!(problem(Class::General, 21, 3, 2, Some(3)).known_bound(), None);
}

/// Rings of many nodes have edges with many conditions, which the samples lack.
#[test]
fn the_formula_of_a_ring_admits_a_known_table_at_its_time_and_no_sooner() {
    for name in ["n8-f1-s2-t4-cyclic", "n7-f1-s2-t8-cyclic", "n6-f1-s3-t3-cyclic"] {
        let entry = crate::catalogue::find(name).unwrap();
        for time in [entry.time, entry.time - 1] {
            let problem = problem(Class::Cyclic, entry.nodes, entry.states, 1, Some(time));
            let open_table = OpenTable::new(&Subclass::whole(&problem), &problem);
            let (mut cnf, unknowns) = direct::encode(&open_table);
            let values = open_table.slots.values_of(&entry.table().unwrap());
            for (holds, value) in unknowns.holds.iter().zip(values) {
                cnf.any(&[holds[usize::from(value)]]);
            }
            assert_eq!(solver(&cnf).solve(None), Some(time == entry.time), "{problem}");
        }
    }
}

#[test]
fn spare_states_in_one_block_lie_between_two_states_and_three() {
    let (mut random, stop) = (Random::seed_from_u64(5), Stop::default());
    let mut has_table = |symmetry, states, perception, time| {
        let subclass = subclass(symmetry, states, perception);
        let problem = problem(Class::General, subclass.symmetry.nodes(), states, 1, Some(time));
        let mut formula = BoxFormula::new(&subclass, &problem, Writing::InFull, &mut random, &stop);
        let (advance, _) = formula.advance(u64::MAX, usize::MAX, &stop).unwrap();
        let Advance::Found(table) = advance else { return false };
        assert!(is_correct(&table, &problem), "{subclass}");
        true
    };
    let mut helped = 0;
    for (symmetry, time) in ["3,2", "3,3", "4,3", "3,1x2"].into_iter().cartesian_product([3, 4, 7])
    {
        let two = has_table(symmetry, 2, Perception::Counts, time);
        let mixed = has_table(symmetry, 3, Perception::SpareIn(0), time);
        assert!(mixed || !two, "{symmetry}, {time}");
        helped += usize::from(mixed && !two);
    }
    assert!(helped > 0);
}

#[test]
fn a_widened_table_keeps_its_time() {
    for (subclass, core) in samples() {
        let table =
            OpenTable::new(&subclass, &core).slots.table(&some_solution(&subclass, &core)).unwrap();
        let states = if core.faults == 1 { core.states + 1 } else { core.states };
        let mut wider = vec![Problem { nodes: core.nodes + 3 - core.faults, states, ..core }];
        if subclass.symmetry.rings.len() == 1 && core.faults == 1 {
            wider.push(Problem { class: Class::Cyclic, ..core });
        }
        for problem in wider {
            let solution = problem
                .accept_own(subclass.widen(&table, &problem).unwrap(), "a test".into())
                .unwrap();
            assert_eq!(
                (solution.table.nodes(), solution.table.states()),
                (problem.nodes, problem.states)
            );
        }
    }
}

#[test]
fn a_table_that_misses_any_demand_is_not_accepted() {
    let (subclass, met) = samples().swap_remove(1);
    let table =
        OpenTable::new(&subclass, &met).slots.table(&some_solution(&subclass, &met)).unwrap();
    assert!(met.accept_own(table.clone(), "a test".into()).is_ok());
    for missed in [
        Problem { time: Some(4), ..met },
        Problem { fault_free_time: Some(1), ..met },
        Problem { faults: 2, ..met },
        Problem { nodes: 7, ..met },
        Problem { class: Class::Cyclic, ..met },
    ] {
        assert_eq!(missed.check(table.clone()).unwrap_err().kind(), ErrorKind::Refuted, "{missed}");
        let own = missed.accept_own(table.clone(), "a test".into());
        assert_eq!(own.unwrap_err().kind(), ErrorKind::Bug, "{missed}");
    }
}

#[test]
fn estimates_are_near_the_true_sizes() {
    let near = |estimate: f64, clauses: usize| (0.4..2.5).contains(&(estimate / clauses as f64));
    for (subclass, problem) in samples() {
        let (cnf, _) = direct::encode(&OpenTable::new(&subclass, &problem));
        assert!(near(subclass.clauses(&problem), cnf.len()), "{subclass}: {}", cnf.len());
    }
    let problem = problem(Class::Cyclic, 4, 3, 1, Some(7));
    assert!(near(plain::clauses(&problem), plain::encode(&problem).0.len()));
}

/// Every table that a formula admits, as each node's column of next states.
fn models(open_table: &OpenTable, cnf: &Cnf, unknowns: &Unknowns) -> BTreeSet<Vec<Vec<u8>>> {
    let mut solver = solver(cnf);
    let mut tables = BTreeSet::new();
    while solver.solve(None) == Some(true) {
        let values = unknowns.values(|literal| solver.is_true(literal));
        let table = open_table.slots.table(&values).unwrap();
        let column = |node| {
            (0..open_table.slots.views.len()).map(|view| table.entry(node, view, 0)).collect()
        };
        tables.insert((0..table.nodes()).map(column).collect());
        let same =
            unknowns.holds.iter().zip(values).map(|(holds, value)| holds[usize::from(value)]);
        solver.add(&same.map(|literal| -literal).collect_vec());
    }
    tables
}

#[test]
fn symmetry_breaking_keeps_a_renaming_of_every_table_and_shards_split_what_is_left() {
    for problem in [
        problem(Class::General, 3, 2, 0, Some(1)),
        problem(Class::General, 2, 2, 0, None),
        problem(Class::Cyclic, 2, 4, 0, Some(1)),
        problem(Class::Cyclic, 2, 3, 0, Some(2)),
        problem(Class::Cyclic, 5, 2, 0, Some(1)),
    ] {
        let open_table = OpenTable::new(&Subclass::whole(&problem), &problem);
        let tables = |shard: Option<Shard>| {
            let (mut cnf, unknowns) = direct::encode(&open_table);
            shard
                .iter()
                .for_each(|&shard| narrow(&problem, &open_table, &unknowns, &[shard], &mut cnf));
            models(&open_table, &cnf, &unknowns)
        };
        let (all, least) = (tables(None), tables(Some(Shard::ALL)));
        assert!(least.len() < all.len(), "{problem}");

        let mut renamed = BTreeSet::new();
        let node_orders = (0..problem.nodes).permutations(problem.nodes);
        let state_orders = (0..problem.states as u8).permutations(problem.states);
        for (nodes, states) in node_orders.cartesian_product(state_orders) {
            for table in &least {
                let mut image = table.clone();
                for (node, view) in
                    (0..problem.nodes).cartesian_product(0..open_table.slots.views.len())
                {
                    let seen = open_table.slots.views.states_of(view);
                    let seen =
                        nodes.iter().map(|&from| states[usize::from(seen[from])]).collect_vec();
                    image[node][open_table.slots.views.index_of(&seen)] =
                        states[usize::from(table[nodes[node]][view])];
                }
                renamed.insert(image);
            }
        }
        assert!(all.is_subset(&renamed), "{problem}");

        let shards = (0..3).flat_map(|index| tables(Some(Shard { index, count: 3 })));
        assert_eq!(shards.sorted().collect_vec(), least.into_iter().collect_vec(), "{problem}");
    }
}

#[test]
fn all_methods_agree_with_the_plain_encoding() {
    let fault_free = |time, problem| Problem { fault_free_time: Some(time), ..problem };
    for (problem, solvable) in [
        (problem(Class::General, 4, 2, 1, None), false),
        (problem(Class::Cyclic, 5, 2, 1, None), false),
        (problem(Class::Cyclic, 5, 2, 1, Some(3)), false),
        (problem(Class::Cyclic, 4, 3, 1, Some(14)), true),
        (problem(Class::General, 3, 2, 0, Some(1)), true),
        (fault_free(0, problem(Class::General, 3, 2, 0, None)), false),
        (fault_free(3, problem(Class::Cyclic, 4, 3, 1, None)), true),
    ] {
        assert_eq!(solver(&plain::encode(&problem).0).solve(None), Some(solvable), "{problem}");
        let search = Search::new(problem).seed(1).jobs(1);
        let cegar = |refinement| search.clone().method(Method::Cegar).refinement(refinement);
        for options in [
            search.clone(),
            search.clone().jobs(4),
            search.clone().method(Method::Direct),
            cegar(Refinement::Basic),
            cegar(Refinement::ShortLoops),
            cegar(Refinement::Overshoot),
        ] {
            // The basic loop is slow on these, and has a test of its own.
            if options.refinement == Some(Refinement::Basic) && problem.states == 3 {
                continue;
            }
            let outcome = options.run().unwrap();
            let context = format!("{problem}, {options:?}");
            assert_eq!(matches!(outcome.end, SearchEnd::Impossible(_)), !solvable, "{context}");
            assert_eq!(
                outcome.best.is_some_and(|best| is_correct(&best.table, &problem)),
                solvable,
                "{context}"
            );
        }
    }
}

#[test]
fn the_basic_loop_finds_a_table_under_a_symmetry() {
    let problem = problem(Class::General, 6, 2, 1, Some(7));
    let search = Search::new(problem).method(Method::Cegar).refinement(Refinement::Basic);
    let outcome = search.symmetry("1x3,1x2,1:5".parse().unwrap()).seed(1).run().unwrap();
    assert!(is_correct(&outcome.best.unwrap().table, &problem));
}

#[test]
fn local_search_finds_a_table_by_itself() {
    let problem = problem(Class::Cyclic, 4, 3, 1, Some(10));
    let outcome = Search::new(problem).method(Method::Local).run().unwrap();
    assert!(is_correct(&outcome.best.unwrap().table, &problem));
}

#[test]
fn box_formulas_agree_with_the_direct_encoding_however_they_are_written() {
    let (mut random, stop) = (Random::seed_from_u64(3), Stop::default());
    let mut verdicts = [0, 0];
    for (symmetry, states, perception, faults, time) in [
        ("3,2,1", 2, Perception::Counts, 1, 6),
        ("3x2", 3, Perception::Counts, 1, 3),
        ("2x4", 2, Perception::Counts, 1, 4),
        ("5x3", 2, Perception::Counts, 2, 6),
        ("7x3", 2, Perception::Bands(3), 2, 6),
        ("4x3", 2, Perception::Bands(3), 2, 6),
    ] {
        let subclass = subclass(symmetry, states, perception);
        let loose = problem(Class::General, subclass.symmetry.nodes(), states, faults, Some(time));
        for problem in [loose, loose.time(time - 1), loose.fault_free_time(1), loose.time(None)] {
            let (cnf, _) = direct::encode(&OpenTable::new(&subclass, &problem));
            let has_table = solver(&cnf).solve(None).unwrap();
            verdicts[usize::from(has_table)] += 1;
            for writing in [Writing::InFull, Writing::Lazily] {
                let mut formula = BoxFormula::new(&subclass, &problem, writing, &mut random, &stop);
                match formula.advance(u64::MAX, usize::MAX, &stop).unwrap().0 {
                    Advance::Found(table) => assert!(has_table && is_correct(&table, &problem)),
                    Advance::Empty => assert!(!has_table, "{subclass}, {problem}, {writing:?}"),
                    Advance::Open => panic!("it had no limit"),
                }
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count >= 6), "both verdicts occur: {verdicts:?}");
}

#[test]
fn with_a_liar_in_every_block_there_is_no_table() {
    for (symmetry, states, faults) in [("7", 2, 1), ("4", 3, 1), ("4,3", 2, 2)] {
        let subclass = subclass(symmetry, states, Perception::Full);
        let problem = problem(Class::General, subclass.symmetry.nodes(), states, faults, None);
        assert!(subclass.has_too_few_blocks(&problem));
        assert!(!subclass.has_too_few_blocks(&problem.faults(faults - 1)));
        let (cnf, _) = direct::encode(&OpenTable::new(&subclass, &problem));
        assert_eq!(solver(&cnf).solve(None), Some(false), "{subclass}");
    }
}

/// A late vertex costs as much as 15 rounds here.
#[test]
fn without_slack_just_the_changes_that_cost_nothing_are_accepted() {
    let problem = problem(Class::Cyclic, 5, 3, 1, Some(6));
    let open_table = anneal::open_table(&Subclass::whole(&problem), &problem);
    let cost = |values: &[u8]| {
        let table = open_table.slots.table(values).unwrap();
        let graph = ProjectionGraph::new(&table, &[0]);
        let of = |config| graph.rounds_to_go(config).filter(|&rounds| rounds <= 6).unwrap_or(15);
        (0..graph.projection.configs.len()).map(of).sum::<usize>()
    };
    let (mut random, moves) = (Random::seed_from_u64(4), moves(&open_table));
    let correct = crate::catalogue::find("n5-f1-s3-t6-cyclic").unwrap().table().unwrap();
    let start = open_table.slots.values_of(&correct);
    let mut levels = Levels::<2>::new(&open_table, start);
    let mut verdicts = [0, 0];
    for trial in 0..300 {
        let step = *moves.choose(&mut random).unwrap();
        let mut changed = levels.values.to_vec();
        changed[step.slot] = (changed[step.slot] + step.shift) % 3;
        let is_no_worse = cost(&changed) <= cost(&levels.values);
        assert_eq!(levels.try_change(step.slot, changed[step.slot], 0.01), is_no_worse);
        verdicts[usize::from(is_no_worse)] += 1;
        if trial % 60 == 59 {
            levels.try_change(step.slot, changed[step.slot], f32::INFINITY);
        }
    }
    assert!(verdicts.iter().all(|&count| count >= 20), "both verdicts occur: {verdicts:?}");
}
