//! The circuit in continuous time, against what is argued on paper.

use std::collections::HashSet;

use itertools::Itertools;
use rand::Rng;

use super::bench::{Bench, Edge, input_of};
use super::monitor::ModelMonitor;
use crate::link::free::hardware::word_register;
use crate::link::free::model::automaton::{Automaton, CORRECT};
use crate::link::free::rule::{CYCLE, Span, Time};
use crate::link::free::timetable::Timetable;
use crate::link::free::worst::WorstRun;

fn shortest(bits: usize) -> Timetable {
    let least = Timetable::new(bits, None).unwrap().least_period();
    Timetable::new(bits, Some(least)).unwrap()
}

/// Starts where much can happen, and counts the scenes that the run passes.
fn follow_a_storm(automaton: Automaton, times: Timetable, seed: u64) -> Result<usize, String> {
    let mut bench = Bench::new(times, seed);
    for content in &mut bench.contents {
        let soon = bench.random.random_range(0..100);
        let timer = [soon / 4, soon, times.wait() - soon, times.wait() + soon];
        content.set("timer", timer[bench.random.random_range(0..4)]);
    }
    let eagerness = [(); CORRECT].map(|()| [0.01, 0.1, 0.9][bench.random.random_range(0..3)]);
    let edge =
        |bench: &mut Bench| bench.edge(|node, _, random| random.random_bool(eagerness[node]));
    let mut flushing = Vec::new();
    while bench.next_edges.iter().any(|&next| next <= times.flush() as Time * CYCLE) {
        flushing.push(edge(&mut bench));
    }
    let latest =
        std::array::from_fn(|node| flushing.iter().rfind(|edge| edge.node == node).unwrap());
    let mut monitor = ModelMonitor::new(automaton, &bench, latest);
    let mut scenes = HashSet::from([monitor.scene]);
    for _ in 0..CORRECT * 200 {
        monitor.follow(&edge(&mut bench))?;
        scenes.insert(monitor.scene);
    }
    Ok(scenes.len())
}

#[test]
fn every_run_of_the_circuit_is_a_run_of_the_model() {
    let times = shortest(1);
    let automaton = Automaton { wait: times.rule.span(times.wait()), ..Automaton::of(&times.rule) };
    let scenes: usize = (0..150).map(|seed| follow_a_storm(automaton, times, seed).unwrap()).sum();
    assert!(scenes > 1000, "{scenes}");

    let Span { least, most } = automaton.latency;
    for latency in [Span { least: least + CYCLE / 2, most }, Span { least, most: most - CYCLE / 2 }]
    {
        let narrow = Automaton { latency, ..automaton };
        assert!((0..150).any(|seed| follow_a_storm(narrow, times, seed).is_err()), "{latency:?}");
    }
}

/// The edges at which the nodes run a round, from when they are promised to be in step.
fn rounds(bench: &mut Bench, count: usize, lie: impl Fn(usize) -> bool) -> Vec<Vec<Edge>> {
    let (mut ticks, start) = (Vec::new(), bench.times.bound(0) as Time * CYCLE);
    let end = start + (count as u64 * bench.times.longest_round()) as Time * CYCLE;
    while bench.next_edges[0] < end {
        let edge = bench.edge(|node, _, _| lie(node));
        ticks.extend((edge.time > start && edge.before.get("round_due") == 1).then_some(edge));
    }
    let rounds = ticks.into_iter().chunks(CORRECT);
    rounds
        .into_iter()
        .map(Iterator::collect)
        .filter(|round: &Vec<_>| round.len() == CORRECT)
        .collect()
}

fn is_heard_rightly(round: &[Edge]) -> bool {
    round.iter().permutations(2).all(|pair| {
        let [receiver, sender] = pair[..] else { unreachable!() };
        receiver.before.get(&word_register(input_of(receiver.node, sender.node), 0)) == sender.word
    })
}

#[test]
fn rounds_keep_their_skew_and_length_and_words_at_the_least_period() {
    for seed in 0..8 {
        let times = shortest(if seed == 0 { 64 } else { 16 });
        // The liar hurries some nodes, and is silent to the others.
        let rounds = rounds(&mut Bench::new(times, seed), 4, |node| seed >> node & 1 == 1);
        assert!(rounds.len() >= 3);
        for round in &rounds {
            assert!(round.iter().map(|tick| tick.node).all_unique() && is_heard_rightly(round));
            assert!(round[2].time - round[0].time <= times.bounds.skew as Time * CYCLE);
        }
        for (round, next) in rounds.iter().tuple_windows() {
            assert!(next[0].time - round[0].time >= times.shortest_round() as Time * CYCLE);
            assert!(next[2].time - round[2].time <= times.longest_round() as Time * CYCLE);
        }
    }
}

#[test]
fn a_sample_at_the_edge_of_a_bit_gets_wrong_words() {
    let times = Timetable { sample_at: 2, ..shortest(16) };
    assert!(
        !rounds(&mut Bench::new(times, 1), 2, |_| false)
            .iter()
            .all(|round| is_heard_rightly(round))
    );
}

#[test]
fn on_one_clock_a_round_lasts_just_the_period() {
    for period in [515, 1027] {
        let mut bench = Bench::new(Timetable::new(4, Some(period)).unwrap(), period);
        (bench.cycles, bench.next_edges) = ([CYCLE; CORRECT], [0; CORRECT]);
        let rounds = rounds(&mut bench, 4, |_| false);
        let starts = rounds.iter().map(|round| round[0].time).collect_vec();
        assert_eq!(starts[2] - starts[0], 2 * period as Time * CYCLE);
    }
}

#[test]
fn the_circuit_follows_the_worst_run_to_the_cycle() {
    let times = shortest(1);
    let worst = WorstRun::find(&times).unwrap();
    assert!(worst.cycles > times.bounds.settle / 2 && worst.lies.len() >= 4, "{worst:?}");
    for seed in 0..4 {
        let mut bench = Bench::new(times, seed);
        (bench.next_edges, bench.delays) = ([0; CORRECT], [[CYCLE / 2; CORRECT]; CORRECT]);
        for (node, (content, start)) in bench.contents.iter_mut().zip(&worst.starts).enumerate() {
            let inputs = |levels: [bool; CORRECT]| -> u64 {
                levels
                    .iter()
                    .positions(|&high| high)
                    .map(|sender| 1 << input_of(node, sender))
                    .sum()
            };
            content.set("timer", start.timer);
            content.set("waiting", start.waiting.into());
            content.set("beat_high", start.beat_high.into());
            content.set("beat_raw", inputs(start.heard));
            content.set("beat_heard", inputs(start.heard));
            content.set("memory", inputs(start.memory));
        }
        let mut beats = Vec::new();
        while bench.next_edges[0] < worst.cycles as Time * CYCLE {
            let edge = bench.edge(|node, time, _| {
                let soon = |cycle: u64| cycle as Time == time / CYCLE + 2;
                worst.lies.iter().any(|lie| lie.node == node && soon(lie.cycle))
            });
            beats.extend(
                (edge.after.get("round_due") == 1).then_some((edge.node, edge.time / CYCLE)),
            );
        }
        let forced = worst.lies.iter().map(|lie| (lie.node, lie.cycle as Time));
        assert_eq!(beats, forced.collect_vec());
    }
}
