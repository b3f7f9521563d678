//! Simulation.

use std::sync::Mutex;

use byzcount::counters::{Adversary, Lies, Random, States};
use byzcount::sim::{Engine, Scenario, adversaries};
use byzcount::{Design, ErrorKind, Request, Stop};

fn chain() -> Design {
    Design::new(&Request::default().counter("chain").bits(2)).unwrap()
}

/// Replays what node 1 held in the first round that it saw.
struct Nostalgic(Option<States>);

impl Adversary for Nostalgic {
    fn attack(&mut self, states: &States, lies: &mut Lies, _: &mut Random) {
        let first = self.0.get_or_insert_with(|| states.clone());
        (0..4).for_each(|receiver| lies.all_send(receiver, first.of(1)));
    }
}

#[test]
fn a_trace_starts_from_given_states_and_shows_each_upset() {
    let design = chain();
    let scenario = Scenario::new(&design).start([[4], [4], [4], [0]]).faulty([3]);
    let trace = scenario.upset_nodes(40, [1]).upset(3).trace().unwrap();
    let counts: Vec<_> = trace.moments()[..3].iter().map(|moment| moment.counts()[2]).collect();
    assert_eq!((counts, trace.faulty()), (vec![Some(2), Some(3), Some(0)], &[3][..]));
    let starts: Vec<_> = trace.episodes().iter().map(|episode| episode.first_round()).collect();
    assert_eq!((starts, trace.episodes()[0].recovery()), (vec![0, 3, 40], Some(0)));
    let end = trace.summary().rounds();
    assert!(trace.in_step(end) && !trace.in_step(end + 1));
    assert!(trace.to_string().contains("<- upset") && trace.svg().contains(">upset<"));
}

#[test]
fn an_own_adversary_is_made_anew_for_each_run_so_that_seeds_replay() {
    let design = chain();
    let scenario = Scenario::new(&design).own_adversary("nostalgic", |_| Nostalgic(None));
    let campaign = scenario.clone().runs(30).jobs(1).campaign().unwrap();
    let mut replayed = Vec::new();
    for seed in 1..=30 {
        let trace = scenario.clone().seed(seed).trace().unwrap();
        let (first, last) = (&trace.moments()[0], trace.moments().last().unwrap());
        assert_eq!(last.lies().told(trace.faulty()[0], 2), Some(first.states().of(1)));
        replayed.push(trace.episodes()[0].recovery().unwrap());
    }
    replayed.sort_unstable();
    let counted = campaign.histogram().flat_map(|(rounds, times)| (0..times).map(move |_| rounds));
    assert_eq!(counted.collect::<Vec<_>>(), replayed);
}

#[test]
fn progress_is_told_and_a_stop_keeps_the_finished_runs() {
    let (design, stop, told) = (chain(), Stop::default(), Mutex::new(Vec::new()));
    let few = Scenario::new(&design).runs(3).on_progress(|done| told.lock().unwrap().push(done));
    assert!(!few.campaign().unwrap().was_stopped());
    assert_eq!(told.lock().unwrap().last(), Some(&1.0));

    let endless =
        Scenario::new(&design).runs(u64::MAX).jobs(1).stopped_by(&stop).on_progress(|done| {
            if done * u64::MAX as f64 > 2000.0 {
                stop.raise();
            }
        });
    let campaign = endless.campaign().unwrap();
    assert!(campaign.was_stopped() && campaign.runs() > 0 && campaign.engine() != Engine::Circuit);
    assert_eq!(campaign.histogram().map(|(_, times)| times).sum::<u64>(), campaign.runs());
    assert_eq!(endless.trace().unwrap_err().kind(), ErrorKind::Undecided);
}

#[test]
fn bad_settings_are_errors_that_name_their_call() {
    let design = chain();
    assert!(adversaries(&design).iter().any(|(name, _)| *name == "worst"));
    let plain = || Scenario::new(&design);
    for (scenario, said) in [
        (plain().adversary("kind"), "has no adversary \"kind\""),
        (plain().runs(0), "`.runs(0)`"),
        (plain().rounds(0), "`.rounds(0)`"),
        (plain().rounds(u64::MAX), "`.rounds(18446744073709551615)`"),
        (plain().jobs(0), "`.jobs(0)`"),
        (plain().faulty([64]), "`.faulty()`: there is no node 64"),
        (plain().faulty_count(usize::MAX), "must stay correct"),
        (plain().upset(0), "`.upset(0)`"),
        (plain().start([[0]; 5]), "has 5 states"),
        (plain().start([[0, 1]; 4]), "sets bit 64"),
    ] {
        let error = scenario.campaign().unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.message().contains(said), "{error}");
    }
}
