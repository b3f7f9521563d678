//! Groups of node permutations, in the one shape that the search uses.
//!
//! Nodes come in blocks, whose members are interchangeable. Blocks of one size come in rings, and
//! all rings turn together. Multipliers add the maps i -> m·i on every ring, of which m = -1 is the
//! mirror image.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use crate::table::Space;
use crate::{Error, Result, limits};

/// Where each block goes.
pub type Permutation = Vec<usize>;

/// `length` blocks of `size` nodes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ring {
    pub size: usize,
    pub length: usize,
}

/// Renamings of the nodes under which a table has to stay the same. It parses from text.
///
/// | text | meaning |
/// |---|---|
/// | `3,2,1,1` | Four blocks of interchangeable nodes, of these sizes |
/// | `5x3` | Three blocks of five in a ring, which all follow one rule, each from its own place |
/// | `1x7:2` | A ring of seven nodes, whose rule also stays the same when node i becomes node 2i |
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symmetry {
    pub(crate) rings: Vec<Ring>,
    pub(crate) multipliers: Vec<usize>,
}

impl Symmetry {
    pub(crate) fn of_rings(rings: Vec<Ring>) -> Self {
        Self { rings, multipliers: Vec::new() }
    }

    /// The number of nodes in each block.
    pub(crate) fn blocks(&self) -> Vec<usize> {
        self.rings.iter().flat_map(|ring| std::iter::repeat_n(ring.size, ring.length)).collect()
    }

    pub(crate) fn nodes(&self) -> usize {
        self.rings.iter().map(|ring| ring.size * ring.length).sum()
    }

    /// The turns after which every ring is back in place.
    pub(crate) fn period(&self) -> usize {
        self.rings.iter().fold(1, |period, ring| period / gcd(period, ring.length) * ring.length)
    }

    /// The multipliers that permute every ring.
    pub(crate) fn units(&self) -> Vec<usize> {
        let period = self.period();
        (1..period.max(2)).filter(|&unit| gcd(unit, period) == 1).collect()
    }

    /// All products of the multipliers, rising.
    pub(crate) fn products(&self) -> Vec<usize> {
        let period = self.period().max(2);
        let mut products = vec![1];
        let mut done = 0;
        while let Some(&product) = products.get(done) {
            for next in self.multipliers.iter().map(|factor| factor * product % period) {
                if !products.contains(&next) {
                    products.push(next);
                }
            }
            done += 1;
        }
        products.into_iter().sorted().collect()
    }

    /// The map i -> factor·i + turn on every ring.
    pub(crate) fn affine(&self, factor: usize, turn: usize) -> Permutation {
        let mut image = Vec::new();
        for ring in &self.rings {
            let first = image.len();
            image.extend(
                (0..ring.length).map(|place| first + (factor * place + turn) % ring.length),
            );
        }
        image
    }

    /// Every permutation of blocks in the group.
    pub(crate) fn elements(&self) -> Vec<Permutation> {
        let maps = self.products().into_iter().cartesian_product(0..self.period());
        maps.map(|(factor, turn)| self.affine(factor, turn)).unique().collect()
    }
}

/// Where a permutation of blocks sends each configuration. It must keep the blocks' sizes.
pub fn permuted(space: &Space, permutation: &[usize]) -> Vec<usize> {
    let mut images = vec![0];
    for (block, &target) in permutation.iter().enumerate() {
        let terms =
            space.tallies(block).iter().map(|tally| space.term(target, tally)).collect_vec();
        images = sums(&images, &terms);
    }
    images
}

/// Each sum of one of `firsts` and one of `seconds`, the latter varying fastest.
pub fn sums(firsts: &[usize], seconds: &[usize]) -> Vec<usize> {
    let mut sums = Vec::with_capacity(firsts.len() * seconds.len());
    for first in firsts {
        for second in seconds {
            sums.push(first + second);
        }
    }
    sums
}

fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}

impl FromStr for Symmetry {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = |word: &str| {
            let parsed = word.trim().parse().ok().filter(|n| (1..=limits::NODES).contains(n));
            parsed.ok_or_else(|| {
                let limit = limits::NODES;
                Error::input(format!(
                    "{word:?} is not a number from 1 to {limit}; write as in 3,2,1,1 or 5x3"
                ))
            })
        };
        let ring = |word: &str| {
            let (size, length) = word.split_once('x').unwrap_or((word, "1"));
            Ok(Ring { size: number(size)?, length: number(length)? })
        };
        let mut parts = text.split(':');
        let rings = parts.next().unwrap_or("").split(',').map(ring).collect::<Result<_>>()?;
        let symmetry = Self { rings, multipliers: parts.map(number).try_collect()? };
        if symmetry.nodes() > limits::NODES {
            return Err(Error::input(format!(
                "that is more than the limit of {} nodes",
                limits::NODES
            )));
        }
        match symmetry.multipliers.iter().find(|&&factor| gcd(factor, symmetry.period()) != 1) {
            Some(factor) => {
                Err(Error::input(format!("{factor} shares a divisor with the length of a ring")))
            }
            None => Ok(symmetry),
        }
    }
}

impl fmt::Display for Symmetry {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rings = self.rings.iter().map(|ring| match ring.length {
            1 => ring.size.to_string(),
            length => format!("{}x{length}", ring.size),
        });
        write!(out, "{}", rings.join(","))?;
        self.multipliers.iter().try_for_each(|factor| write!(out, ":{factor}"))
    }
}
