//! Counting ones, for votes.
//!
//! Full adders are written out as gates, not as `+`: synthesis would put `+` on carry chains, and
//! could then not fold a vote of four into one LUT.

use std::collections::VecDeque;

use super::{Blueprint, Expr, Library};
use crate::circuit::bits;

/// For each bit position of some equally wide words, how many of the words have a one there.
pub struct Tally {
    /// The binary digits of those numbers, least significant first. Each is as wide as the words.
    digits: Vec<Expr>,
}

impl Tally {
    /// Counts with an instance of a shared module. The digits are the nets `<name>_1`, `_2`, `_4`, ….
    pub(crate) fn of(
        module: &mut Blueprint,
        library: &mut Library,
        name: &str,
        words: Vec<Expr>,
    ) -> Self {
        let width = words[0].width();
        let counter = library.share(counter(words.len(), width));
        let weights = (0..bits::width_of(words.len() as u64)).map(|digit| 1 << digit);
        let digits: Vec<_> =
            weights.map(|weight| module.declare(format!("{name}_{weight}"), width)).collect();
        module.instance(format!("count_{name}"), &counter, words, digits.clone());
        Self { digits }
    }

    /// The number itself, for words of one bit.
    pub fn number(&self) -> Expr {
        Expr::concat(self.digits.iter().cloned())
    }

    /// Has a one at each position where at least `threshold` words have.
    pub fn at_least(&self, threshold: usize) -> Expr {
        if threshold == 0 || threshold >> self.digits.len() > 0 {
            return self.digits[0].like(if threshold == 0 { u64::MAX } else { 0 });
        }
        // Compares from the lowest digit up. Below the threshold's lowest one, any digit will do.
        let first = threshold.trailing_zeros() as usize;
        let higher = self.digits.iter().enumerate().skip(first + 1);
        higher.fold(self.digits[first].clone(), |enough_below, (position, digit)| {
            if threshold >> position & 1 == 1 { enough_below & digit } else { enough_below | digit }
        })
    }
}

fn counter(words: usize, width: usize) -> Blueprint {
    let purpose = format!(
        "Counts the ones at each bit position of {words} words. The outputs are the binary digits."
    );
    let mut module = Blueprint::new("tally", purpose);
    let mut column: VecDeque<_> =
        (0..words).map(|word| module.input(&format!("word_{word}"), width)).collect();
    let mut weight = 1;
    while !column.is_empty() {
        let mut carries = VecDeque::new();
        while column.len() > 1 {
            let name = format!("{weight}_{}", carries.len());
            let addends: Vec<_> = column.drain(..column.len().min(3)).collect();
            let (a, b) = (&addends[0], &addends[1]);
            let (sum, carry) = match addends.get(2) {
                Some(c) => (a ^ b ^ c, (a & b) | &(a & c) | &(b & c)),
                None => (a ^ b, a & b),
            };
            column.push_back(module.wire(format!("sum_{name}"), sum));
            carries.push_back(module.wire(format!("carry_{name}"), carry));
        }
        module.output(&format!("digit_{weight}"), column[0].clone());
        (column, weight) = (carries, weight * 2);
    }
    module
}
