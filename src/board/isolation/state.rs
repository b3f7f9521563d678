//! The flip-flops that a node should have, and those that synthesis may spare.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::circuit::bits;
use crate::counters::States;
use crate::design::Design;
use crate::netlist::{Origin, bit_name};
use crate::random::Random;

/// Random rounds of the model that must all agree before a bit counts as constant or as a copy.
pub const TRIALS: usize = 4096;

/// The position in the state, and the name in the node's module, of each flip-flop of a node.
pub fn state_bits(design: &Design, node: usize) -> impl Iterator<Item = (usize, String)> {
    design.registers(node).into_iter().flat_map(|register| {
        (0..register.width)
            .map(move |bit| (register.offset + bit, bit_name(&register.name, bit, register.width)))
    })
}

/// A table may leave a bit constant, or two bits equal, and synthesis then rightly spares a
/// flip-flop. Returns a bit that was spared although the model moves it on its own.
pub fn wrongly_tied(
    design: &Design,
    node: usize,
    state: &BTreeMap<usize, Origin>,
) -> Option<usize> {
    let first_with =
        |source: &Origin| state.iter().find(|(_, other)| *other == source).map(|(&at, _)| at);
    let spared = state.iter().filter(|&(&position, source)| {
        matches!(source, Origin::Constant(_)) || first_with(source) != Some(position)
    });
    let spared =
        spared.map(|(&position, source)| (position, *source, first_with(source))).collect_vec();
    let tied_value = |words: &[u64], source: Origin, first: Option<usize>| match source {
        Origin::Constant(value) => u64::from(value),
        Origin::Cell(_) => first.map_or(0, |first| bits::get(words, first, 1)),
    };
    let mut random = Random::new(0);
    let mut seen = States::zeros(design.nodes(), design.state_bits());
    let mut next = seen.clone();
    (0..if spared.is_empty() { 0 } else { TRIALS }).find_map(|trial| {
        seen.randomise(&mut random);
        design.trim(node, seen.of_mut(node));
        for &(position, source, first) in &spared {
            let value = tied_value(seen.of(node), source, first);
            bits::set(seen.of_mut(node), position, 1, value);
        }
        design.step(node, &seen, trial % 2 == 1, &mut next);
        let moved = spared.iter().find(|&&(position, source, first)| {
            bits::get(next.of(node), position, 1) != tied_value(next.of(node), source, first)
        });
        moved.map(|(position, ..)| *position)
    })
}
