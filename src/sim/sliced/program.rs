//! The gates of a cover, put in order and given places in memory.
//!
//! Gates of one kind are run in groups, so that a loop and not a jump leads from one to the next.
//! A *slot* holds one wire of all runs. A gate's slot is used again once its readers have run.

use std::collections::VecDeque;
use std::iter::repeat_n;

use super::cover::GateCover;
use super::functions::{INPUTS, KINDS, compose, kind_of};
use crate::logic::{Aig, Lit};

/// Groups are formed among so many neighbouring gates. More make the groups longer, but keep more
/// slots in use than the processor's first cache holds.
const WINDOW: usize = 384;

pub const ZEROS: usize = 0;
pub const ONES: usize = 1;
/// The slot of the first input.
pub const FIRST_INPUT: usize = 2;

/// Gates to run in order. Only [`GateList::push`] adds one, so that `words` covers them all.
#[derive(Default)]
pub struct GateList {
    /// Each group's position in [`KINDS`], and its number of gates.
    groups: Vec<(usize, usize)>,
    /// The first word of a gate's three operands and of its result. Two share a number, since the
    /// loads are what a gate waits for.
    gates: Vec<[u64; 2]>,
    last_word: usize,
}

/// A gate of a [`GateList`], with the first word of each of its slots.
pub struct ListedGate {
    pub table: u8,
    pub operands: [usize; 3],
    pub result: usize,
}

/// How to order the gates.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GateOrder {
    /// For a loop: gates of one kind together.
    InGroups,
    /// For machine code: each gate right after its operands, so that they are still in registers.
    DepthFirst,
}

impl GateList {
    fn push(&mut self, kind: usize, slots: [usize; 4], width: usize) {
        let [a, b, c, result] =
            slots.map(|slot| u64::from(u32::try_from(slot * width).expect("a design is smaller")));
        self.gates.push([a << 32 | b, c << 32 | result]);
        self.last_word =
            slots.into_iter().fold(self.last_word, |last, slot| last.max(slot * width));
        match self.groups.last_mut() {
            Some((last, size)) if *last == kind => *size += 1,
            _ => self.groups.push((kind, 1)),
        }
    }

    pub fn groups(&self) -> &[(usize, usize)] {
        &self.groups
    }

    pub fn gates(&self) -> &[[u64; 2]] {
        &self.gates
    }

    pub fn listed(&self) -> impl Iterator<Item = ListedGate> {
        let tables = self.groups.iter().flat_map(|&(kind, size)| repeat_n(KINDS[kind], size));
        tables.zip(&self.gates).map(|(table, &[first, second])| ListedGate {
            table,
            operands: [first >> 32, first, second >> 32].map(|word| word as u32 as usize),
            result: second as u32 as usize,
        })
    }

    /// No operand or result starts later in memory.
    pub fn last_word(&self) -> usize {
        self.last_word
    }
}

/// Where the wires of a cover lie in memory.
pub struct GateProgram {
    pub slots: usize,
    /// The words of a slot.
    width: usize,
    slot_of: Vec<usize>,
    /// Whether a variable is stored negated. Then all are 0 while all inputs are, which halves the
    /// kinds of gates.
    is_flipped: Vec<bool>,
}

struct PlannedGate {
    variable: usize,
    kind: usize,
    operands: [usize; 3],
}

impl GateProgram {
    /// `inputs` get the slots from [`FIRST_INPUT`] on. The slots of `roots` are not used again.
    pub fn new(
        aig: &Aig,
        cover: &GateCover,
        inputs: &[Lit],
        roots: &[Lit],
        width: usize,
        order: GateOrder,
    ) -> (Self, GateList) {
        let mut program = Self {
            slots: FIRST_INPUT + inputs.len(),
            width,
            slot_of: vec![ZEROS; aig.variables()],
            is_flipped: vec![false; aig.variables()],
        };
        (FIRST_INPUT..)
            .zip(inputs)
            .for_each(|(slot, input)| program.slot_of[input.variable()] = slot);

        let mut gates = Vec::new();
        let mut reads_left = vec![0_usize; aig.variables()];
        for variable in 0..aig.variables() {
            let Some(cut) = cover.gate(variable) else { continue };
            let leaves = cut.leaves.map(|leaf| leaf as usize);
            let stored =
                |at: usize| if program.is_flipped[leaves[at]] { !INPUTS[at] } else { INPUTS[at] };
            let table = compose(cut.table, [0, 1, 2].map(stored));
            program.is_flipped[variable] = table & 1 == 1;
            let (kind, operands) = kind_of(if table & 1 == 1 { !table } else { table }, leaves);
            leaves.iter().for_each(|&leaf| reads_left[leaf] += 1);
            gates.push(PlannedGate { variable, kind, operands });
        }
        roots.iter().for_each(|root| reads_left[root.variable()] += 1);

        let (mut list, mut free) = (GateList::default(), Vec::new());
        let ordered = match order {
            GateOrder::InGroups => in_groups(&gates, aig.variables()),
            GateOrder::DepthFirst => depth_first(&gates, roots, aig.variables()),
        };
        for gate in ordered {
            let [a, b, c] = gate.operands.map(|operand| program.slot_of[operand]);
            for operand in gate.operands {
                reads_left[operand] -= 1;
                if reads_left[operand] == 0 && aig.gate(operand).is_some() {
                    free.push(program.slot_of[operand]);
                }
            }
            let result = free.pop().unwrap_or_else(|| program.new_slot());
            program.slot_of[gate.variable] = result;
            list.push(gate.kind, [a, b, c, result], width);
        }
        (program, list)
    }

