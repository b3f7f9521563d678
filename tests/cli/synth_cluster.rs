//! The scripts in `scripts/cluster`.

use std::fs;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use crate::support::{Finished, Scratch, finish};

fn script(scratch: &Scratch, name: &str, words: &str) -> Command {
    let mut command =
        scratch.command(format!("{}/scripts/cluster/{name}", env!("CARGO_MANIFEST_DIR")));
    command.env("BYZCOUNT", env!("CARGO_BIN_EXE_byzcount")).env("PARALLEL_HOME", scratch.path(""));
    command.env_remove("PARALLEL").args(words.split_whitespace());
    command
}

fn slurm_task(scratch: &Scratch, index: &str, words: &str) -> Command {
    let mut command = script(scratch, "slurm.sbatch", words);
    command.env("SLURM_ARRAY_TASK_ID", index).env("SLURM_ARRAY_TASK_COUNT", "2");
    command
}

fn collect(scratch: &Scratch, words: &str) -> Finished {
    finish(&mut script(scratch, "collect.sh", words))
}

#[test]
fn gnu_parallel_runs_the_shards_to_a_yes_a_no_or_neither() {
    let scratch = Scratch::new();
    let run = |words| finish(&mut script(&scratch, "parallel.sh", words));
    let found = run("yes 3 --nodes 6 --states 2 --time=6").exits(0);
    let table = found.stdout.lines().find_map(|line| line.strip_prefix("found: ")).unwrap();
    finish(scratch.byzcount("verify --time 6").arg(table)).exits(0);
    run("yes 3 --nodes 4 --states 2").exits(2).says("not empty");
    run("no 3 --nodes 4 --states 2").exits(1).says("all 3 shards are refuted");
    run("open 2 --nodes 4 --states 3 --time 6 --timeout 0.1").exits(3).says("did not finish: 0 1");
    run("bad 2 --nodes 4 --states 99").exits(2).says("--states");
    fs::remove_file(scratch.path("no/report-1.json")).unwrap();
    collect(&scratch, "no 3").exits(3).says("did not finish: 1");
}

#[test]
fn the_slurm_script_runs_the_shard_that_its_variables_name() {
    let scratch = Scratch::new();
    let task = |index, words| finish(&mut slurm_task(&scratch, index, words)).exits(0);
    task("0", "out --nodes 4 --states 2");
    task("1", "out --nodes 4 --states 2 --time 3");
    collect(&scratch, "out 2").exits(2).says("different instances");
    task("1", "out --states=2 --faults 1 --nodes 4");
    collect(&scratch, "out 2").exits(1);
    collect(&scratch, "out 2 --nodes 5 --states 2").exits(2).says("different instances");
    finish(&mut slurm_task(&scratch, "1", "out --nodes 4 --states 99")).exits(2);
}

#[test]
fn a_table_counts_only_if_it_solves_the_instance_that_was_asked() {
    let scratch = Scratch::new();
    scratch.run("catalogue n6-f1-s2-t6 --out out/table-0.json").exits(0);
    collect(&scratch, "out 1").exits(2).says("says what was asked");
    collect(&scratch, "out 1 --nodes 6 --states 2 --time 6").exits(0).says("found: ");
    for (asked, cause) in [
        ("--nodes 6 --states 2 --time 5", "more than 5"),
        ("--nodes 6 --states 2 --fault-free-time 1", "more than 1"),
        ("--nodes 6 --states 2 --faults 2", "faulty"),
        ("--nodes 6 --states 2 --class cyclic", "not cyclic"),
        ("--nodes 5 --states 2", "It has 6 nodes"),
    ] {
        // All that a shard leaves when it is killed at once.
        scratch.write("out/options-0.txt", asked.replace(' ', "\n"));
        assert!(!collect(&scratch, "out 1").exits(2).says(cause).stdout.contains("found"));
    }
    scratch.write("out/options-0.txt", "--nodes\n6\n--states\n2\n");
    scratch.write("out/table-0.json", "{}");
    collect(&scratch, "out 1").exits(2).says("not a table");
}

#[test]
fn a_report_of_a_proved_optimum_is_no_refutation() {
    let scratch = Scratch::new();
    fs::create_dir(scratch.path("out")).unwrap();
    let words = "out 0 1 --nodes 3 --states 2 --faults 0 --minimise";
    finish(&mut script(&scratch, "shard.sh", words)).exits(0);
    fs::remove_file(scratch.path("out/table-0.json")).unwrap();
    collect(&scratch, "out 1").exits(3);
}

#[test]
fn a_signal_to_a_script_reaches_the_search_which_reports_its_best_table() {
    for (signal, under_slurm) in [("TERM", true), ("USR1", true), ("TERM", false), ("HUP", false)] {
        let scratch = Scratch::new();
        let endless = "--nodes 6 --states 2 --time 6 --minimise";
        let mut command = match under_slurm {
            true => slurm_task(&scratch, "0", &format!("out {endless}")),
            false => script(&scratch, "parallel.sh", &format!("out 1 {endless}")),
        };
        let mut job = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        while !scratch.path("out/table-0.json").exists() {
            assert_eq!(job.try_wait().unwrap(), None);
            sleep(Duration::from_millis(10));
        }
        let kill = format!("kill -{signal} {}", job.id());
        finish(scratch.command("sh").args(["-c", &kill])).exits(0);
        assert_eq!(job.wait().unwrap().code(), Some(0), "{signal}");
        assert!(scratch.read("out/report-0.json").contains("\"interrupted\""), "{signal}");
        collect(&scratch, "out 1").exits(0);
    }
}
