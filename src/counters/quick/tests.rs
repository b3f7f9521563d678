//! The two polls on their own: under any lies, all correct nodes get one decision, and a sound one.

use itertools::Itertools;
use rand::seq::index;

use super::node::{Poll, Quick};
use crate::counters::consensus::PhaseKingNode;
use crate::counters::needs::Needs;
use crate::counters::{Construction, Modulus, Preference, Random, States};

fn quick(faults: usize, relays: bool) -> Quick {
    let needs = Needs {
        faults,
        modulus: Modulus::new(2).unwrap(),
        room: 64,
        states: None,
        prefer: Preference::Area,
        own_table: None,
        entry: None,
        least_wire_bits: 0,
        taken: Default::default(),
    };
    Quick::new(&needs, relays)
}

/// Runs one instance from random states with `liars` faulty nodes. Returns how many correct nodes
/// were sure at its start, and each one's decision.
fn poll(quick: &Quick, liars: usize, random: &mut Random) -> (usize, Vec<bool>) {
    let core = (0..quick.members).collect_vec();
    let faulty = index::sample(random, quick.members, liars).into_vec();
    let correct = core.iter().copied().filter(|node| !faulty.contains(node)).collect_vec();
    let mut states = States::zeros(quick.members, quick.state_layout().state_bits.max(17));
    states.randomise(random);
    let sure = random.below(correct.len() as u64 + 1) as usize;
    for (rank, &node) in correct.iter().enumerate() {
        states.set(node, quick.sure(), (rank < sure).into());
    }
    let mut decisions = Vec::new();
    for _ in 0..quick.latency() {
        let mut next = states.clone();
        let step = |&node: &usize| {
            let (mut seen, mut lies) = (states.clone(), states.clone());
            lies.randomise(random);
            faulty.iter().for_each(|&liar| seen.copy(liar, &lies, liar));
            let own = next.of_mut(node);
            match quick.poll {
                Poll::Relays(relays) => relays.model(node, &core).step(&seen, own),
                Poll::Kings(stages) => {
                    // A king has no flip-flop that could make it firm.
                    if node < stages.kings() {
                        seen.set(node, stages.phase(node).firm, 0);
                    }
                    quick.logic(node, &core).step(&seen, false, own);
                    PhaseKingNode { stages, node, core: &core }.step(&seen, own)
                }
            }
        };
        decisions = correct.iter().map(step).collect();
        states = next;
    }
    (sure, decisions)
}

/// Whether some of many instances ends split, says yes with at most f sure, or no with all sure.
fn ever_fails(quick: &Quick, liars: usize) -> bool {
    let random = &mut Random::new(1);
    (0..150).map(|_| poll(quick, liars, random)).any(|(sure, decisions)| {
        let unsound = if decisions[0] { sure <= quick.faults } else { sure == decisions.len() };
        unsound || !decisions.iter().all_equal()
    })
}

#[test]
fn each_poll_agrees_and_is_sound_with_f_liars_but_not_with_one_more() {
    for (faults, relays) in [(0, true), (1, true), (2, true), (1, false), (2, false), (3, false)] {
        let quick = quick(faults, relays);
        assert!(!ever_fails(&quick, faults), "f = {faults}, relays: {relays}");
        assert!(ever_fails(&quick, faults + 1), "f = {faults}, relays: {relays}");
    }
}

#[test]
fn the_bounds_and_the_wires_are_those_of_the_manual() {
    let sizes = |faults, relays| {
        let quick = quick(faults, relays);
        (quick.bound(), quick.state_layout().wire_bits - quick.modulus.bits())
    };
    assert_eq!([sizes(1, true), sizes(2, true)], [(5, 4), (8, 37)]);
    for faults in 1..=21 {
        assert_eq!(sizes(faults, false), (9 * faults as u128 + 11, 2 * faults + 4));
    }
}
