//! `sim`

use serde_json::json;

use crate::support::{Scratch, finish};

#[test]
fn one_run_prints_a_trace_and_many_a_histogram() {
    let scratch = Scratch::new();
    let one = scratch.run("sim --bits 1 --adversary worst").exits(0);
    assert!(
        one.stdout
            .lines()
            .any(|line| line.starts_with("     7 |") && line.ends_with("<- in step from here"))
    );
    one.says("recovery   7 rounds").says("the rust-hdl modules");
    scratch.run("sim --runs 50").exits(0).says("#####").says("bound      105 rounds");
    scratch
        .run("sim --counter random --bits 1 --runs 200")
        .exits(0)
        .says("recovery   mean")
        .says("a mean of 5.00");
}

#[test]
fn a_seed_replays_the_worst_run_of_a_campaign() {
    let scratch = Scratch::new();
    let campaign = scratch.run("sim --bits 8 --runs 40 --seed 7 --json").exits(0).json();
    let replay = |seed| scratch.run(&format!("sim --bits 8 --seed {seed} --json")).exits(0).json();
    let worst = replay(&campaign["worst_seed"]);
    assert_eq!((&worst["worst"], &worst), (&campaign["worst"], &replay(&campaign["worst_seed"])));
    assert_ne!(worst["counts"], replay(&json!(1000))["counts"]);
}

#[test]
fn a_given_start_is_used_and_an_upset_is_recovered_from() {
    let scratch = Scratch::new();
    let run = scratch
        .run("sim --bits 2 --start 0b0100,0x4,4,0 --faulty 3 --rounds 3 --json")
        .exits(0)
        .json();
    assert_eq!(
        run["counts"],
        json!([[2, 2, 2, null], [3, 3, 3, null], [0, 0, 0, null], [1, 1, 1, null]])
    );
    let upset = scratch.run("sim --bits 8 --upset 70 --upset 140:1,2 --faulty 0").exits(0);
    assert_eq!(
        (upset.stdout.matches("<- upset").count(), upset.stdout.matches("<- in step").count()),
        (2, 3)
    );
}

#[test]
fn too_many_faults_fail_and_too_few_rounds_are_undecided() {
    let scratch = Scratch::new();
    scratch
        .run("sim --faulty-count 2 --runs 10")
        .exits(1)
        .says("FAILED")
        .says("holds only for up to 1 faulty");
    scratch.run("sim --bits 1 --adversary worst --rounds 5").exits(3).says("unfinished");
}

#[test]
fn the_waveform_has_the_counts_of_the_run() {
    let scratch = Scratch::new();
    let run = scratch
        .run("sim --modulus 60 --faulty 0 --vcd run.vcd --svg run.svg --json")
        .exits(0)
        .json();
    let text = scratch.read("run.vcd");
    let mut parser = vcd::Parser::new(text.as_bytes());
    let header = parser.parse_header().unwrap();
    assert!(header.find_var(&["byzcount", "node_0", "tx_to_3"]).is_some());
    let count = header.find_var(&["byzcount", "node_2", "count"]).unwrap().code;
    let (mut round, mut changes) = (0, 0);
    for command in parser {
        match command.unwrap() {
            vcd::Command::Timestamp(nanoseconds) => round = nanoseconds as usize / 10,
            vcd::Command::ChangeVector(code, value) if code == count => {
                let number =
                    value.iter().fold(0, |high, &bit| 2 * high + u64::from(bit == vcd::Value::V1));
                assert_eq!(run["counts"][round][2], number);
                changes += 1;
            }
            _ => {}
        }
    }
    assert!(changes > 20 && scratch.read("run.svg").contains("in step after"));
}

#[test]
fn bad_scenarios_are_refused() {
    let scratch = Scratch::new();
    for (flags, said) in [
        ("--adversary lying-king", "the chain counter has no adversary"),
        ("--bits 8 --adversary king", "past-modulus"),
        ("--faulty 4", "there is no node 4"),
        ("--faulty-count 4", "must stay correct"),
        ("--upset 5:9", "there is no node 9"),
        ("--upset 50 --rounds 20", "before round 20"),
        ("--upset 18446744073709551615", "--upset"),
        ("--start 1,2", "there are 4 nodes"),
        ("--start 0,0,x,0", "for node 2, is not a number"),
        ("--start 0,256,0,0", "sets bit 8"),
        ("--runs 0", "--runs"),
        ("--engine sliced --adversary worst", "take --engine model"),
    ] {
        scratch.run(&format!("sim {flags}")).exits(2).says(said);
    }
}

#[test]
fn a_large_campaign_says_which_engine_it_took_and_its_worst_run_replays_on_the_modules() {
    let scratch = Scratch::new();
    let large = "sim --modulus 60 --counter wide --runs 3000 --json";
    let campaign = scratch.run(large).exits(0).says("engine    the bit-sliced gates").json();
    let portable = finish(scratch.byzcount(large).env("BYZCOUNT_VECTORS", "portable"));
    assert_eq!(portable.exits(0).says("portable, 256 runs at once").json(), campaign);
    let replay =
        format!("sim --modulus 60 --counter wide --seed {} --json", campaign["worst_seed"]);
    let replay = scratch.run(&replay).exits(0).json();
    assert_eq!((&replay["engine"], &replay["worst"]), (&json!("circuit"), &campaign["worst"]));
    finish(scratch.byzcount(large).env("BYZCOUNT_VECTORS", "mmx")).exits(2).says("portable");
}

/// Hardened systems forbid a program to make memory executable. A seccomp filter does so here.
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[test]
fn a_system_that_forbids_making_code_gets_the_same_campaign_from_the_loop() {
    use std::os::unix::process::CommandExt;

    use libc::*;

    fn forbid_making_code() -> std::io::Result<()> {
        let step = |code: u32, k, jf| sock_filter { code: code as u16, jt: 0, jf, k };
        let (call_number, third_argument) = (0, 32);
        let mut steps = [
            step(BPF_LD | BPF_W | BPF_ABS, call_number, 0),
            step(BPF_JMP | BPF_JEQ | BPF_K, SYS_mprotect as u32, 3),
            step(BPF_LD | BPF_W | BPF_ABS, third_argument, 0),
            step(BPF_JMP | BPF_JSET | BPF_K, PROT_EXEC as u32, 1),
            step(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EACCES as u32, 0),
            step(BPF_RET | BPF_K, SECCOMP_RET_ALLOW, 0),
        ];
        let filter = sock_fprog { len: steps.len() as u16, filter: steps.as_mut_ptr() };
        // SAFETY: the filter and its steps outlive the calls.
        let is_set = unsafe {
            prctl(PR_SET_NO_NEW_PRIVS, 1_u64, 0_u64, 0_u64, 0_u64) == 0
                && prctl(PR_SET_SECCOMP, u64::from(SECCOMP_MODE_FILTER), &raw const filter) == 0
        };
        if is_set { Ok(()) } else { Err(std::io::Error::last_os_error()) }
    }

    let (scratch, large) = (Scratch::new(), "sim --counter quick --runs 3000 --json");
    let free = scratch.run(large).exits(0);
    assert_eq!(free.stderr.contains("as machine code"), is_x86_feature_detected!("avx2"));
    let mut hardened = scratch.byzcount(large);
    // SAFETY: the function makes only system calls.
    unsafe { hardened.pre_exec(forbid_making_code) };
    assert_eq!(finish(&mut hardened).exits(0).says("in a loop").json(), free.json());
}
