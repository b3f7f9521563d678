//! The verifier against a model that knows nothing of boxes, tallies or depth-first search.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;
use crate::table::Table;

type Config = Vec<u8>;

fn vectors(length: usize, states: usize) -> Vec<Config> {
    std::iter::repeat_n(0..states as u8, length).multi_cartesian_product().collect()
}

/// What `node` does when the correct nodes are in `config` and the others claim `lie`.
fn step(table: &Table, faulty: &[usize], config: &[u8], lie: &[u8], node: usize) -> u8 {
    let mut observed = config.to_vec();
    faulty.iter().zip(lie).for_each(|(&liar, &state)| observed.insert(liar, state));
    table.next_state(node, &observed)
}

/// The successors of every configuration, by trying every lie on every node.
fn edges(table: &Table, faulty: &[usize]) -> BTreeMap<Config, BTreeSet<Config>> {
    let correct = (0..table.nodes()).filter(|node| !faulty.contains(node)).collect_vec();
    let lies = vectors(faulty.len(), table.states());
    let successors = |config: &Config| {
        let outcomes = |&node: &usize| {
            lies.iter().map(|lie| step(table, faulty, config, lie, node)).unique().collect_vec()
        };
        correct.iter().map(outcomes).multi_cartesian_product().collect()
    };
    let configs = vectors(correct.len(), table.states());
    configs.into_iter().map(|config| (config.clone(), successors(&config))).collect()
}

/// The definition: a configuration is r rounds away once all its successors are less than r away.
fn rounds_by_definition(edges: &BTreeMap<Config, BTreeSet<Config>>) -> BTreeMap<Config, usize> {
    let agreed = edges.keys().filter(|config| config.iter().all_equal() && config[0] < 2);
    let mut rounds: BTreeMap<_, _> = agreed.map(|config| (config.clone(), 0)).collect();
    for round in 1.. {
        let open = edges.iter().filter(|(config, _)| !rounds.contains_key(*config));
        let settled = open.filter(|(_, next)| next.iter().all(|next| rounds.contains_key(next)));
        let settled = settled.map(|(config, _)| (config.clone(), round)).collect_vec();
        if settled.is_empty() {
            break;
        }
        rounds.extend(settled);
    }
    rounds
}

/// The worst time for each number of faults, over every subset of the nodes.
fn times_by_definition(table: &Table, faults: usize) -> Option<Vec<usize>> {
    let time = |faulty: Vec<usize>| {
        let edges = edges(table, &faulty);
        let all = |state| vec![state; table.nodes() - faulty.len()];
        let counts = [0, 1].iter().all(|&state| edges[&all(state)].iter().eq([&all(1 - state)]));
        let rounds = rounds_by_definition(&edges);
        rounds.values().copied().max().filter(|_| counts && rounds.len() == edges.len())
    };
    let worst = |size| {
        (0..table.nodes()).combinations(size).try_fold(0, |worst, set| Some(time(set)?.max(worst)))
    };
    (0..=faults).map(worst).collect()
}

/// Plays the counterexample on the table, and checks that it shows what it says.
fn replay(table: &Table, wrong: &Counterexample) {
    for round in &wrong.rounds {
        for ((&node, lie), &next) in wrong.correct.iter().zip(&round.told).zip(&round.next) {
            assert_eq!(step(table, &wrong.faulty, &round.states, lie, node), next);
        }
    }
    assert!(wrong.rounds.iter().tuple_windows().all(|(round, later)| round.next == later.states));
    let agreed = |states: &[u8]| states.iter().all_equal() && states[0] < 2;
    let (first, last) = (&wrong.rounds[0], &wrong.rounds[wrong.rounds.len() - 1]);
    let never_agreed = wrong.rounds.iter().all(|round| !agreed(&round.states));
    match wrong.flaw {
        Flaw::BrokenCount => {
            assert!(agreed(&first.states));
            assert!(first.next.iter().any(|&next| next != 1 - first.states[0]));
        }
        Flaw::Loop => assert!(never_agreed && last.next == first.states),
        Flaw::Slow { deadline } => assert!(never_agreed && wrong.rounds.len() > deadline),
    }
}

fn assert_matches_definition(table: &Table, faults: usize) {
    let verdict = verify(table, faults, None);
    let times = verdict.as_ref().ok().map(Times::by_fault_count);
    assert_eq!(times, times_by_definition(table, faults));
    match verdict.map(|times| times.worst()) {
        Err(wrong) => replay(table, &wrong),
        Ok(time) => {
            assert!(verify(table, faults, Some(time)).is_ok());
            if time > 0 {
                replay(table, &verify(table, faults, Some(time - 1)).unwrap_err());
            }
        }
    }
}

