//! The gates of a cover, put in order and given places in memory.
//!
//! A *slot* holds one wire of all runs. A gate's slot is used again once its readers have run, and
//! a flip-flop takes its next value once its own have.

use itertools::Itertools;

use super::cover::GateCover;
use super::functions::{INPUTS, PlannedGate, compose};
use super::list::{GateList, ListedGate};
use super::order::GateOrder;
use crate::logic::{Aig, Lit};

pub const ZEROS: usize = 0;
pub const ONES: usize = 1;
/// The slot of the first input.
pub const FIRST_INPUT: usize = 2;

/// Where the wires of a cover lie in memory.
pub struct GateProgram {
    pub slots: usize,
    slot_of: Vec<usize>,
}

/// The gates of a clock cycle, each after its operands.
struct GatePlan {
    gates: Vec<PlannedGate>,
    /// Each flip-flop, and the gate that has its next value.
    loads: Vec<(usize, usize)>,
    /// The graph's, then one that is all ones, and then those of added gates.
    variables: usize,
}

impl GateProgram {
    /// A clock cycle, in which the input of each pair in `loads` takes the value beside it.
    /// `inputs` get the slots from [`FIRST_INPUT`] on.
    pub fn new(
        aig: &Aig,
        cover: &GateCover,
        inputs: &[Lit],
        loads: &[(Lit, Lit)],
        width: usize,
        order: GateOrder,
    ) -> (Self, GateList) {
        let plan = GatePlan::new(aig, cover, loads);
        let (mut slot_of, mut slots) = (vec![ZEROS; plan.variables], FIRST_INPUT + inputs.len());
        slot_of[aig.variables()] = ONES;
        (FIRST_INPUT..).zip(inputs).for_each(|(slot, input)| slot_of[input.variable()] = slot);
        let gates = plan.with_clock_edge(order, &mut slot_of);

        let mut reads_left = vec![0_usize; slot_of.len()];
        gates.iter().flat_map(|gate| gate.operands).for_each(|operand| reads_left[operand] += 1);
        let (mut list, mut free, first_free) = (GateList::default(), Vec::new(), slots);
        for PlannedGate { variable, table, operands } in gates {
            for operand in operands {
                reads_left[operand] -= 1;
                if reads_left[operand] == 0 && slot_of[operand] >= first_free {
                    free.push(slot_of[operand]);
                }
            }
            if slot_of[variable] == ZEROS {
                slot_of[variable] = free.pop().unwrap_or(slots);
                slots = slots.max(slot_of[variable] + 1);
            }
            let word = |variable: usize| slot_of[variable] * width;
            list.push(ListedGate { table, operands: operands.map(word), result: word(variable) });
        }
        (Self { slots, slot_of }, list)
    }

    /// The slot of an input or a constant, whether it is negated or not.
    #[inline]
    pub fn slot(&self, input: Lit) -> usize {
        self.slot_of[input.variable()]
    }
}

impl GatePlan {
    fn new(aig: &Aig, cover: &GateCover, loads: &[(Lit, Lit)]) -> Self {
        // A variable is stored negated where that makes it 0 while all inputs are. That halves the
        // kinds of gates, and leaves only those that AVX2 has.
        let mut is_flipped = vec![false; aig.variables()];
        let mut gates = Vec::new();
        for variable in 0..aig.variables() {
            let Some(cut) = cover.gate(variable) else { continue };
            let operands = cut.leaves.map(|leaf| leaf as usize);
            let stored =
                |at: usize| if is_flipped[operands[at]] { !INPUTS[at] } else { INPUTS[at] };
            let table = compose(cut.table, [0, 1, 2].map(stored));
            is_flipped[variable] = table & 1 == 1;
            let table = if is_flipped[variable] { !table } else { table };
            gates.push(PlannedGate { variable, table, operands });
        }

        let (ones, mut variables) = (aig.variables(), aig.variables() + 1);
        let source_of = |&(register, next): &(Lit, Lit)| {
            let flips = is_flipped[next.variable()] != next.is_negated();
            if !flips && aig.gate(next.variable()).is_some() {
                return (register.variable(), next.variable());
            }
            // A flip-flop that feeds another is put aside, since it may change first.
            let mut copy = PlannedGate::copy(next.variable(), variables);
            if flips {
                (copy.table, copy.operands[1]) = (INPUTS[0] ^ INPUTS[1], ones);
            }
            gates.push(copy);
            variables += 1;
            (register.variable(), copy.variable)
        };
        let loads = loads.iter().map(source_of).collect();
        Self { gates, loads, variables }
    }

    /// The gates in order, and among them the copies into flip-flops. A gate that comes after all
    /// readers of its flip-flop needs no copy, and gets that flip-flop's slot.
    fn with_clock_edge(&self, order: GateOrder, slot_of: &mut [usize]) -> Vec<PlannedGate> {
        let roots = self.loads.iter().map(|&(_, source)| source).collect_vec();
        let gates = order.of(&self.gates, &roots, self.variables);
        let (mut made_at, mut last_read) = (vec![0; self.variables], vec![0; self.variables]);
        for (position, gate) in gates.iter().enumerate() {
            made_at[gate.variable] = position;
            gate.operands.iter().for_each(|&operand| last_read[operand] = position);
        }
        let mut copies = Vec::new();
        for &(register, source) in &self.loads {
            if last_read[register] <= made_at[source] && slot_of[source] == ZEROS {
                slot_of[source] = slot_of[register];
                continue;
            }
            let after = match order {
                GateOrder::InGroups => gates.len(),
                GateOrder::ForRegisters { .. } => last_read[register].max(made_at[source]),
            };
            copies.push((after + 1, PlannedGate::copy(source, register)));
        }
        copies.sort_by_key(|&(position, _)| position);
        let gates = gates.into_iter().enumerate();
        gates.merge_by(copies, |gate, copy| gate.0 < copy.0).map(|(_, gate)| gate).collect()
    }
}
