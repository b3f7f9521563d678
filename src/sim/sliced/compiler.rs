//! Turning a list of gates into machine code, which keeps most wires in registers.
//!
//! A loop over the list goes to memory six times for each gate. Here a wire leaves its register
//! only to make room, and that is the one which is read again last (Belady's rule).

use itertools::Itertools;

use super::assembler::{
    AND, AND_NOT, Assembler, InstructionSet, MachineCode, OR, VectorPlace, XOR,
};
use super::functions::{INPUTS, compose, reads};
use super::list::{GateList, ListedGate};

/// When a wire that no later gate reads is read again.
const NEVER: usize = usize::MAX;

/// A wire, by its first word in memory, and the next gate that reads it.
#[derive(Clone, Copy)]
struct WireUse {
    word: usize,
    next_read: usize,
}

struct GateUses {
    table: u8,
    /// `None` for one that the table ignores.
    operands: [Option<WireUse>; 3],
    result: WireUse,
    /// Whether the result must be in memory at the end.
    is_kept: bool,
}

/// Where a gate's operands are. `None` for one that it ignores.
type OperandPlaces = [Option<VectorPlace>; 3];

struct RegisterFile {
    assembler: Assembler,
    has_ternary: bool,
    held: Vec<WireUse>,
    /// Whether a register's wire is not in memory as well.
    is_only_copy: Vec<bool>,
}

/// Code that leaves the same in the first `kept_words` as the list does, whose gates must have no
/// more inputs than the instructions. See [`Assembler::finish`] for `None`.
pub fn compile(list: &GateList, kept_words: usize, set: InstructionSet) -> Option<MachineCode> {
    let mut file = RegisterFile {
        assembler: Assembler::new(set),
        has_ternary: set.gate_inputs() == 3,
        held: vec![WireUse { word: 0, next_read: NEVER }; set.registers()],
        is_only_copy: vec![false; set.registers()],
    };
    for (now, gate) in uses(list, kept_words).iter().enumerate() {
        file.compute(gate, now);
    }
    file.assembler.finish()
}

fn uses(list: &GateList, kept_words: usize) -> Vec<GateUses> {
    let unread = |word| WireUse { word, next_read: NEVER };
    let of_gate = |ListedGate { table, operands, result }| GateUses {
        table,
        operands: [0, 1, 2].map(|at| reads(table, at).then_some(unread(operands[at]))),
        result: unread(result),
        is_kept: result < kept_words,
    };
    let mut gates: Vec<GateUses> = list.listed().map(of_gate).collect();
    let mut next_read = vec![NEVER; list.last_word() + 1];
    for (now, gate) in gates.iter_mut().enumerate().rev() {
        gate.result.next_read = std::mem::replace(&mut next_read[gate.result.word], NEVER);
        for operand in gate.operands.iter_mut().flatten() {
            operand.next_read = std::mem::replace(&mut next_read[operand.word], now);
        }
    }
    gates
}

impl RegisterFile {
    fn compute(&mut self, gate: &GateUses, now: usize) {
        let is_copy =
            INPUTS.contains(&gate.table) && gate.is_kept && gate.result.next_read == NEVER;
        let places = self.gather(gate, now, is_copy);
        let mut registers = places.iter().filter_map(|place| match *place {
            Some(VectorPlace::Register(register)) => Some(register),
            _ => None,
        });
        if is_copy {
            return registers.for_each(|from| self.assembler.store(gate.result.word, from));
        }

        // The result best replaces an operand that is done with.
        let done = registers.find(|&register| self.held[register].next_read == NEVER);
        let target = done.unwrap_or_else(|| self.make_room());
        match self.has_ternary {
            true => self.in_three_inputs(gate.table, places, target),
            false => self.in_two_inputs(gate.table, places, target),
        }
        (self.held[target], self.is_only_copy[target]) = (gate.result, !gate.is_kept);
        if gate.is_kept {
            self.assembler.store(gate.result.word, target);
        }
    }

