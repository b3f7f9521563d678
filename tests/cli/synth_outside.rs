//! `byzcount synth` with outside solvers and a proof checker.

use crate::support::Scratch;

#[path = "synth_cluster.rs"]
mod cluster;

#[expect(dead_code, reason = "the example's own main is not called here")]
#[path = "../../examples/check_proof.rs"]
mod check_proof;

const SOLVABLE: &str = "synth --nodes 4 --states 3 --time 9 --class cyclic";

#[test]
fn the_answers_of_cadical_and_minisat_become_tables() {
    let scratch = Scratch::new();
    for encoding in ["plain", "compact"] {
        let synth = format!("{SOLVABLE} --encoding {encoding}");
        scratch.run(&format!("{synth} --dimacs f.cnf")).exits(0).says("clauses");
        scratch.write("cadical.out", scratch.tool("cadical", "f.cnf").exits(10).stdout);
        scratch.tool("minisat", "f.cnf minisat.out").exits(10);
        for answer in ["cadical.out", "minisat.out"] {
            scratch.run(&format!("{synth} --answer {answer} --out t.txt")).exits(0);
            scratch.run("verify t.txt --time 9").exits(0).says("cyclic");
        }
    }
    let model = scratch.read("minisat.out");
    for (answer, cause) in [
        (model[..model.len() / 2].trim_end_matches('-'), "does not satisfy clause"),
        ("SAT\n1 999999 0", "line 2: the formula has"),
        ("s SATISFIABLE\nv 1 two 0", "line 2: two is neither"),
        ("", "no line gives the solver's verdict"),
    ] {
        scratch.write("bad.out", answer);
        scratch.run(&format!("{SOLVABLE} --answer bad.out")).exits(2).says("bad.out").says(cause);
    }
    scratch.write("no.out", "s UNSATISFIABLE\n");
    scratch.run(&format!("{SOLVABLE} --answer no.out")).exits(3).says("only a checked proof");
}

/// Each solver with the words for a plain run, and for one in which it gives up at once.
const SOLVERS: [(&str, &str, &str); 4] = [
    ("cadical", "", "-c 1"),
    ("picosat", "", "-l 1"),
    ("cryptominisat5", "", "--maxconfl 1"),
    ("z3", "-dimacs", "sat.max_conflicts=1"),
];

#[test]
fn real_solvers_say_yes_no_and_gave_up() {
    let scratch = Scratch::new();
    let (empty, hard) =
        ("synth --nodes 4 --states 2 --time 3", "synth --nodes 4 --states 3 --time 6");
    for (synth, file) in [(SOLVABLE, "yes.cnf"), (empty, "no.cnf"), (hard, "hard.cnf")] {
        scratch.run(&format!("{synth} --dimacs {file}")).exits(0);
    }
    for (solver, plain, limited) in SOLVERS {
        let read = |synth: &str, words: String| {
            scratch.write("answer", scratch.tool(solver, &words).stdout);
            scratch.run(&format!("{synth} --answer answer"))
        };
        read(SOLVABLE, format!("{plain} yes.cnf")).exits(0).says("found and verified");
        read(empty, format!("{plain} no.cnf")).exits(3).says("says that there is no table");
        read(hard, format!("{limited} hard.cnf")).exits(3).says("gave up");
    }
    scratch.write("answer", scratch.tool("minisat", "no.cnf").exits(20).stdout);
    scratch.run(&format!("{empty} --answer answer")).exits(3).says("says that there is no table");
    scratch.write("answer", scratch.tool("minisat", "yes.cnf").exits(10).stdout);
    scratch.run(&format!("{SOLVABLE} --answer answer")).exits(2).says("to a second file");
}

#[test]
fn a_proof_checker_confirms_that_four_nodes_need_three_states() {
    let scratch = Scratch::new();
    for encoding in ["compact", "plain"] {
        scratch
            .run(&format!("synth --nodes 4 --states 2 --encoding {encoding} --dimacs f.cnf"))
            .exits(0);
        scratch.tool("cadical", "--no-binary f.cnf proof.drat").exits(20);
        assert_eq!(check_proof::check(&scratch.read("f.cnf"), &scratch.read("proof.drat")), Ok(()));
    }
    assert!(check_proof::check(&scratch.read("f.cnf"), "0\n").is_err());
    scratch.run(&format!("{SOLVABLE} --encoding plain --dimacs solvable.cnf")).exits(0);
    assert!(
        check_proof::check(&scratch.read("solvable.cnf"), &scratch.read("proof.drat")).is_err()
    );
}
