//! The search against single runs, which need no zones.

use std::collections::HashMap;

use itertools::Itertools;
use rand::seq::IndexedRandom;

use super::automaton::{Automaton, CORRECT, Scene};
use super::search::{Onward, Since, ZoneSearch};
use super::zone::Zone;
use crate::link::free::rule::{BeatRule, CYCLE, Span, Time};
use crate::random::Random;

fn has(zone: &Zone, clocks: [Time; CORRECT + 1]) -> bool {
    let pin = |zone: Zone, (clock, time)| zone.at_least(clock, time)?.at_most(clock, time);
    clocks.into_iter().enumerate().try_fold(*zone, pin).is_some()
}

/// Often one of the ends, where a search is likeliest to slip.
fn within(Span { least, most }: Span, random: &mut Random) -> Time {
    let most = most.min(least + 600 * CYCLE);
    let between = least + random.below((most - least) as u64) as Time;
    *[least, most, between].choose(random).unwrap()
}

#[test]
fn random_runs_never_leave_what_the_search_has_seen() {
    let automaton = Automaton::of(&BeatRule::SHIPPED);
    let starts = automaton.scenes().into_iter().filter(Scene::stands_for_its_renamings);
    let starts = starts.collect_vec();
    let mut seen = HashMap::<Scene, Vec<Zone>>::new();
    ZoneSearch::new(&automaton, Since::Start, starts.clone()).run(|_, situation| {
        seen.entry(situation.scene).or_default().push(situation.zone);
        if situation.scene.is_calm() { Onward::Leave } else { Onward::Follow }
    });

    let (mut random, mut states) = (Random::new(1), 0);
    for mut scene in starts {
        let readings = scene.0.map(|sender| automaton.readings(&sender));
        if readings.iter().any(|span| span.least > span.most) {
            continue;
        }
        let [a, b, c] = readings.map(|span| within(span, &mut random));
        let mut clocks = [a, b, c, 0];
        while !scene.is_calm() {
            let left = |node: usize| automaton.readings(&scene.0[node]).most - clocks[node];
            let most = if scene.is_urgent() { 0 } else { (0..CORRECT).map(left).min().unwrap() };
            let stay = within(Span { least: 0, most }, &mut random);
            clocks = clocks.map(|clock| clock + stay);
            assert!(seen[&scene].iter().any(|zone| has(zone, clocks)), "{scene:?} {clocks:?}");
            states += 1;
            let mut steps = automaton.transitions(&scene);
            steps.retain(|step| clocks[step.node] >= step.earliest);
            if let Some(step) = steps.choose(&mut random) {
                scene = step.to;
                clocks[step.node] *= Time::from(!step.what.restarts_clock());
            }
        }
    }
    assert!(states > 10_000, "{states}");
}
