//! The clauses that only the formula of a whole class can have.

use itertools::Itertools;

use super::cnf::Cnf;
use super::symmetry_breaking;
use super::unknowns::Unknowns;
use crate::sat::Literal;
use crate::synth::problem::Problem;
use crate::synth::space::{OpenTable, Shard, Subclass};

/// Several cubes for each shard even out their unequal difficulty.
const CUBES_PER_SHARD: usize = 16;

/// Adds what only a whole class can have: symmetry breaking, and the split into shards.
pub fn narrow(
    problem: &Problem,
    open_table: &OpenTable,
    unknowns: &Unknowns,
    shards: &[Shard],
    cnf: &mut Cnf,
) {
    symmetry_breaking::require_least(open_table, &Subclass::whole(problem).symmetry, unknowns, cnf);
    // The first entries matter most, but symmetry breaking all but fixes the very first.
    let entries = symmetry_breaking::free_entries(open_table);
    let mut slots =
        entries.iter().skip(entries.len() / 16).map(|entry| &unknowns.holds[entry.slot]);
    shards.iter().for_each(|shard| confine(*shard, &mut slots, cnf));
}

/// Confines a formula to a shard. A cube gives a state to each of the next few `slots`, and
/// the cubes are dealt out in turn. So every table lies in exactly one shard, whatever the seeds.
fn confine<'a>(shard: Shard, slots: &mut impl Iterator<Item = &'a Vec<Literal>>, cnf: &mut Cnf) {
    if shard.count == 1 {
        return;
    }
    let mut cubes = vec![Vec::new()];
    while cubes.len() < CUBES_PER_SHARD * shard.count
        && let Some(holds) = slots.next()
    {
        let longer = cubes.iter().cartesian_product(holds);
        cubes = longer.map(|(cube, &literal)| [cube.as_slice(), &[literal]].concat()).collect();
    }
    let foreign = cubes.iter().enumerate().filter(|&(number, _)| !shard.owns(number));
    foreign.for_each(|(_, cube)| cnf.implies(cube, &[]));
}
