//! Splitting a search into parts that need not talk to each other.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use super::cnf::{Cnf, Lit};
use crate::limits;

/// Several cubes for each shard even out their unequal difficulty.
const CUBES_PER_SHARD: usize = 16;

/// Part `index` of `count`, counted from 0. Written as in `2/8`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

impl Shard {
    pub const ALL: Self = Self { index: 0, count: 1 };

    /// Whether the item with this number is dealt to this shard.
    pub fn owns(self, number: usize) -> bool {
        number % self.count == self.index
    }

    /// Confines a formula to this shard. A cube gives a state to each of the next few `slots`, and
    /// the cubes are dealt out in turn. So every table lies in exactly one shard, whatever the seeds.
    pub fn confine<'a>(self, slots: &mut impl Iterator<Item = &'a Vec<Lit>>, cnf: &mut Cnf) {
        if self.count == 1 {
            return;
        }
        let mut cubes = vec![Vec::new()];
        while cubes.len() < CUBES_PER_SHARD * self.count
            && let Some(holds) = slots.next()
        {
            let longer = cubes.iter().cartesian_product(holds);
            cubes = longer.map(|(cube, &literal)| [cube.as_slice(), &[literal]].concat()).collect();
        }
        let foreign = cubes.iter().enumerate().filter(|&(number, _)| !self.owns(number));
        foreign.for_each(|(_, cube)| cnf.implies(cube, &[]));
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers =
            text.split_once('/').and_then(|(a, b)| Some((a.parse().ok()?, b.parse().ok()?)));
        match numbers {
            Some((index, count)) if index < count && count <= limits::SHARDS => {
                Ok(Self { index, count })
            }
            _ => Err(format!("write I/N, with I from 0 to N-1 and N at most {}", limits::SHARDS)),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.index, self.count)
    }
}
