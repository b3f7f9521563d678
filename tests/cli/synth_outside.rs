//! `byzcount synth` with outside solvers, a proof checker and the cluster scripts.

use crate::support::{Finished, Scratch, finish};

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

fn cluster(scratch: &Scratch, script: &str, words: &str, variables: &[(&str, &str)]) -> Finished {
    let mut command =
        scratch.command(format!("{}/scripts/cluster/{script}", env!("CARGO_MANIFEST_DIR")));
    command.env("BYZCOUNT", env!("CARGO_BIN_EXE_byzcount")).env("PARALLEL_HOME", scratch.path(""));
    finish(
        command
            .env_remove("PARALLEL")
            .envs(variables.iter().copied())
            .args(words.split_whitespace()),
    )
}

#[test]
fn gnu_parallel_runs_the_shards_to_a_yes_a_no_or_neither() {
    let scratch = Scratch::new();
    let run = |words| cluster(&scratch, "parallel.sh", words, &[]);
    let found = run("yes 3 --nodes 6 --states 2 --time 6").exits(0);
    let table = found.stdout.lines().find_map(|line| line.strip_prefix("found: ")).unwrap();
    finish(scratch.byzcount("verify --time 6").arg(table)).exits(0);
    run("yes 3 --nodes 4 --states 2").exits(2).says("not empty");
    run("no 3 --nodes 4 --states 2").exits(1).says("all 3 shards are refuted");
    run("open 2 --nodes 4 --states 3 --time 6 --timeout 0.1").exits(3).says("did not finish: 0 1");
    run("bad 2 --nodes 4 --states 99").exits(2).says("--states");
    std::fs::remove_file(scratch.path("no/report-1.json")).unwrap();
    cluster(&scratch, "collect.sh", "no 3", &[]).exits(3).says("did not finish: 1");
}

#[test]
fn the_slurm_script_runs_the_shard_that_its_variables_name() {
    let scratch = Scratch::new();
    let task = |index, words| {
        let variables = [("SLURM_ARRAY_TASK_ID", index), ("SLURM_ARRAY_TASK_COUNT", "2")];
        cluster(&scratch, "slurm.sbatch", words, &variables).exits(0);
    };
    task("0", "out --nodes 4 --states 2");
    task("1", "out --nodes 4 --states 2 --time 3");
    cluster(&scratch, "collect.sh", "out 2", &[]).exits(2).says("different instances");
    task("1", "out --nodes 4 --states 2");
    cluster(&scratch, "collect.sh", "out 2", &[]).exits(1);
}
