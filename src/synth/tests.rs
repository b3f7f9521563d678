//! The encodings and the local search, held against the verifier and against each other.

use std::collections::BTreeSet;

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::arena::Arena;
use super::attempt::narrow;
use super::cnf::Cnf;
use super::family::Family;
use super::levels::Levels;
use super::sight::Sight;
use super::solver::{Aim, Solver};
use super::unknowns::Unknowns;
use super::*;
use crate::table::Table;
use crate::verify::verify;

fn problem(
    class: Class,
    nodes: usize,
    states: usize,
    faults: usize,
    time: Option<usize>,
) -> Problem {
    Problem { nodes, states, faults, time, fault_free_time: None, class }
}

fn family(symmetry: &str, states: usize, sight: Sight) -> Family {
    Family { symmetry: symmetry.parse().unwrap(), states, sight }
}

fn options(method: Method, refinement: Refinement) -> Options {
    Options {
        method,
        refinement,
        symmetry: None,
        bands: None,
        shard: Shard::ALL,
        seed: 1,
        jobs: 1,
        timeout: None,
        minimise: false,
        small: None,
    }
}

fn solver(cnf: &Cnf) -> Solver {
    Solver::new(cnf, Aim::Model, &mut Random::seed_from_u64(1), &Stop::default())
}

/// Families that have tables, of every kind of symmetry, each with its f and a t that it meets.
fn samples() -> Vec<(Family, Problem)> {
    let samples = [
        (family("1x4", 3, Sight::Full), 1, 8),
        (family("3,2,1", 2, Sight::Full), 1, 6),
        (family("3,1", 4, Sight::Counts), 1, 5),
        (family("3x2", 3, Sight::Counts), 1, 3),
        (family("2x4:3", 2, Sight::Full), 1, 4),
        (family("3,1x2,1", 2, Sight::Counts), 1, 6),
        (family("5x3", 2, Sight::Counts), 2, 6),
        (family("7x3", 2, Sight::Bands(3)), 2, 12),
    ];
    let with_problem = |(family, faults, time): (Family, _, _)| {
        let problem =
            problem(Class::General, family.symmetry.nodes(), family.states, faults, Some(time));
        (family, problem)
    };
    samples.map(with_problem).into()
}

