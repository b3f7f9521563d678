//! Covering an and-inverter graph with few gates of two or three inputs.
//!
//! This is how FPGA tools map logic to lookup tables (Mishchenko et al., priority cuts). A *cut*
//! of a gate is a set of earlier variables that fix its value. A first pass picks cuts by their
//! share of the cost, and a second by the gates that each would really add.

use super::functions::{INPUTS, compose};
use crate::logic::{Aig, Lit};

/// Twice as many, or a third pass, save no gate in our designs.
const CUTS_KEPT: usize = 3;

#[derive(Clone, Copy)]
pub struct GateCut {
    /// Rising, and then filled up with variable 0, the constant.
    pub leaves: [u32; 3],
    pub table: u8,
    cost: f32,
}

pub struct GateCover {
    /// Of all variables, each one's best first. An input has none.
    cuts: Vec<GateCut>,
    first_cut: Vec<usize>,
    /// How many roots and chosen cuts read each variable.
    readers: Vec<u32>,
    most_leaves: usize,
}

impl GateCut {
    fn of_itself(variable: usize) -> Self {
        Self { leaves: [variable as u32, 0, 0], table: INPUTS[0], cost: 0.0 }
    }

    /// The leaves of both, if there are at most so many.
    fn joined(&self, other: &Self, most: usize) -> Option<[u32; 3]> {
        let (mut leaves, mut size) =
            (self.leaves, self.leaves.iter().filter(|&&leaf| leaf != 0).count());
        for leaf in other.leaves {
            if leaf != 0 && leaf != leaves[0] && leaf != leaves[1] && leaf != leaves[2] {
                *leaves[..most].get_mut(size)? = leaf;
                size += 1;
            }
        }
        leaves[..size].sort_unstable();
        Some(leaves)
    }

    /// The table of `lit`, whose variable this cuts, over more leaves.
    fn table_over(&self, leaves: [u32; 3], lit: Lit) -> u8 {
        let input = |own| {
            INPUTS[usize::from(own == leaves[1])
                + 2 * usize::from(own == leaves[2] && own != leaves[1])]
        };
        compose(self.table, self.leaves.map(input)) ^ if lit.is_negated() { 0xff } else { 0 }
    }
}

impl GateCover {
    pub fn new(aig: &Aig, roots: &[Lit], most_leaves: usize) -> Self {
        let variables = aig.variables();
        let mut fanouts = vec![0_u32; variables];
        roots.iter().for_each(|root| fanouts[root.variable()] += 1);
        for variable in (0..variables).rev() {
            if let Some(operands) = aig.gate(variable).filter(|_| fanouts[variable] > 0) {
                operands.iter().for_each(|lit| fanouts[lit.variable()] += 1);
            }
        }

        let mut cover =
            Self { cuts: Vec::new(), first_cut: vec![0], readers: vec![0; variables], most_leaves };
        let (mut shares, mut found) = (vec![0.0; variables], Vec::new());
        for variable in 0..variables {
            if let Some(operands) = aig.gate(variable).filter(|_| fanouts[variable] > 0) {
                cover.find_cuts(operands, &shares, &mut found);
                shares[variable] = found[0].cost / fanouts[variable] as f32;
                cover.cuts.extend(found.drain(..).take(CUTS_KEPT));
            }
            cover.first_cut.push(cover.cuts.len());
        }

        let mut stack = Vec::new();
        for root in roots {
            cover.count_readers([root.variable() as u32, 0, 0], true, &mut stack);
        }
        for variable in 0..variables {
            cover.choose_again(variable, &mut stack);
        }
        cover
    }

    pub fn is_read(&self, variable: usize) -> bool {
        self.readers[variable] > 0
    }

    /// The gate that computes a variable. `None` for an input, and for what no root needs.
    pub fn gate(&self, variable: usize) -> Option<&GateCut> {
        self.cuts_of(variable).first().filter(|_| self.is_read(variable))
    }

    #[inline(always)]
    fn cuts_of(&self, variable: usize) -> &[GateCut] {
        &self.cuts[self.first_cut[variable]..self.first_cut[variable + 1]]
    }

    fn find_cuts(&self, [a, b]: [Lit; 2], shares: &[f32], found: &mut Vec<GateCut>) {
        let (itself_a, itself_b) =
            (GateCut::of_itself(a.variable()), GateCut::of_itself(b.variable()));
        for of_a in self.cuts_of(a.variable()).iter().chain([&itself_a]) {
            for of_b in self.cuts_of(b.variable()).iter().chain([&itself_b]) {
                let Some(leaves) = of_a.joined(of_b, self.most_leaves) else { continue };
                if found.iter().all(|known| known.leaves != leaves) {
                    let table = of_a.table_over(leaves, a) & of_b.table_over(leaves, b);
                    // Of two cuts that cost the same, the smaller leaves more room for later gates.
                    let size = if leaves[2] == 0 { 1.0 } else { 1.001 };
                    let cost = size + leaves.iter().map(|&leaf| shares[leaf as usize]).sum::<f32>();
                    found.push(GateCut { leaves, table, cost });
                }
            }
        }
        found.sort_by(|one, other| one.cost.total_cmp(&other.cost));
    }

    /// Puts first the cut that adds the fewest gates to those that others need anyway.
    fn choose_again(&mut self, variable: usize, stack: &mut Vec<u32>) {
        let cuts = self.first_cut[variable]..self.first_cut[variable + 1];
        if cuts.len() < 2 || !self.is_read(variable) {
            return;
        }
        self.count_readers(self.cuts[cuts.start].leaves, false, stack);
        let added = |&cut: &usize| {
            self.count_readers(self.cuts[cut].leaves, true, stack);
            self.count_readers(self.cuts[cut].leaves, false, stack)
        };
        let best = cuts.clone().min_by_key(added).unwrap_or(cuts.start);
        self.cuts.swap(cuts.start, best);
        self.count_readers(self.cuts[cuts.start].leaves, true, stack);
    }

    /// Gives each leaf a reader more or less, and returns how many gates that brings in or drops.
    fn count_readers(&mut self, leaves: [u32; 3], more: bool, stack: &mut Vec<u32>) -> usize {
        let (mut gates, mut next) = (0, Some(leaves));
        while let Some(leaves) = next {
            for leaf in leaves {
                let readers = &mut self.readers[leaf as usize];
                *readers = if more { *readers + 1 } else { *readers - 1 };
                if *readers == u32::from(more) && !self.cuts_of(leaf as usize).is_empty() {
                    stack.push(leaf);
                    gates += 1;
                }
            }
            next = stack.pop().map(|gate| self.cuts_of(gate as usize)[0].leaves);
        }
        gates
    }
}
