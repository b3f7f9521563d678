//! Symmetry breaking by lexicographically least tables (Crawford, Ginsberg, Luks and Roy, 1996).
//!
//! Renaming nodes, swapping states 0 and 1, or renaming the other states turns a correct table into
//! another. A refutation need only cover the least table of each such set.

use std::cmp::Reverse;

use itertools::Itertools;

use super::cnf::{Cnf, TRUE};
use super::unknowns::Unknowns;
use crate::synth::space::{OpenTable, Permutation, Symmetry};

/// Up to this many nodes, every order of them is compared. Beyond it, only swaps of two.
const ALL_ORDERS_UP_TO: usize = 5;

/// Two tables seldom agree on more slots than this, so a longer comparison would prune little.
const COMPARED_SLOTS: usize = 30;

/// Requires the table to be no greater than its renamings. The open table is that of a whole class.
pub fn require_least(
    open_table: &OpenTable,
    symmetry: &Symmetry,
    unknowns: &Unknowns,
    cnf: &mut Cnf,
) {
    let entries = free_entries(open_table);
    let renamings = node_renamings(symmetry)
        .into_iter()
        .cartesian_product(state_renamings(open_table.slots.states()));
    for (nodes, states) in renamings {
        let renamed_slot = |node: usize, seen: &[u8]| {
            let mut renamed = vec![0; seen.len()];
            for (&place, &state) in nodes.iter().zip(seen) {
                renamed[place] = states[usize::from(state)] as u8;
            }
            open_table.slots.of(
                nodes[node],
                open_table.slots.views.index_of(&renamed),
                renamed[nodes[node]],
            )
        };
        let pairs = entries.iter().map(|entry| {
            let image = &unknowns.holds[renamed_slot(entry.node, &entry.seen)];
            (&unknowns.holds[entry.slot], states.iter().map(|&state| image[state]).collect_vec())
        });
        let mut equal_so_far = TRUE;
        for (own, image) in pairs.filter(|(own, image)| *own != image).take(COMPARED_SLOTS) {
            let still_equal = cnf.fresh();
            for state in 0..own.len() {
                cnf.implies(&[equal_so_far, own[state]], &image[state..]);
                cnf.implies(
                    &[equal_so_far, own[state]],
                    &[&image[state + 1..], &[still_equal]].concat(),
                );
                cnf.implies(
                    &[equal_so_far, image[state]],
                    &[&own[..state], &[still_equal]].concat(),
                );
            }
            equal_so_far = still_equal;
        }
    }
}

/// One of the entries that share a slot.
pub struct FreeEntry {
    pub slot: usize,
    node: usize,
    seen: Vec<u8>,
}

/// An entry for each free slot of an explicit open table, in the order in which tables are compared.
/// The views whose states change most often round the ring come first. They are the hardest to
/// rule on, so a refutation branches on them early, and that is where pruning saves most.
pub fn free_entries(open_table: &OpenTable) -> Vec<FreeEntry> {
    let nodes = open_table.slots.views.nodes();
    let entries =
        (0..open_table.slots.views.len()).cartesian_product(0..nodes).map(|(view, node)| {
            let seen = open_table.slots.views.states_of(view);
            FreeEntry { slot: open_table.slots.of(node, view, seen[node]), node, seen }
        });
    entries
        .filter(|entry| open_table.forced[entry.slot].is_none())
        .unique_by(|entry| entry.slot)
        .sorted_by_cached_key(|entry| {
            let changes = entry.seen.iter().circular_tuple_windows().filter(|(a, b)| a != b);
            let turned = |turn| [&entry.seen[turn..], &entry.seen[..turn]].concat();
            (Reverse(changes.count()), (0..nodes).map(turned).min())
        })
        .collect()
}

/// Renamings of the nodes that keep a table within its class.
fn node_renamings(symmetry: &Symmetry) -> Vec<Permutation> {
    let nodes = symmetry.nodes();
    if symmetry.period() > 1 {
        symmetry.units().into_iter().map(|unit| symmetry.affine(unit, 0)).collect()
    } else if nodes <= ALL_ORDERS_UP_TO {
        (0..nodes).permutations(nodes).collect()
    } else {
        let swaps = (0..nodes).flat_map(|a| (0..a).map(move |b| swap(nodes, a, b)));
        swaps.chain([swap(nodes, 0, 0)]).collect()
    }
}

fn state_renamings(states: usize) -> Vec<Permutation> {
    let spare = (3..states).map(|state| swap(states, state - 1, state));
    spare.chain([swap(states, 0, 0), swap(states, 0, 1)]).collect()
}

fn swap(len: usize, a: usize, b: usize) -> Permutation {
    let mut permutation = (0..len).collect_vec();
    permutation.swap(a, b);
    permutation
}
