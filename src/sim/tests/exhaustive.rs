use std::collections::HashSet;

use itertools::Itertools;

use super::{design, on_network};
use crate::counters::States;
use crate::design::{Design, Request};

/// The exact worst case of a small design: the rounds until every reachable state is in step, from
/// all flip-flop contents and under all lies. It shares no code with the verifier.
fn exhaustive_time(design: &Design, liar: usize) -> u128 {
    let correct = (0..design.nodes()).filter(|&node| node != liar).collect_vec();
    let contents = |&node: &usize| {
        let trimmed = (0..1 << design.state_bits()).map(|bits| {
            let mut state = [bits];
            design.trim(node, &mut state);
            state[0]
        });
        trimmed.unique().collect_vec()
    };
    let (mut seen, mut next) = (States::zeros(design.nodes(), 1), States::zeros(design.nodes(), 1));
    let count = |state: u64| {
        (!design.is_transient(&[state])).then(|| design.count_in_state().get(&[state]))
    };
    let agreed =
        |states: &[u64]| states.iter().map(|&state| count(state)).all_equal_value().ok().flatten();
    let mut reachable: HashSet<Vec<u64>> =
        correct.iter().map(contents).multi_cartesian_product().collect();
    for round in 0..=design.bound().unwrap() {
        let mut after = HashSet::new();
        let mut all_count_on = true;
        for states in &reachable {
            correct.iter().zip(states).for_each(|(&node, &state)| seen.of_mut(node)[0] = state);
            let choices = correct.iter().map(|&node| {
                let after_lie = |lie| {
                    seen.of_mut(liar)[0] = lie;
                    design.step(node, &seen, false, &mut next);
                    next.of(node)[0]
                };
                (0..1 << design.wire_bits()).map(after_lie).sorted().dedup().collect_vec()
            });
            for successor in choices.multi_cartesian_product() {
                let due = agreed(states).map(|count| design.counting().after(count));
                all_count_on &= due.is_some() && due == agreed(&successor);
                after.insert(successor);
            }
        }
        // Every state is a start, so the reachable set only shrinks, and what holds now holds for ever.
        if all_count_on {
            return round;
        }
        reachable = after;
    }
    u128::MAX
}

fn exhaustive_worst(design: &Design) -> u128 {
    (0..design.nodes()).map(|liar| exhaustive_time(design, liar)).max().unwrap()
}

#[test]
fn chains_keep_their_bound_from_every_bit_pattern_and_one_layer_needs_all_of_it() {
    let three_states = || Request { states: Some(3), ..Request::default() };
    let one_layer = design(three_states().bits(1));
    assert_eq!(Some(exhaustive_worst(&one_layer)), one_layer.bound());
    let two_layers = design(three_states().bits(2));
    let time = Some(exhaustive_worst(&two_layers));
    assert!(time > one_layer.bound() && time <= two_layers.bound(), "{time:?}");
}

#[test]
fn a_fifth_node_costs_no_round_if_it_hears_the_core_and_one_if_it_hears_three() {
    // Whether the extra round is really needed depends on the table.
    let table = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/four-nodes.json");
    let request = || Request::default().bits(1).table(table);
    let time = design(request()).bound().unwrap();
    let clique = "0 1\n0 2\n0 3\n1 2\n1 3\n2 3\n";
    let hears_all = on_network(request(), &format!("{clique}0->4\n1->4\n2->4\n3->4\n"));
    assert_eq!((hears_all.bound(), exhaustive_worst(&hears_all)), (Some(time), time));
    let hears_three = on_network(request(), &format!("{clique}0 4\n1 4\n2 4\n"));
    assert_eq!((hears_three.bound(), exhaustive_worst(&hears_three)), (Some(time + 1), time + 1));
}
