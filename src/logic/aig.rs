//! And-inverter graphs: the one form in which circuits and claims about them are held.

use std::ops::Not;

use foldhash::HashMap;

/// A variable or its negation, numbered as in the AIGER format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(u32);

impl Lit {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    pub fn constant(value: bool) -> Self {
        Self(value.into())
    }

    /// A variable, not negated.
    pub fn of(variable: usize) -> Self {
        Self(2 * variable as u32)
    }

    pub fn variable(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }

    /// Its value in 64 runs at once, given that of every variable.
    pub fn value(self, values: &[u64]) -> u64 {
        values[self.variable()] ^ u64::from(self.is_negated()).wrapping_neg()
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

/// Variable 0 is false. Each other is an input, or the AND of two earlier literals.
#[derive(Clone)]
pub struct Aig {
    gates: Vec<Option<[Lit; 2]>>,
    known: HashMap<[Lit; 2], Lit>,
}

/// Where each variable of one graph went in another.
pub struct Embedding(Vec<Lit>);

impl Embedding {
    pub fn of(&self, lit: Lit) -> Lit {
        self.0[lit.variable()].negated_if(lit.is_negated())
    }

    pub fn of_all(&self, lits: &[Lit]) -> Vec<Lit> {
        lits.iter().map(|&lit| self.of(lit)).collect()
    }
}

impl Aig {
    pub fn new() -> Self {
        Self { gates: vec![None], known: HashMap::default() }
    }

    pub fn variables(&self) -> usize {
        self.gates.len()
    }

    pub fn gate(&self, variable: usize) -> Option<[Lit; 2]> {
        self.gates[variable]
    }

    pub fn input(&mut self) -> Lit {
        self.gates.push(None);
        Lit(2 * (self.gates.len() as u32 - 1))
    }

    pub fn inputs(&mut self, count: usize) -> Vec<Lit> {
        (0..count).map(|_| self.input()).collect()
    }

    pub fn and(&mut self, a: Lit, b: Lit) -> Lit {
        let (a, b) = (a.min(b), a.max(b));
        if a == Lit::FALSE || a == !b {
            return Lit::FALSE;
        }
        if a == Lit::TRUE || a == b {
            return b;
        }
        *self.known.entry([a, b]).or_insert_with(|| {
            self.gates.push(Some([a, b]));
            Lit(2 * (self.gates.len() as u32 - 1))
        })
    }

    pub fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        let (both, neither) = (self.and(a, b), self.and(!a, !b));
        self.and(!both, !neither)
    }

    pub fn all(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        lits.into_iter().fold(Lit::TRUE, |all, lit| self.and(all, lit))
    }

    pub fn any(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        !self.all(lits.into_iter().map(Lit::not))
    }

    pub fn differ(&mut self, a: &[Lit], b: &[Lit]) -> Lit {
        assert_eq!(a.len(), b.len());
        let differences: Vec<_> = a.iter().zip(b).map(|(&a, &b)| self.xor(a, b)).collect();
        self.any(differences)
    }

    /// Whether a word, lowest bit first, is greater than a constant that fits it.
    pub fn exceeds(&mut self, word: &[Lit], limit: u64) -> Lit {
        word.iter().enumerate().fold(Lit::FALSE, |lower_exceed, (bit, &lit)| {
            match limit.checked_shr(bit as u32).unwrap_or(0) & 1 {
                1 => self.and(lit, lower_exceed),
                _ => self.or(lit, lower_exceed),
            }
        })
    }

    /// The count after `word`, which is 0 after `last`.
    pub fn successor(&mut self, word: &[Lit], last: u64) -> Vec<Lit> {
        let overflows = last.trailing_ones() as usize == word.len();
        let wraps = if overflows { Lit::FALSE } else { self.exceeds(word, last - 1) };
        let mut carry = Lit::TRUE;
        let bit = |&lit: &Lit| {
            let sum = self.xor(lit, carry);
            carry = self.and(lit, carry);
            self.and(sum, !wraps)
        };
        word.iter().map(bit).collect()
    }

    /// Copies `other` in, with some of its inputs replaced. The rest become new inputs.
    pub fn embed(
        &mut self,
        other: &Aig,
        replaced: impl IntoIterator<Item = (Lit, Lit)>,
    ) -> Embedding {
        let mut given = vec![None; other.variables()];
        for (input, lit) in replaced {
            given[input.variable()] = Some(lit.negated_if(input.is_negated()));
        }
        let mut copy = Embedding(vec![Lit::FALSE]);
        for (gate, given) in other.gates.iter().zip(given).skip(1) {
            let lit = match *gate {
                Some([a, b]) => self.and(copy.of(a), copy.of(b)),
                None => given.unwrap_or_else(|| self.input()),
            };
            copy.0.push(lit);
        }
        copy
    }

    /// Fills in the value of every gate from those of the inputs, for 64 runs at once.
    pub fn simulate(&self, values: &mut [u64]) {
        for (variable, gate) in self.gates.iter().enumerate() {
            if let Some([a, b]) = gate {
                values[variable] = a.value(values) & b.value(values);
            }
        }
    }

    /// The variables that `root` depends on, rising, without the constant.
    pub fn cone(&self, root: Lit) -> Vec<usize> {
        let mut needed = vec![false; root.variable() + 1];
        needed[root.variable()] = true;
        for variable in (1..needed.len()).rev() {
            if let (true, Some(operands)) = (needed[variable], self.gates[variable]) {
                operands.iter().for_each(|lit| needed[lit.variable()] = true);
            }
        }
        (1..needed.len()).filter(|&variable| needed[variable]).collect()
    }

    /// The circuit behind `output`, in the binary AIGER format.
    pub fn aiger(&self, output: Lit) -> Vec<u8> {
        let (inputs, gates): (Vec<_>, Vec<_>) =
            self.cone(output).into_iter().partition(|&variable| self.gates[variable].is_none());
        let mut numbers = Embedding(vec![Lit::FALSE; self.variables()]);
        for (number, &variable) in (1..).zip(inputs.iter().chain(&gates)) {
            numbers.0[variable] = Lit(2 * number);
        }
        let (inputs, ands, output) = (inputs.len(), gates.len(), numbers.of(output).0);
        let mut bytes =
            format!("aig {} {inputs} 0 1 {ands}\n{output}\n", inputs + ands).into_bytes();
        for variable in gates {
            let [a, b] = self.gates[variable].expect("a gate").map(|lit| numbers.of(lit).0);
            for mut delta in [numbers.0[variable].0 - a.max(b), a.abs_diff(b)] {
                while delta >= 0x80 {
                    bytes.push(delta as u8 | 0x80);
                    delta >>= 7;
                }
                bytes.push(delta as u8);
            }
        }
        bytes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The claims are built from these, so a slip here could make a proof say nothing.
    #[test]
    fn the_arithmetic_of_claims_is_right_for_every_small_word_and_modulus() {
        for (last, number) in itertools::iproduct!(1..16, 0..16) {
            let mut aig = Aig::new();
            let word = aig.inputs(4);
            let (next, exceeds) = (aig.successor(&word, last), aig.exceeds(&word, last));
            let moved = aig.differ(&word, &next);
            let mut values = vec![0; aig.variables()];
            (0..4).for_each(|bit| values[word[bit].variable()] = number >> bit & 1);
            aig.simulate(&mut values);
            let read = |lits: &[Lit]| {
                lits.iter().rev().fold(0, |sum, lit| 2 * sum + (lit.value(&values) & 1))
            };
            assert_eq!(read(&next), if number >= last { 0 } else { number + 1 });
            assert_eq!((read(&[exceeds]), read(&[moved])), (u64::from(number > last), 1));
        }
    }
}
