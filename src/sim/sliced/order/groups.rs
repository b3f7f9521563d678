//! An order for a loop: gates of one kind together, so that no jump leads from one to the next.

use std::collections::VecDeque;

use crate::sim::sliced::functions::{KINDS, PlannedGate, kind_of};

/// Groups are formed among so many neighbouring gates. More make the groups longer, but keep more
/// slots in use than the processor's first cache holds.
const WINDOW: usize = 384;

/// Takes the kind of which most gates are ready, for as long as there is one.
pub fn in_groups(gates: &[PlannedGate], variables: usize) -> Vec<PlannedGate> {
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
