//! The order in which gates run. Each follows its operands.

use std::collections::VecDeque;

use itertools::Itertools;

use super::functions::{INPUTS, KINDS, kind_of};

/// Groups are formed among so many neighbouring gates. More make the groups longer, but keep more
/// slots in use than the processor's first cache holds.
const WINDOW: usize = 384;

/// A wire with more readers than this steers a whole word, and says nothing about which go together.
const FEW_READERS: usize = 12;

#[derive(Clone, Copy)]
pub struct PlannedGate {
    pub variable: usize,
    pub table: u8,
    /// Variable 0 stands where there are fewer than three.
    pub operands: [usize; 3],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GateOrder {
    /// For a loop: gates of one kind together, so that no jump leads from one to the next.
    InGroups,
    /// For machine code: gates that share a wire together, while that is in a register.
    /// With few registers there is no room to take a gate early, unless it frees one.
    ForRegisters { has_room: bool },
}

#[derive(Clone, Default)]
struct WireState<'g> {
    /// Its gate, until that has its place in the order.
    due: Option<&'g PlannedGate>,
    depth: usize,
    /// The first of them.
    readers: [u32; FEW_READERS],
    all_reads: usize,
    reads_left: usize,
    /// Whether a gate in the order has made or read it.
    is_touched: bool,
}

impl WireState<'_> {
    #[inline]
    fn near_readers(&self) -> &[u32] {
        self.readers.get(..self.all_reads).unwrap_or_default()
    }
}

impl PlannedGate {
    pub fn copy(from: usize, to: usize) -> Self {
        Self { variable: to, table: INPUTS[0], operands: [from, 0, 0] }
    }
}

impl GateOrder {
    /// `gates` have to follow their operands already, and each has to lead to one of `roots`.
    pub fn of(self, gates: &[PlannedGate], roots: &[usize], variables: usize) -> Vec<PlannedGate> {
        match self {
            Self::InGroups => in_groups(gates, variables),
            Self::ForRegisters { has_room } => for_registers(gates, roots, variables, has_room),
        }
    }
}

/// Goes depth first from each root, but after a gate first takes those that share a wire with it and
/// are ready. So all nodes go through their words side by side, a bit at a time.
fn for_registers(
    gates: &[PlannedGate],
    roots: &[usize],
    variables: usize,
    has_room: bool,
) -> Vec<PlannedGate> {
    let mut wires = vec![WireState::default(); variables];
    for gate in gates {
        let depth = gate.operands.iter().map(|&operand| wires[operand].depth).max();
        wires[gate.variable].due = Some(gate);
        wires[gate.variable].depth = 1 + depth.unwrap_or(0);
        for &operand in gate.operands.iter().filter(|&&operand| operand != 0) {
            let wire = &mut wires[operand];
            wire.readers
                .get_mut(wire.all_reads)
                .into_iter()
                .for_each(|it| *it = gate.variable as u32);
            (wire.all_reads, wire.reads_left) = (wire.all_reads + 1, wire.reads_left + 1);
        }
    }
    // A word can only be gone through once the wires that steer it are there.
    let steering = (0..variables).filter(|&wire| wires[wire].all_reads > FEW_READERS);
    let steering = steering.sorted_by_key(|&wire| wires[wire].depth);
    let mut path = steering.chain(roots.iter().copied()).rev().collect_vec();

    let (mut order, mut near) = (Vec::with_capacity(gates.len()), [(); 8].map(|()| Vec::new()));
    while let Some(&variable) = path.last() {
        let operands = wires[variable].due.iter().flat_map(|gate| gate.operands);
        match operands.filter(|&operand| wires[operand].due.is_some()).min() {
            Some(operand) => path.push(operand),
            None => near[0].extend(path.pop()),
        }
        while let Some(variable) = near.iter_mut().find_map(Vec::pop) {
            let Some(&gate) = wires[variable].due.take() else { continue };
            order.push(gate);
            wires[variable].is_touched = true;
            for &operand in gate.operands.iter().filter(|&&operand| operand != 0) {
                wires[operand].is_touched = true;
                wires[operand].reads_left -= 1;
            }
            for wire in gate.operands.into_iter().chain([variable]) {
                for &reader in wires[wire].near_readers().iter().rev() {
                    let cost = cost_of(&wires, reader as usize, has_room);
                    cost.into_iter().for_each(|cost| near[cost].push(reader as usize));
                }
            }
        }
    }
    order
}

/// Below 8: lower for a gate that has fewer new wires to load, and then for one that frees a
/// register. `None` if it should not run now.
#[inline]
fn cost_of(wires: &[WireState], gate: usize, has_room: bool) -> Option<usize> {
    let (mut loads, mut frees) = (0, false);
    for operand in wires[gate].due?.operands.map(|operand| &wires[operand]) {
        if operand.due.is_some() {
            return None;
        }
        loads += usize::from(!operand.is_touched && !operand.near_readers().is_empty());
        frees |= operand.is_touched && operand.reads_left == 1;
    }
    (frees || has_room).then_some(2 * loads + usize::from(!frees))
}

/// Takes the kind of which most gates are ready, for as long as there is one.
fn in_groups(gates: &[PlannedGate], variables: usize) -> Vec<PlannedGate> {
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
                None => ready[kind_of(gates[gate].table, [(); 3]).0].push_back(gate),
            }
        }
        if ready[kind].is_empty() {
            kind = (0..KINDS.len()).max_by_key(|&kind| ready[kind].len()).unwrap_or(0);
        }
        let gate = gates[ready[kind].pop_front().expect("the earliest gate left is ready")];
        is_due[gate.variable] = false;
        to_sort.append(&mut waiting_for[gate.variable]);
        order.push(gate);
    }
    order
}