fn some_solution(family: &Family, problem: &Problem) -> Vec<u8> {
    let (cnf, unknowns) = direct::encode(&Arena::new(family, problem));
    let mut solver = solver(&cnf);
    assert_eq!(solver.solve(None), Some(true), "{family}");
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
    for (family, tight) in samples() {
        let solution = some_solution(&family, &tight);
        let sooner = Problem { time: tight.time.map(|time| time - 1), ..tight };
        let mut variants = vec![tight, sooner, Problem { fault_free_time: Some(2), ..tight }];
        variants.extend((tight.faults == 1).then_some(Problem { time: None, ..tight }));
        for problem in variants {
            let arena = Arena::new(&family, &problem);
            let moves = anneal::moves(&arena);
            let mut levels = Levels::<8>::new(&arena, solution.clone());
            for trial in 0..if problem.faults == 1 { 30 } else { 10 } {
                let step = *moves.choose(&mut random).unwrap();
                let former = levels.values[step.slot];
                let slack = if random.random() { f32::INFINITY } else { 0.0 };
                levels.try_change(step.slot, (former + step.shift) % family.states as u8, slack);
                let correct = is_correct(&arena.table(&levels.values).unwrap(), &problem);
                assert_eq!(levels.late() == 0, correct, "{family}, {problem}");
                assert_eq!(levels.late(), Levels::<8>::new(&arena, levels.values.to_vec()).late());
                if trial % 10 == 0 {
                    let (mut cnf, unknowns) = direct::encode(&arena);
                    let pinned = unknowns.holds.iter().zip(&levels.values);
                    pinned.for_each(|(holds, &value)| cnf.any(&[holds[usize::from(value)]]));
                    assert_eq!(solver(&cnf).solve(None), Some(correct), "{family}, {problem}");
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
fn a_widened_table_keeps_its_time() {
    for (family, core) in samples() {
        let table = Arena::new(&family, &core).table(&some_solution(&family, &core)).unwrap();
        let states = if core.faults == 1 { core.states + 1 } else { core.states };
        let mut wider = vec![Problem { nodes: core.nodes + 3 - core.faults, states, ..core }];
        if family.symmetry.rings.len() == 1 && core.faults == 1 {
            wider.push(Problem { class: Class::Cyclic, ..core });
        }
        for problem in wider {
            let solution =
                problem.accept(family.widen(&table, &problem).unwrap(), "a test".into()).unwrap();
            assert_eq!(
                (solution.table.nodes(), solution.table.states()),
                (problem.nodes, problem.states)
            );
        }
    }
}

#[test]
fn a_table_that_misses_any_demand_is_not_accepted() {
    let (family, met) = samples().swap_remove(1);
    let table = Arena::new(&family, &met).table(&some_solution(&family, &met)).unwrap();
    assert!(met.accept(table.clone(), "a test".into()).is_ok());
    for missed in [
        Problem { time: Some(4), ..met },
        Problem { fault_free_time: Some(1), ..met },
        Problem { faults: 2, ..met },
        Problem { class: Class::Cyclic, ..met },
    ] {
        assert!(missed.accept(table.clone(), "a test".into()).is_err(), "{missed}");
    }
}

#[test]
fn estimates_are_near_the_true_sizes() {
    let near = |estimate: f64, clauses: usize| (0.4..2.5).contains(&(estimate / clauses as f64));
    for (family, problem) in samples() {
        let (cnf, _) = direct::encode(&Arena::new(&family, &problem));
        assert!(near(family.clauses(&problem), cnf.len()), "{family}: {}", cnf.len());
    }
    let problem = problem(Class::Cyclic, 4, 3, 1, Some(7));
    assert!(near(plain::clauses(&problem), plain::encode(&problem).0.len()));
}

/// Every table that a formula admits, as each node's column of next states.
fn models(arena: &Arena, cnf: &Cnf, unknowns: &Unknowns) -> BTreeSet<Vec<Vec<u8>>> {
    let mut solver = solver(cnf);
    let mut tables = BTreeSet::new();
    while solver.solve(None) == Some(true) {
        let values = unknowns.values(|literal| solver.is_true(literal));
        let table = arena.table(&values).unwrap();
        let column = |node| (0..arena.views.len()).map(|view| table.entry(node, view, 0)).collect();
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
        let arena = Arena::new(&Family::whole(&problem), &problem);
        let tables = |shard: Option<Shard>| {
            let (mut cnf, unknowns) = direct::encode(&arena);
            shard.iter().for_each(|&shard| narrow(&problem, &arena, &unknowns, &[shard], &mut cnf));
            models(&arena, &cnf, &unknowns)
        };
        let (all, leaders) = (tables(None), tables(Some(Shard::ALL)));
        assert!(leaders.len() < all.len(), "{problem}");

        let mut renamed = BTreeSet::new();
        let node_orders = (0..problem.nodes).permutations(problem.nodes);
        let state_orders = (0..problem.states as u8).permutations(problem.states);
        for (nodes, states) in node_orders.cartesian_product(state_orders) {
            for table in &leaders {
                let mut image = table.clone();
                for (node, view) in (0..problem.nodes).cartesian_product(0..arena.views.len()) {
                    let seen = arena.views.states_of(view);
                    let seen =
                        nodes.iter().map(|&from| states[usize::from(seen[from])]).collect_vec();
                    image[node][arena.views.index_of(&seen)] =
                        states[usize::from(table[nodes[node]][view])];
                }
                renamed.insert(image);
            }
        }
        assert!(all.is_subset(&renamed), "{problem}");

        let shards = (0..3).flat_map(|index| tables(Some(Shard { index, count: 3 })));
        assert_eq!(shards.sorted().collect_vec(), leaders.into_iter().collect_vec(), "{problem}");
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
        for options in [
            options(Method::Auto, Refinement::Basic),
            Options { jobs: 4, ..options(Method::Auto, Refinement::Basic) },
            options(Method::Direct, Refinement::Basic),
            options(Method::Cegar, Refinement::Basic),
            options(Method::Cegar, Refinement::ShortLoops),
            options(Method::Cegar, Refinement::Overshoot),
        ] {
            // The basic loop is slow on these, and has a test of its own.
            let is_basic =
                options.method == Method::Cegar && options.refinement == Refinement::Basic;
            if is_basic && problem.states == 3 {
                continue;
            }
            let outcome = search(&problem, &options, &Stop::default(), |_| {}).unwrap();
            let context = format!("{problem}, {options:?}");
            assert_eq!(matches!(outcome.end, End::Impossible(_)), !solvable, "{context}");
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
    let symmetry = "1x3,1x2,1:5".parse().ok();
    let options = Options { symmetry, ..options(Method::Cegar, Refinement::Basic) };
    let outcome = search(&problem, &options, &Stop::default(), |_| {}).unwrap();
    assert!(is_correct(&outcome.best.unwrap().table, &problem));
}

#[test]
fn local_search_finds_a_table_by_itself() {
    let problem = problem(Class::Cyclic, 4, 3, 1, Some(10));
    let arena = Arena::new(&Family::whole(&problem), &problem);
    match anneal::search(&arena, 1e7, &mut Random::seed_from_u64(1), &Stop::default()).unwrap() {
        (attempt::Step::Found(table), _) => assert!(is_correct(&table, &problem)),
        other => panic!("{other:?}"),
    }
}
