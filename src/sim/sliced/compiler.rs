//! Turning a list of gates into machine code, which keeps most wires in registers.
//!
//! A loop over the list goes to memory six times for each gate. Here a wire leaves its register
//! only to make room, and that is the one which is read again last (Belady's rule).

use super::assembler::{Assembler, MachineCode, REGISTERS, VectorPlace};
use super::functions::{INPUTS, compose, reads};
use super::program::{GateList, ListedGate};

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

struct RegisterFile {
    assembler: Assembler,
    held: [WireUse; REGISTERS],
    /// Whether a register's wire is not in memory as well.
    is_only_copy: [bool; REGISTERS],
}

/// Code that leaves the same in the `kept` words as the list does. See [`Assembler::finish`] for `None`.
pub fn compile(list: &GateList, kept: impl IntoIterator<Item = usize>) -> Option<MachineCode> {
    let mut file = RegisterFile {
        assembler: Assembler::default(),
        held: [WireUse { word: 0, next_read: NEVER }; REGISTERS],
        is_only_copy: [false; REGISTERS],
    };
    for (now, gate) in uses(list, kept).iter().rev().enumerate() {
        file.compute(gate, now);
    }
    file.assembler.finish()
}

/// The gates from the last to the first.
fn uses(list: &GateList, kept: impl IntoIterator<Item = usize>) -> Vec<GateUses> {
    let mut next_read = vec![NEVER; list.last_word() + 1];
    let mut is_kept = vec![false; next_read.len()];
    kept.into_iter().filter(|&word| word <= list.last_word()).for_each(|word| is_kept[word] = true);
    let gates: Vec<ListedGate> = list.listed().collect();
    let of_gate = |(now, &ListedGate { table, operands, result }): (usize, &ListedGate)| {
        let after = std::mem::replace(&mut next_read[result], NEVER);
        let operands = [0, 1, 2].map(|at| {
            let word = operands[at];
            reads(table, at).then_some(WireUse { word, next_read: next_read[word] })
        });
        operands.iter().flatten().for_each(|operand| next_read[operand.word] = now);
        let is_kept = std::mem::take(&mut is_kept[result]);
        GateUses { table, operands, result: WireUse { word: result, next_read: after }, is_kept }
    };
    gates.iter().enumerate().rev().map(of_gate).collect()
}

impl RegisterFile {
    fn compute(&mut self, gate: &GateUses, now: usize) {
        // One operand can stay in memory: the one that is read again last.
        let absent = gate.operands.iter().flatten().filter(|it| self.find(it.word, now).is_none());
        let left_out = absent.max_by_key(|it| it.next_read).map(|it| it.word);
        let places = gate.operands.map(|operand| {
            let word = operand?.word;
            Some(match self.find(word, now) {
                Some(register) => VectorPlace::Register(register),
                None if left_out == Some(word) => VectorPlace::Word(word),
                None => VectorPlace::Register(self.fetch(word, now)),
            })
        });
        let mut registers = Vec::with_capacity(3);
        for (place, operand) in places.iter().zip(gate.operands) {
            if let (Some(VectorPlace::Register(register)), Some(operand)) = (*place, operand) {
                self.held[register].next_read = operand.next_read;
                registers.push(register);
            }
        }

        // The instruction overwrites its first operand, so that is best one which is done with.
        let done = registers.iter().copied().find(|&it| self.held[it].next_read == NEVER);
        let target = done.unwrap_or_else(|| self.make_room());
        registers.retain(|&register| register != target);
        let in_memory = left_out.map(VectorPlace::Word);
        let mut others = registers.into_iter().map(VectorPlace::Register).chain(in_memory);
        let third = others.next_back().unwrap_or(VectorPlace::Register(target));
        let second = match others.next_back() {
            Some(VectorPlace::Register(second)) => second,
            _ => target,
        };
        let first = others.next().inspect(|&first| self.assembler.load(target, first));
        let order =
            [first.unwrap_or(VectorPlace::Register(target)), VectorPlace::Register(second), third];
        let input = |place| INPUTS[order.iter().position(|&it| Some(it) == place).unwrap_or(0)];
        self.assembler.ternary(compose(gate.table, places.map(input)), target, second, third);

        (self.held[target], self.is_only_copy[target]) = (gate.result, !gate.is_kept);
        if gate.is_kept {
            self.assembler.store(gate.result.word, target);
        }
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
        let register = (0..REGISTERS).max_by_key(|&it| self.held[it].next_read).unwrap_or(0);
        let WireUse { word, next_read } = self.held[register];
        if self.is_only_copy[register] && next_read != NEVER {
            self.assembler.store(word, register);
        }
        register
    }
}
