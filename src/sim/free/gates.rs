//! Running a circuit's gates. In most cycles only a timer's lowest bits move, so only the gates
//! behind a change are worked out again.

use crate::circuit::Gates;
use crate::logic::Lit;

/// A circuit, with the readers of each signal. A reader is a gate by its variable, or a flip-flop
/// by its number after the last variable.
pub struct Fanout {
    pub gates: Gates,
    operands: Vec<[Lit; 2]>,
    /// Each one's output, and what it takes at the next edge.
    flip_flops: Vec<(Lit, Lit)>,
    readers: Vec<Vec<usize>>,
}

impl Fanout {
    pub fn new(gates: Gates) -> Self {
        let variables = gates.aig.variables();
        let pairs = gates.registers.iter().flat_map(|one| one.now.iter().zip(&one.next));
        let flip_flops: Vec<_> = pairs.map(|(now, next)| (*now, *next)).collect();
        let mut operands = vec![[Lit::FALSE; 2]; variables];
        let mut readers = vec![Vec::new(); variables];
        for (gate, pair) in (0..variables).filter_map(|at| Some((at, gates.aig.gate(at)?))) {
            operands[gate] = pair;
            pair.iter().for_each(|operand| readers[operand.variable()].push(gate));
        }
        for (reader, (now, next)) in (variables..).zip(&flip_flops) {
            [now, next].iter().for_each(|lit| readers[lit.variable()].push(reader));
        }
        Self { gates, operands, flip_flops, readers }
    }
}

/// The value of every signal of one circuit.
pub struct LiveGates<'c> {
    circuit: &'c Fanout,
    values: Vec<bool>,
    /// A bit for each reader that has not yet seen a change.
    stale: Vec<u64>,
    /// The flip-flops that may change at the next edge, with the values that they then take.
    due: Vec<(usize, bool)>,
}

impl<'c> LiveGates<'c> {
    /// With all inputs and flip-flops at zero.
    pub fn new(circuit: &'c Fanout) -> Self {
        let mut lanes = vec![0; circuit.operands.len()];
        circuit.gates.aig.simulate(&mut lanes);
        Self {
            circuit,
            values: lanes.iter().map(|lanes| *lanes != 0).collect(),
            stale: vec![0; (lanes.len() + circuit.flip_flops.len()).div_ceil(64)],
            due: (0..circuit.flip_flops.len()).map(|flip_flop| (flip_flop, false)).collect(),
        }
    }

    /// A gate's value is that of the last [`Self::settle`] or [`Self::edge`].
    #[inline(always)]
    pub fn get(&self, lit: Lit) -> bool {
        self.values[lit.variable()] != lit.is_negated()
    }

    pub fn number(&self, word: &[Lit]) -> u64 {
        word.iter().rev().fold(0, |high, &lit| high << 1 | u64::from(self.get(lit)))
    }

    /// Sets an input or a flip-flop.
    #[inline(always)]
    pub fn set(&mut self, lit: Lit, value: bool) {
        self.change(lit.variable(), value != lit.is_negated());
    }

    pub fn set_number(&mut self, word: &[Lit], number: u64) {
        (0..).zip(word).for_each(|(bit, &lit)| self.set(lit, number.unbounded_shr(bit) & 1 == 1));
    }

    #[inline(always)]
    fn change(&mut self, variable: usize, value: bool) {
        if self.values[variable] != value {
            self.values[variable] = value;
            for &reader in &self.circuit.readers[variable] {
                self.stale[reader / 64] |= 1 << (reader % 64);
            }
        }
    }

    /// A gate comes after its operands, so one pass upwards is enough.
    pub fn settle(&mut self) {
        for word in 0..self.stale.len() {
            while self.stale[word] != 0 {
                let reader = 64 * word + self.stale[word].trailing_zeros() as usize;
                self.stale[word] &= self.stale[word] - 1;
                match self.circuit.operands.get(reader) {
                    Some(&[a, b]) => self.change(reader, self.get(a) && self.get(b)),
                    None => self.due.push((reader - self.values.len(), false)),
                }
            }
        }
    }

    /// A rising clock edge.
    pub fn edge(&mut self) {
        self.settle();
        let (mut due, flip_flops) = (std::mem::take(&mut self.due), &self.circuit.flip_flops);
        for (flip_flop, value) in &mut due {
            *value = self.get(flip_flops[*flip_flop].1);
        }
        for &(flip_flop, value) in &due {
            self.set(flip_flops[flip_flop].0, value);
        }
        due.clear();
        self.due = due;
        self.settle();
    }
}
