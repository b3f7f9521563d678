//! An order for machine code: gates that share a wire together, while that is in a register.

use itertools::Itertools;

use crate::sim::sliced::functions::PlannedGate;

/// A wire with more readers than this steers a whole word, and says nothing about which go together.
const FEW_READERS: usize = 12;

/// See [`cost_of`].
const COSTS: usize = 8;

#[derive(Clone, Default)]
struct WireState<'g> {
    /// Its gate, until that has its place in the order.
    due: Option<&'g PlannedGate>,
    depth: usize,
    first_readers: [u32; FEW_READERS],
    all_reads: usize,
    reads_left: usize,
    /// Whether a gate in the order has made or read it.
    is_touched: bool,
}

impl WireState<'_> {
    /// None, if they are more than a few.
    #[inline]
    fn few_readers(&self) -> &[u32] {
        self.first_readers.get(..self.all_reads).unwrap_or_default()
    }
}

/// Goes depth first from each root, but after a gate first takes those that share a wire with it and
/// are ready. So all nodes go through their words side by side, a bit at a time.
pub fn for_registers(
    gates: &[PlannedGate],
    roots: &[usize],
    variables: usize,
    has_room: bool,
) -> Vec<PlannedGate> {
    let mut wires = wires_of(gates, variables);
    // A word can only be gone through once the wires that steer it are there.
    let steering = (0..variables).filter(|&wire| wires[wire].all_reads > FEW_READERS);
    let steering = steering.sorted_by_key(|&wire| wires[wire].depth);
    let mut path = steering.chain(roots.iter().copied()).rev().collect_vec();

    let mut order = Vec::with_capacity(gates.len());
    let mut ready_by_cost: [Vec<usize>; COSTS] = Default::default();
    while let Some(&variable) = path.last() {
        let operands = wires[variable].due.iter().flat_map(|gate| gate.operands);
        match operands.filter(|&operand| wires[operand].due.is_some()).min() {
            Some(operand) => path.push(operand),
            None => ready_by_cost[0].extend(path.pop()),
        }
        while let Some(variable) = ready_by_cost.iter_mut().find_map(Vec::pop) {
            let Some(&gate) = wires[variable].due.take() else { continue };
            order.push(gate);
            wires[variable].is_touched = true;
            for operand in gate.wires() {
                wires[operand].is_touched = true;
                wires[operand].reads_left -= 1;
            }
            for wire in gate.wires().chain([variable]) {
                for &reader in wires[wire].few_readers().iter().rev() {
                    if let Some(cost) = cost_of(&wires, reader as usize, has_room) {
                        ready_by_cost[cost].push(reader as usize);
                    }
                }
            }
        }
    }
    order
}

fn wires_of(gates: &[PlannedGate], variables: usize) -> Vec<WireState<'_>> {
    let mut wires = vec![WireState::default(); variables];
    for gate in gates {
        let depth = gate.wires().map(|operand| wires[operand].depth).max();
        wires[gate.variable].due = Some(gate);
        wires[gate.variable].depth = 1 + depth.unwrap_or(0);
        for operand in gate.wires() {
            let wire = &mut wires[operand];
            if let Some(reader) = wire.first_readers.get_mut(wire.all_reads) {
                *reader = gate.variable as u32;
            }
            (wire.all_reads, wire.reads_left) = (wire.all_reads + 1, wire.reads_left + 1);
        }
    }
    wires
}

/// Lower for a gate that has fewer new wires to load, and then for one that frees a
/// register. `None` if it should not run now.
#[inline]
fn cost_of(wires: &[WireState], gate: usize, has_room: bool) -> Option<usize> {
    let (mut loads, mut frees) = (0, false);
    for operand in wires[gate].due?.operands.map(|operand| &wires[operand]) {
        if operand.due.is_some() {
            return None;
        }
        loads += usize::from(!operand.is_touched && !operand.few_readers().is_empty());
        frees |= operand.is_touched && operand.reads_left == 1;
    }
    (frees || has_room).then_some(2 * loads + usize::from(!frees))
}
