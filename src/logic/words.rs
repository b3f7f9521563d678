//! Arithmetic on words of gates, lowest bit first.

use itertools::Itertools;

use super::aig::{Aig, Lit};

/// A remainder by up to this is found from four bits at a time, and by more from one.
const SMALL_DIVISOR: u64 = 256;

/// A number as a word without leading zeros.
pub fn constant_word(value: u64) -> Vec<Lit> {
    (0..u64::BITS - value.leading_zeros()).map(|bit| Lit::constant(value >> bit & 1 == 1)).collect()
}

/// The same number in at least `width` bits.
pub fn widened(word: &[Lit], width: usize) -> Vec<Lit> {
    word.iter().copied().pad_using(width, |_| Lit::FALSE).collect()
}

impl Aig {
    pub fn choose(&mut self, condition: Lit, if_true: Lit, if_false: Lit) -> Lit {
        match (if_true, if_false) {
            _ if if_true == if_false => if_true,
            (Lit::TRUE, _) => self.or(condition, if_false),
            (_, Lit::TRUE) => self.or(!condition, if_true),
            _ => {
                let cases = [self.and(condition, if_true), self.and(!condition, if_false)];
                self.any(cases)
            }
        }
    }

    /// Whether two words of any widths are the same number.
    pub fn equal(&mut self, a: &[Lit], b: &[Lit]) -> Lit {
        !self.differ(&widened(a, b.len()), &widened(b, a.len()))
    }

    pub fn at_least(&mut self, count: usize, lits: &[Lit]) -> Lit {
        if count > lits.len() {
            return Lit::FALSE;
        }
        // `reached[k]` says that k of the literals so far are true, or more.
        let mut reached = widened(&[Lit::TRUE], count + 1);
        for &lit in lits {
            for k in (1..=count).rev() {
                let rises = self.and(reached[k - 1], lit);
                reached[k] = self.or(reached[k], rises);
            }
        }
        reached[count]
    }

    /// Whether `word` leaves `wanted` when divided by `divisor`.
    pub fn is_congruent(&mut self, word: &[Lit], wanted: u64, divisor: u64) -> Lit {
        let twos = divisor.trailing_zeros() as usize;
        let (low, odd) = (&word[..twos.min(word.len())], divisor >> twos);
        let rest = self.remainder(word, odd);
        let conditions = [
            self.equal(low, &constant_word(wanted % (1 << twos))),
            self.equal(&rest, &constant_word(wanted % odd)),
        ];
        self.all(conditions)
    }

    /// Adds the share of each digit in a tree. No solver can compare two wide dividers that have no
    /// inner signal in common, so the digits and the tree are those that the nodes use.
    fn remainder(&mut self, word: &[Lit], divisor: u64) -> Vec<Lit> {
        let width = constant_word(divisor - 1).len();
        let digit_bits = if divisor <= SMALL_DIVISOR { 4 } else { 1 };
        let share_of = |(low, digit): (usize, &[Lit])| {
            let mut share = vec![Lit::FALSE; width];
            for value in 1..1 << digit.len() {
                let chosen = self.equal(digit, &constant_word(value));
                let rest = (u128::from(value) << low) % u128::from(divisor);
                for (bit, one) in share.iter_mut().zip(constant_word(rest as u64)) {
                    let set = self.and(chosen, one);
                    *bit = self.or(*bit, set);
                }
            }
            share
        };
        let digits = (0..).step_by(digit_bits).zip(word.chunks(digit_bits));
        let shares = digits.map(share_of).collect_vec();
        let add = |a: Vec<Lit>, b: Vec<Lit>| {
            let sum = self.sum(&a, &b);
            let too_large = self.exceeds(&sum, divisor - 1);
            let less = self.sum(&sum[..width], &constant_word(divisor.wrapping_neg())[..width]);
            (0..width).map(|bit| self.choose(too_large, less[bit], sum[bit])).collect()
        };
        shares.into_iter().tree_reduce(add).unwrap_or_default()
    }

    /// The sum of two words of one width, with one more bit.
    fn sum(&mut self, a: &[Lit], b: &[Lit]) -> Vec<Lit> {
        let mut carry = Lit::FALSE;
        let mut sum = Vec::new();
        for (&a, &b) in a.iter().zip_eq(b) {
            let half = self.xor(a, b);
            sum.push(self.xor(half, carry));
            carry = self.choose(half, carry, a);
        }
        sum.push(carry);
        sum
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// Gates on constants fold to a constant.
    fn word(value: u64) -> Vec<Lit> {
        widened(&constant_word(value), 64)
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::with_cases(128)
        })]

        #[test]
        fn congruence_is_that_of_the_integers(value: u64, divisor: u64, shift in 1..64u32, off in 0..3u64) {
            let divisor = (divisor >> shift).max(1);
            let wanted = (value % divisor + off) % divisor;
            let congruent = Aig::new().is_congruent(&word(value), wanted, divisor);
            prop_assert_eq!(congruent, Lit::constant(value % divisor == wanted));
        }

        #[test]
        fn a_threshold_counts_the_ones(value: u64, count in 24..40usize) {
            let reached = Aig::new().at_least(count, &word(value));
            prop_assert_eq!(reached, Lit::constant(value.count_ones() as usize >= count));
        }
    }
}