/// Tables of pure chance fail at once. These follow a large majority, and mostly lean one way
/// otherwise, so they have long paths and subtle loops, and are often correct without faults.
fn plausible_table(blocks: &[usize], states: usize, faults: usize, seed: u64) -> Table {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let noise = random.random_range(0.0..0.6);
    let next = |views: &crate::table::Space, _, view, _| {
        let seen = views.states_of(view);
        let most = |state| seen.iter().filter(|&&other| other != state).count() <= faults;
        match [0, 1].into_iter().find(|&state| most(state)) {
            Some(state) if !seed.is_multiple_of(8) => 1 - state,
            _ if random.random_bool(noise) => random.random_range(0..states as u8),
            _ => 0,
        }
    };
    Table::from_fn(blocks, states, next).unwrap()
}

/// Blocks, states and faults, small enough for the definition.
fn shapes() -> impl Strategy<Value = (Vec<usize>, usize, usize)> {
    let blocks = prop::collection::vec(1..=3usize, 1..=5);
    (blocks, 2..=4usize, 0..=3usize).prop_filter_map("too large", |(blocks, states, faults)| {
        let nodes: usize = blocks.iter().sum();
        (states.pow(nodes as u32) <= 256).then_some((blocks, states, faults.min(nodes - 1)))
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn verdicts_follow_the_definition((blocks, states, faults) in shapes(), seed: u64) {
        let table = plausible_table(&blocks, states, faults, seed);
        assert_matches_definition(&table, faults);
    }

    #[test]
    fn both_forms_rank_every_configuration_as_the_definition_does(
        (blocks, states, faults) in shapes(),
        seed: u64,
        pick: prop::sample::Index,
    ) {
        let table = plausible_table(&blocks, states, faults, seed);
        let faulty = pick.get(&(0..table.nodes()).combinations(faults).collect_vec()).clone();
        let edges = edges(&table, &faulty);
        let expected = rounds_by_definition(&edges);
        for form in [&table, &table.expanded().unwrap()] {
            let graph = ProjectionGraph::new(form, &faulty);
            let number = |config: &Config| graph.projection.configs.index_of(config);
            for (config, next) in &edges {
                prop_assert_eq!(graph.rounds_to_go(number(config)), expected.get(config).copied());
                let found: BTreeSet<_> = graph.successors(number(config)).collect();
                prop_assert_eq!(found, next.iter().map(number).collect());
            }
        }
    }
}

fn stored(content: &str) -> Table {
    Table::parse(content).unwrap().0
}

#[test]
fn a_correct_table_and_every_change_of_one_entry_follow_the_definition() {
    let table = stored(include_str!("../../tests/data/four-nodes.json"));
    assert_eq!(verify(&table, 1, None).unwrap().worst(), 7);
    let mut flaws = Vec::new();
    for (changed, by) in (0..table.views().len()).cartesian_product([1, 2]) {
        let planted = Table::from_fn(&[1; 4], 3, |_, node, view, own| {
            (table.entry(node, view, own) + if (node, view) == (2, changed) { by } else { 0 }) % 3
        });
        let planted = planted.unwrap();
        assert_matches_definition(&planted, 1);
        flaws.push(verify(&planted, 1, None).err().map(|wrong| wrong.flaw));
    }
    for outcome in [None, Some(Flaw::BrokenCount), Some(Flaw::Loop)] {
        assert!(flaws.contains(&outcome), "no change gave {outcome:?}");
    }
}

#[test]
fn a_correct_table_in_count_form_has_the_times_of_its_expansion() {
    let table = stored(include_str!("../../tests/data/fifteen-nodes.json"));
    let by_counts = verify(&table, 2, Some(6)).unwrap().by_fault_set;
    let blocks_of =
        |set: &[usize]| set.iter().map(|&node| table.views().block_of(node)).collect_vec();
    let expanded = table.expanded().unwrap();
    for faulty in [vec![], vec![8], vec![3, 4], vec![2, 13], vec![9, 10]] {
        let alike = by_counts.iter().find(|(set, _)| blocks_of(set) == blocks_of(&faulty)).unwrap();
        assert_eq!(
            stabilisation_time(&ProjectionGraph::new(&expanded, &faulty), None),
            Ok(alike.1)
        );
    }
    replay(&table, &verify(&table, 2, Some(5)).unwrap_err());
    replay(&table, &verify(&table, 3, None).unwrap_err());
}

#[test]
fn too_much_work_is_refused_before_it_starts() {
    let table = Table::from_fn(&[1; 16], 2, |_, _, _, _| 0).unwrap();
    assert!(check_work(&table, 2).is_ok());
    let refusal = check_work(&table, 5).unwrap_err();
    assert!(refusal.message().contains("past the limit"), "{refusal}");
    assert!(check_work(&table, usize::MAX).unwrap_err().message().contains("leave none"));
}
