//! Tables, the verifier, the search and the catalogue, as another crate sees them.

use std::error::Error as _;

use byzcount::synth::{
    Class, Encoding, Formula, Method, Problem, Refinement, Search, SearchEnd, SearchEvent, Shard,
};
use byzcount::table::{Claims, Table};
use byzcount::verify::{Flaw, Verification, Verifier};
use byzcount::{Design, ErrorKind, Request, Stop, catalogue};

#[test]
fn a_found_table_is_written_read_and_verified() {
    let problem = Problem::new().nodes(4).states(3).time(7).class(Class::Cyclic);
    let outcome = Search::new(problem).jobs(1).run().unwrap();
    assert_eq!(outcome.end(), &SearchEnd::Solved);
    let folder = tempfile::tempdir().unwrap();
    for name in ["t.json", "t.txt"] {
        let path = folder.path().join(name);
        outcome.solution().unwrap().table().write(&path, &Claims::new(1, 7)).unwrap();
        let (table, claims) = Table::read(&path).unwrap();
        let verification = Verifier::new().claims(&claims).check(&table).unwrap();
        assert!(matches!(verification, Verification::Correct(times) if times.worst() == 7));
        assert_eq!(problem.time(6).check(table).unwrap_err().kind(), ErrorKind::Refuted);
    }
    assert!(Table::read(folder.path().join("none.txt")).unwrap_err().source().is_some());
}

#[test]
fn a_counterexample_replays_on_the_table() {
    let table = catalogue::find("n6-f1-s2-t6").unwrap().table().unwrap();
    let Verification::Wrong(run) = Verifier::new().time(5).check(&table).unwrap() else {
        panic!("the table takes six rounds");
    };
    assert!(matches!(run.flaw(), Flaw::Slow { deadline: 5 }));
    assert_eq!(run.rounds().len(), 6);
    for round in run.rounds() {
        for (position, &node) in run.correct().iter().enumerate() {
            let mut seen = round.states().to_vec();
            seen.insert(run.faulty()[0], round.told()[position][0]);
            assert_eq!(table.transition(node, &seen), Ok(round.next()[position]));
        }
    }
}

#[test]
fn a_stopped_search_keeps_its_best_table() {
    let stop = Stop::default();
    let mut times = Vec::new();
    // Whether six nodes can do with five rounds is open, so this search does not end by itself.
    let search = Search::new(Problem::new().nodes(6).states(2)).minimise().stop(&stop);
    let outcome = search.run_with(|event| {
        if let SearchEvent::Improved(solution) = event {
            times.push(solution.times().worst());
            stop.raise();
        }
    });
    let outcome = outcome.unwrap();
    assert_eq!(outcome.end(), &SearchEnd::Interrupted);
    assert_eq!(outcome.solution().map(|best| best.times().worst()), times.last().copied());
    assert!(!times.is_empty());
}

#[test]
fn the_catalogue_serves_only_what_fits() {
    let names: Vec<_> = catalogue::serving(4, 1).map(|entry| entry.name()).collect();
    assert!(names.contains(&"n4-f1-s3-t7-cyclic") && !names.contains(&"n5-f1-s3-t4"));
    assert_eq!(catalogue::serving(6, 2).count(), 0);
}

#[test]
fn bad_input_is_an_error_and_no_panic() {
    let search = || Search::new(Problem::new());
    let table = Table::from_rule(2, 2, |_, seen| seen[0]).unwrap();
    let huge = Problem::new().faults(usize::MAX);
    let errors = [
        (Table::from_rule(2, 2, |_, _| 2).err(), "the states are 0 to 1"),
        (Table::from_rule(usize::MAX, 2, |_, _| 0).err(), "1 to 64 nodes"),
        (Table::from_rule(2, 0, |_, _| 0).err(), "2 to 10 states"),
        (table.transition(2, &[0, 0]).err(), "no entry"),
        (table.transition(0, &[0, 2]).err(), "no entry"),
        (table.transition(0, &[0]).err(), "no entry"),
        (Verifier::new().faults(usize::MAX).check(&table).err(), "leave none"),
        (Search::new(Problem::new().nodes(0)).run().err(), "`.nodes()`"),
        (search().jobs(0).run().err(), "`.jobs()`"),
        (search().small(0).run().err(), "`.small()`"),
        (search().small(1).minimise().run().err(), "conflicts"),
        (search().bands(0).run().err(), "`.bands()`"),
        (search().refinement(Refinement::Basic).method(Method::Local).run().err(), "Method::Cegar"),
        (Formula::new(&Search::new(huge), Encoding::Plain).err(), "two correct nodes"),
        (Shard::new(0, 0).err(), "I from 0 to N-1"),
        (catalogue::find("n4").err(), "no table named"),
    ];
    for (error, cause) in errors {
        let error = error.expect(cause);
        assert!(error.kind() == ErrorKind::Input && error.message().contains(cause), "{error}");
    }
}

#[test]
fn a_chain_for_four_faults_gets_its_table() {
    let request = Request::default().nodes(50).faults(4).bits(1).counter("chain");
    assert!(Design::new(&request).unwrap().bound().unwrap() <= 14);
}
