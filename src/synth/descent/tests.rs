use rand::{Rng, SeedableRng};

use super::Stone;
use crate::random::Random;
use crate::synth::{Method, Problem, Search};
use crate::verify::verify;
use crate::{ErrorKind, catalogue};

fn two_states(nodes: usize, faults: usize) -> Problem {
    Problem::new().nodes(nodes).states(2).faults(faults)
}

fn stone_of(name: &str) -> Stone {
    Stone::of_table(&catalogue::find(name).unwrap().table().unwrap())
}

#[test]
fn the_ladder_counts() {
    for (faults, time) in [(1, 4), (2, 7), (3, 10)] {
        let ladder = Stone::ladder(faults);
        let table = ladder.slots.table(&ladder.values).unwrap();
        assert_eq!(table.nodes(), (faults + 1) * (3 * faults + 1));
        assert_eq!(verify(&table, faults, None).unwrap().worst(), time);
    }
}

#[test]
fn a_stone_takes_the_rounds_that_the_verifier_finds() {
    let mut random = Random::seed_from_u64(1);
    let mut verdicts = [0, 0];
    for (mut stone, faults) in
        [(Stone::ladder(1), 1), (Stone::ladder(2), 2), (stone_of("n13-f2-s2-t9"), 2)]
    {
        let problem = two_states(stone.subclass.symmetry.nodes(), faults);
        for _ in 0..40 {
            let slot = random.random_range(0..stone.values.len());
            stone.values[slot] ^= 1;
            let table = stone.slots.table(&stone.values).unwrap();
            let expected = verify(&table, faults, None).ok().map(|times| times.worst());
            assert_eq!(stone.times(&problem).and_then(|it| it.into_iter().max()), expected);
            verdicts[usize::from(expected.is_some())] += 1;
            stone.values[slot] ^= u8::from(expected.is_none());
        }
    }
    assert!(verdicts.iter().all(|&count| count >= 10), "both verdicts occur: {verdicts:?}");
}

#[test]
fn a_stone_with_larger_blocks_is_no_slower() {
    let mut random = Random::seed_from_u64(2);
    for (name, nodes, time) in
        [("n15-f2-s2-t6", 19, 6), ("n21-f2-s2-t4", 24, 4), ("n11-f2-s3-t14", 13, 14)]
    {
        let grown = stone_of(name).grown_to(nodes, &mut random);
        let table = grown.slots.table(&grown.values).unwrap();
        assert_eq!(table.nodes(), nodes);
        assert!(verify(&table, 2, Some(time)).is_ok(), "{name}");
    }
}

#[test]
fn a_stone_with_another_state_takes_as_long() {
    let mut random = Random::seed_from_u64(3);
    for (name, states, time) in [("n15-f2-s2-t6", 3, 6), ("n11-f2-s3-t14", 4, 14)] {
        let stone = stone_of(name).with_another_state(&mut random).unwrap();
        let table = stone.slots.table(&stone.values).unwrap();
        assert_eq!((table.states(), verify(&table, 2, None).unwrap().worst()), (states, time));
    }
    assert!(Stone::ladder(3).with_another_state(&mut random).is_none());
}

#[test]
fn a_descent_takes_up_the_nodes_that_its_start_has_left() {
    // Three blocks of five that turn have no table for five rounds.
    let start = catalogue::find("n15-f2-s2-t6").unwrap().table().unwrap();
    let search = Search::new(two_states(21, 2).time(5)).method(Method::Descent).from(start);
    let outcome = search.run().unwrap();
    assert!(outcome.solution().unwrap().table().blocks()[0] > 5);
}

#[test]
fn a_descent_takes_away_nodes_and_rounds() {
    let given = catalogue::find("n18-f2-s2-t5").unwrap().table().unwrap();
    for (problem, from) in [
        (two_states(17, 2).time(6), None),
        (two_states(23, 2).time(6).fault_free_time(3), None),
        (two_states(36, 3), None),
        (two_states(16, 2), Some(given)),
    ] {
        let search = Search::new(problem).method(Method::Descent);
        let outcome = from.into_iter().fold(search, Search::from).run().unwrap();
        assert!(problem.check(outcome.solution().unwrap().table().clone()).is_ok(), "{problem}");
    }
}

#[test]
fn a_start_that_cannot_serve_is_refused() {
    let refusal = |problem, name| {
        let start = catalogue::find(name).unwrap().table().unwrap();
        let error = Search::new(problem).from(start).run().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Input);
        error.message().to_owned()
    };
    assert!(
        refusal(two_states(30, 3), "n15-f2-s2-t6").contains("has 3 blocks, and f=3 takes more")
    );
    assert!(refusal(two_states(4, 1), "n4-f1-s3-t7-cyclic").contains("uses 3 states"));
    assert!(refusal(two_states(8, 1), "n8-f1-s2-t4-cyclic").contains("past the limits"));
    let five_faults = Search::new(two_states(64, 5)).method(Method::Descent).run();
    assert!(five_faults.unwrap_err().message().contains("past the limits"));
}
