//! The exhaustive check, on the rule that ships and on rules that must fail.

use crate::link::free::model::automaton::Automaton;
use crate::link::free::model::check::{BeatFlaw, check};
use crate::link::free::rule::{BeatBounds, BeatRule, Memory, whole_cycles};

#[test]
fn the_shipped_bounds_are_those_of_the_exhaustive_check() {
    let proof = check(&Automaton::of(&BeatRule::SHIPPED)).unwrap();
    assert_eq!(proof.bounds, BeatBounds::SHIPPED);
    // The run is timed without zones, so it confirms that the bound is reached.
    assert_eq!(whole_cycles(proof.worst.length), proof.bounds.settle);
}

/// The period is fixed, so the endless run owes nothing to a node that puts off waiting.
#[test]
fn without_memory_or_without_forgetting_a_liar_wins() {
    for memory in [Memory::Absent, Memory::Lasts] {
        let rule = BeatRule { memory, ..BeatRule::SHIPPED };
        let automaton = Automaton { wait: rule.span(rule.least_wait), ..Automaton::of(&rule) };
        let Err(BeatFlaw::NeverCalm(run)) = check(&automaton) else { panic!("{memory:?}") };
        assert!(whole_cycles(run.length) > 20 * rule.least_wait);
        assert!(run.beats().filter(|beat| beat.lied_to).count() >= 20, "{memory:?}");
    }
}

#[test]
fn too_short_a_hold_or_deafness_or_period_fails() {
    let verdict = |[hold, deaf, least_wait, memory]: [u64; 4]| {
        let rule =
            BeatRule { hold, deaf, least_wait, memory: Memory::Fades(memory), ..BeatRule::SHIPPED };
        match check(&Automaton::of(&rule)) {
            Ok(_) => "sound",
            Err(BeatFlaw::EdgesTooClose) => "edges too close",
            Err(BeatFlaw::OutOfStep(_)) => "out of step",
            Err(BeatFlaw::NeverCalm(_)) => "never calm",
        }
    };
    // The wires' latency alone defeats the small rules. Doubled, each fails for its own reason.
    for (small, alone, doubled) in [
        ([8, 32, 128, 32], "out of step", "sound"),
        ([4, 32, 128, 32], "edges too close", "out of step"),
        ([8, 16, 128, 32], "out of step", "never calm"),
        ([8, 32, 64, 32], "out of step", "never calm"),
    ] {
        assert_eq!([verdict(small), verdict(small.map(|cycles| 2 * cycles))], [alone, doubled]);
    }
}

#[test]
fn each_scene_has_one_renaming_that_is_searched() {
    let scenes = Automaton::of(&BeatRule::SHIPPED).scenes();
    let searched: std::collections::HashSet<_> =
        scenes.iter().filter(|scene| scene.stands_for_its_renamings()).collect();
    for scene in &scenes {
        let renamed = itertools::Itertools::permutations(0..3, 3).map(|old: Vec<usize>| {
            let mut renamed = *scene;
            for (new, side) in itertools::iproduct!(0..3, 0..2) {
                let old_side = (old[(new + 1 + side) % 3] + 2 - old[new]) % 3;
                let sender = scene.0[old[new]];
                renamed.0[new].phase = sender.phase;
                renamed.0[new].heard[side] = sender.heard[old_side];
                renamed.0[new].remembered[side] = sender.remembered[old_side];
            }
            renamed
        });
        assert!(renamed.into_iter().any(|renamed| searched.contains(&renamed)), "{scene:?}");
    }
}