    /// The slot of an input or a root, and whether it is stored negated.
    pub fn place(&self, lit: Lit) -> (usize, bool) {
        (self.slot_of[lit.variable()], self.is_flipped[lit.variable()] != lit.is_negated())
    }

    /// A clock edge: gates that give each input of a pair the value of the root beside it.
    pub fn clock_edge(&mut self, aig: &Aig, loads: &[(Lit, Lit)]) -> GateList {
        let mut edge = GateList::default();
        let mut copy = |(from, flip): (usize, bool), to: usize, width: usize| {
            let (kind, [a, b, c]) =
                kind_of(INPUTS[0] ^ INPUTS[1], [from, if flip { ONES } else { ZEROS }, ZEROS]);
            edge.push(kind, [a, b, c, to], width);
        };
        // A flip-flop that feeds another is put aside before any changes.
        let mut sources = Vec::new();
        for &(_, next) in loads {
            let mut source = self.place(next);
            if aig.gate(next.variable()).is_none() && source.0 != ZEROS {
                let aside = self.new_slot();
                copy(source, aside, self.width);
                source = (aside, false);
            }
            sources.push(source);
        }
        for (&(register, _), source) in loads.iter().zip(sources) {
            copy(source, self.place(register).0, self.width);
        }
        edge
    }

    fn new_slot(&mut self) -> usize {
        self.slots += 1;
        self.slots - 1
    }
}

fn depth_first<'g>(
    gates: &'g [PlannedGate],
    roots: &[Lit],
    variables: usize,
) -> Vec<&'g PlannedGate> {
    let mut due = vec![None; variables];
    gates.iter().for_each(|gate| due[gate.variable] = Some(gate));
    let mut order = Vec::with_capacity(gates.len());
    let mut path: Vec<usize> = roots.iter().rev().map(|root| root.variable()).collect();
    while let Some(&variable) = path.last() {
        let operands = due[variable].iter().flat_map(|gate| gate.operands);
        match operands.filter(|&operand| due[operand].is_some()).min() {
            Some(operand) => path.push(operand),
            None => {
                order.extend(due[variable].take());
                path.pop();
            }
        }
    }
    order
}

/// Orders gates so that each follows its operands, taking the kind of which most are ready.
fn in_groups(gates: &[PlannedGate], variables: usize) -> Vec<&PlannedGate> {
    let mut is_due = vec![false; variables];
    gates.iter().for_each(|gate| is_due[gate.variable] = true);
    let mut waiting_for: Vec<Vec<usize>> = vec![Vec::new(); variables];
    let mut ready: [VecDeque<usize>; KINDS.len()] = std::array::from_fn(|_| VecDeque::new());
    let (mut order, mut admitted, mut kind) = (Vec::with_capacity(gates.len()), 0, 0);
    let mut to_sort = Vec::new();
    while order.len() < gates.len() {
        let end = gates.len().min(order.len() + WINDOW);
        to_sort.extend(admitted..end);
        admitted = end;
        for gate in to_sort.drain(..) {
            match gates[gate].operands.iter().find(|&&operand| is_due[operand]) {
                Some(&operand) => waiting_for[operand].push(gate),
                None => ready[gates[gate].kind].push_back(gate),
            }
        }
        if ready[kind].is_empty() {
            kind = (0..KINDS.len()).max_by_key(|&kind| ready[kind].len()).unwrap_or(0);
        }
        let gate = &gates[ready[kind].pop_front().expect("the earliest gate left is ready")];
        is_due[gate.variable] = false;
        to_sort.append(&mut waiting_for[gate.variable]);
        order.push(gate);
    }
    order
}