    /// Brings the operands into registers. One may stay in memory: the one that is read again last.
    fn gather(&mut self, gate: &GateUses, now: usize, is_copy: bool) -> OperandPlaces {
        let found = gate.operands.map(|operand| self.find(operand?.word, now));
        let may_stay = |&at: &usize| {
            let is_negated = gate.table & INPUTS[at] == 0;
            found[at].is_none() && !is_copy && (self.has_ternary || !is_negated)
        };
        let next_read = |&at: &usize| gate.operands[at].map(|operand| operand.next_read);
        let left_out = (0..3).filter(may_stay).max_by_key(next_read);
        let places = [0, 1, 2].map(|at| {
            let word = gate.operands[at]?.word;
            Some(match found[at] {
                Some(register) => VectorPlace::Register(register),
                None if left_out == Some(at) => VectorPlace::Word(word),
                None => VectorPlace::Register(self.fetch(word, now)),
            })
        });
        for (place, operand) in places.iter().zip(gate.operands) {
            if let (Some(VectorPlace::Register(register)), Some(operand)) = (*place, operand) {
                self.held[register].next_read = operand.next_read;
            }
        }
        places
    }

    /// The instruction overwrites its first operand, and only its third can be in memory.
    fn in_three_inputs(&mut self, table: u8, places: OperandPlaces, target: usize) {
        let own = VectorPlace::Register(target);
        let [third, second, first] = from_memory_first(places.map(|it| it.filter(|&it| it != own)));
        first.into_iter().for_each(|first| self.assembler.load(target, first));
        let order = [first, second, third].map(|place| place.unwrap_or(own));
        let VectorPlace::Register(second) = order[1] else { unreachable!("one is in memory") };
        self.assembler.ternary(table_over(order, table, places), target, second, order[2]);
    }

    fn in_two_inputs(&mut self, table: u8, places: OperandPlaces, target: usize) {
        let own = VectorPlace::Register(target);
        let [second, first, _] = from_memory_first(places).map(|place| place.unwrap_or(own));
        if INPUTS.contains(&table) {
            return self.assembler.load(target, second);
        }
        let [a, b, _] = INPUTS;
        // `gather` has put a negated operand into a register.
        let (opcode, first, second) = match table_over([first, second, second], table, places) {
            table if table == a & b => (AND, first, second),
            table if table == a | b => (OR, first, second),
            table if table == !a & b => (AND_NOT, first, second),
            table if table == a & !b => (AND_NOT, second, first),
            // Also the constant, which has no operand.
            _ => (XOR, first, second),
        };
        let VectorPlace::Register(first) = first else { unreachable!("it was fetched") };
        self.assembler.binary(opcode, target, first, second);
    }

    /// The register with the wire that gate `now` reads from this word.
    fn find(&self, word: usize, now: usize) -> Option<usize> {
        self.held.iter().position(|held| held.next_read == now && held.word == word)
    }

    fn fetch(&mut self, word: usize, now: usize) -> usize {
        let register = self.make_room();
        self.assembler.load(register, VectorPlace::Word(word));
        (self.held[register], self.is_only_copy[register]) =
            (WireUse { word, next_read: now }, false);
        register
    }

    /// A register that may be overwritten. It still has its wire.
    fn make_room(&mut self) -> usize {
        let register = self.held.iter().position_max_by_key(|it| it.next_read).unwrap_or(0);
        let WireUse { word, next_read } = self.held[register];
        if self.is_only_copy[register] && next_read != NEVER {
            self.assembler.store(word, register);
        }
        register
    }
}

/// The place in memory, then the registers, then the gaps.
fn from_memory_first(mut places: OperandPlaces) -> OperandPlaces {
    places.sort_by_key(|place| (place.is_none(), matches!(place, Some(VectorPlace::Register(_)))));
    places
}

/// What a table becomes when its operands are given in another order.
fn table_over(order: [VectorPlace; 3], table: u8, places: OperandPlaces) -> u8 {
    let input = |place| INPUTS[order.iter().position(|&it| Some(it) == place).unwrap_or(0)];
    compose(table, places.map(input))
}
