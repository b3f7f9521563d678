//! Outputs derived from the count: divided clock enables, and a TDMA grant.
//!
//! They have no state of their own, so they are right whenever the count is.

use itertools::Itertools;

use super::request::Request;
use crate::circuit::{Expr, bits};
use crate::counters::modulus::Modulus;
use crate::counters::node::NodeBuilder;
use crate::{Error, Result, limits};

/// A remainder is found by table lookups, whose rows are bytes.
const LARGEST_BYTE_MODULUS: u64 = 256;

#[derive(Clone, Debug)]
pub struct Outputs {
    /// `enable[k]` is high with `tick` in the last of every `enables[k]` rounds.
    pub enables: Vec<u128>,
    /// Node i's `grant` is high while the count is i modulo this.
    pub tdma_slots: Option<u128>,
    /// Whether there are `in_step` and `suspect`.
    pub status: bool,
    modulus: Modulus,
}

impl Outputs {
    pub fn new(request: &Request, modulus: Modulus, nodes: usize) -> Result<Self> {
        let counts = modulus.counts();
        if request.enables.len() > limits::ENABLES {
            return Err(Error::input(format!(
                "`.enable()`: the limit is {} dividers",
                limits::ENABLES
            )));
        }
        if let Some(divider) =
            request.enables.iter().find(|&&divider| divider < 2 || !counts.is_multiple_of(divider))
        {
            let fitting = (2..=counts.min(1 << 16)).filter(|&other| counts.is_multiple_of(other));
            let examples = fitting.take(8).chain([counts]).dedup().join(", ");
            let cause = format!(
                "a divider is at least 2 and divides the modulus, {counts}, or its pulses would be uneven"
            );
            let error = Error::input(cause).at(format_args!("`.enable({divider})`"));
            return Err(error.with_help(format!("change `.modulus()`, or take one of {examples}")));
        }
        let nodes = nodes as u128;
        if request.tdma && counts < nodes {
            let cause = format!(
                "`.tdma()`: {nodes} nodes need a slot each, but there are only {counts} counts"
            );
            return Err(Error::input(cause)
                .with_help(format!("use `.modulus({nodes})`, or a multiple of it")));
        }
        // The shortest frame that the count wraps evenly in. Failing a short one, the whole count is one.
        let frame =
            || (nodes..1 << 16).find(|&slots| counts.is_multiple_of(slots)).unwrap_or(counts);
        Ok(Self {
            enables: request.enables.clone(),
            tdma_slots: request.tdma.then(frame),
            status: request.status,
            modulus,
        })
    }

    pub fn build(&self, index: usize, node: &mut NodeBuilder, count: Expr) {
        if self.enables.is_empty() && self.tdma_slots.is_none() {
            return;
        }
        node.comment("Outputs derived from the count.");
        let count = node.wire("now", count);
        if !self.enables.is_empty() {
            let pulses = self.enables.iter().enumerate().map(|(position, &divider)| {
                self.is_congruent(node, &format!("enable_{position}"), &count, divider - 1, divider)
                    & &node.tick
            });
            let pulses = Expr::concat(pulses.collect_vec());
            node.module.output("enable", pulses);
        }
        if let Some(slots) = self.tdma_slots {
            let turn = self.is_congruent(node, "grant", &count, index as u128, slots);
            node.module.output("grant", turn);
        }
    }

    /// Whether `count` is `wanted` modulo `divider`, tested modulo its power of two and its odd part.
    fn is_congruent(
        &self,
        node: &mut NodeBuilder,
        name: &str,
        count: &Expr,
        wanted: u128,
        divider: u128,
    ) -> Expr {
        if divider == self.modulus.counts() {
            return count.is(wanted as u64);
        }
        let twos = divider.trailing_zeros() as usize;
        let odd = (divider >> twos) as u64;
        let low_bits =
            (twos > 0).then(|| count.slice(0, twos).is(wanted as u64 & bits::mask(twos)));
        let odd_part = (odd > 1).then(|| remainder(node, name, count, odd).is(wanted as u64 % odd));
        low_bits.into_iter().chain(odd_part).reduce(|a, b| a & &b).expect("a divider is at least 2")
    }
}

/// `count` modulo `odd`: each digit's share is added in a tree, which keeps the logic shallow.
/// A divider below the modulus is at most 2^63, so the sums fit 64 bits.
fn remainder(node: &mut NodeBuilder, name: &str, count: &Expr, odd: u64) -> Expr {
    let width = bits::width_of(odd - 1);
    let digit_bits = if odd <= LARGEST_BYTE_MODULUS { 4 } else { 1 };
    let share_of = |low: usize| {
        let digit = count.slice(low, digit_bits.min(count.width() - low));
        let share = |value: u128| ((value << low) % u128::from(odd)) as u64;
        let name = format!("{name}_share_{low}");
        if digit.width() == 1 {
            return node.wire(
                name,
                digit.choose(&Expr::constant(share(1), width), &Expr::constant(0, width)),
            );
        }
        let rows = (0..1 << digit.width()).map(|value| share(value) as u8).collect_vec();
        node.lookup(&name, &digit, width, &rows)
    };
    let shares = (0..count.width()).step_by(digit_bits).map(share_of).collect_vec();
    let mut sums = 0;
    let add = |a: Expr, b: Expr| {
        sums += 1;
        let sum = node
            .wire(format!("{name}_sum_{sums}"), a.widened(width + 1).plus(&b.widened(width + 1)));
        let low = sum.slice(0, width);
        let reduced = sum.at_least(odd).choose(&low.plus(&low.like(odd.wrapping_neg())), &low);
        node.wire(format!("{name}_rest_{sums}"), reduced)
    };
    shares.into_iter().tree_reduce(add).expect("a count has bits")
}
