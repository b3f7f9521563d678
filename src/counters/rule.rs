//! A table as one node's rule: its model, and the rows and the key of its lookup.

use std::sync::Arc;

use itertools::Itertools;

use super::layers::LayerRule;
use super::node::NodeBuilder;
use crate::circuit::codes::{code_bits, state_of};
use crate::circuit::{Expr, LookupRows, bits};
use crate::table::Table;
use crate::{Error, Result, limits};

/// Up to this many input bits, the model keeps its answers for all inputs.
const CACHED_INPUTS: usize = 12;

/// Smaller groups of interchangeable nodes take fewer LUTs as they are than as counts.
const SMALLEST_COUNTED_GROUP: usize = 3;

/// Refuses a table whose lookup would be too large to write out.
pub fn check_size(table: &Table) -> Result<()> {
    let firsts = (0..table.blocks().len()).map(|block| Some(table.views().members(block).start));
    let inputs =
        |member| groups(table, member).iter().map(|group| key_bits(table, group)).sum::<usize>();
    match firsts.map(inputs).max() {
        Some(inputs) if inputs > limits::LOOKUP_INPUTS => Err(Error::input(format!(
            "a node's lookup table would have {inputs} inputs, and the limit is {}",
            limits::LOOKUP_INPUTS
        ))),
        _ => Ok(()),
    }
}

/// The next state of one node.
pub struct TableRule {
    table: Arc<Table>,
    /// Its node number in the table. `None` for a further node, which predicts what most nodes of
    /// the table will do next, and so recovers as soon as they do (Dolev et al., section 7).
    member: Option<usize>,
    /// The next state for each concatenation of codes, the last member's lowest. May be empty.
    cache: Vec<u8>,
    code_bits: usize,
}

impl TableRule {
    pub fn new(table: &Arc<Table>, member: Option<usize>) -> Self {
        let code_bits = code_bits(table.states());
        let mut rule = Self { table: table.clone(), member, cache: Vec::new(), code_bits };
        if table.nodes() * code_bits <= CACHED_INPUTS {
            let all_codes = (0..table.nodes()).map(|_| 0..1 << code_bits).multi_cartesian_product();
            rule.cache = all_codes.map(|codes| rule.after_codes(codes.into_iter())).collect();
        }
        rule
    }

    fn after_codes(&self, codes: impl Iterator<Item = u64>) -> u8 {
        self.after(&codes.map(|code| state_of(&self.table, code)).collect_vec())
    }

    fn after(&self, observed: &[u8]) -> u8 {
        self.after_view(self.view_of(observed))
    }

    /// The number of a view, and the node's own state in it.
    fn view_of(&self, observed: &[u8]) -> (usize, u8) {
        (self.table.views().index_of(observed), self.member.map_or(0, |member| observed[member]))
    }

    fn after_view(&self, (view, own): (usize, u8)) -> u8 {
        let views = self.table.views();
        if let Some(member) = self.member {
            return self.table.entry(views.block_of(member), view, own);
        }
        let to_one = |block: usize| {
            let present = (0..).zip(views.tally_in(view, block)).filter(|(_, count)| **count > 0);
            let going = present.filter(|&(state, _)| self.table.entry(block, view, state) == 1);
            going.map(|(_, &count)| usize::from(count)).sum::<usize>()
        };
        (2 * (0..views.sizes().len()).map(to_one).sum::<usize>() > views.nodes()).into()
    }

    fn is_in_state(&self, code: &Expr, state: u8) -> Expr {
        let names = (0..1 << self.code_bits).filter(|&name| state_of(&self.table, name) == state);
        let matches =
            names.map(|name| if self.code_bits == 1 { code.clone() } else { code.is(name) });
        matches.reduce(|a, b| a | &b).expect("every state has a code")
    }

    /// States that give these groups this key, with all other nodes in 0. Counts that cannot occur are cut down to fit.
    fn observed_in(&self, mut row: u64, groups: &[Vec<usize>]) -> Vec<u8> {
        let mut take = |width: usize| {
            let key = row & bits::mask(width);
            row >>= width;
            key
        };
        let mut observed = vec![0; self.table.nodes()];
        for group in groups {
            if let [only] = group[..] {
                observed[only] = state_of(&self.table, take(self.code_bits));
                continue;
            }
            let mut members = group.iter();
            for state in 1..self.table.states() as u8 {
                let count = take(bits::width_of(group.len() as u64)) as usize;
                members.by_ref().take(count).for_each(|&member| observed[member] = state);
            }
        }
        observed
    }
}

/// Splits the table's nodes into groups of which `member` needs only the counts. Starting at its
/// own block makes the modules of rotating nodes or blocks equal, so that they are written once.
fn groups(table: &Table, member: Option<usize>) -> Vec<Vec<usize>> {
    let views = table.views();
    let first = member.map_or(0, |member| views.block_of(member));
    let mut groups = Vec::new();
    for block in (first..table.blocks().len()).chain(0..first) {
        let mut members = views.members(block).collect_vec();
        if let Some(own) = member.filter(|_| block == first && !table.moves_alike(block)) {
            members.retain(|&other| other != own);
            groups.push(vec![own]);
        }
        if members.len() >= SMALLEST_COUNTED_GROUP
            && key_bits(table, &members) < members.len() * code_bits(table.states())
        {
            groups.push(members);
        } else {
            groups.extend(members.into_iter().map(|member| vec![member]));
        }
    }
    groups
}

fn key_bits(table: &Table, group: &[usize]) -> usize {
    match group.len() {
        1 => code_bits(table.states()),
        size => (table.states() - 1) * bits::width_of(size as u64),
    }
}

impl LayerRule for TableRule {
    #[inline]
    fn next(&self, codes: impl Iterator<Item = u64>, _: bool) -> u64 {
        if self.cache.is_empty() {
            return self.after_codes(codes).into();
        }
        self.cache[codes.fold(0, |key, code| key << self.code_bits | code) as usize].into()
    }

    fn rows(&self) -> LookupRows {
        let groups = groups(&self.table, self.member);
        let block_of = |group: &Vec<usize>| self.table.views().block_of(group[0]);
        // A view's number is a sum over its blocks, so each block's part of a key is worked out once.
        let mut views = vec![(0, 0)];
        for of_block in groups.chunk_by(|a, b| block_of(a) == block_of(b)) {
            let key_bits: usize = of_block.iter().map(|group| key_bits(&self.table, group)).sum();
            let parts =
                (0..1 << key_bits).map(|key| self.view_of(&self.observed_in(key, of_block)));
            let with_lower = parts.cartesian_product(&views);
            views = with_lower.map(|(high, low)| (high.0 + low.0, high.1 + low.1)).collect();
        }
        let values = views.into_iter().map(|view| self.after_view(view));
        LookupRows {
            width: if self.member.is_some() { self.code_bits } else { 1 },
            values: values.collect(),
        }
    }

    fn purpose(&self) -> &'static str {
        match self.member {
            Some(_) => {
                "A 2-counter for each bit. A view starts at the node's own block and goes round."
            }
            None => {
                "Each layer takes the state that most nodes of the core take next, as far as it can tell."
            }
        }
    }

    fn build_view(&self, node: &mut NodeBuilder, layer: usize, codes: Vec<Expr>) -> Expr {
        let mut keys = Vec::new();
        for (number, group) in groups(&self.table, self.member).iter().enumerate() {
            if let [only] = group[..] {
                keys.push(codes[only].clone());
                continue;
            }
            for state in 1..self.table.states() as u8 {
                let members = group.iter().map(|&member| self.is_in_state(&codes[member], state));
                let name = format!("layer_{layer}_group_{number}_in_state_{state}");
                keys.push(node.tally(&name, members.collect()).number());
            }
        }
        Expr::concat(keys)
    }
}
