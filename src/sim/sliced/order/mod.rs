//! The order in which gates run. Each follows its operands.

mod groups;
mod registers;

use super::functions::PlannedGate;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GateOrder {
    InGroups,
    /// With few registers there is no room to take a gate early, unless it frees one.
    ForRegisters {
        has_room: bool,
    },
}

impl GateOrder {
    /// `gates` have to follow their operands already, and each has to lead to one of `roots`.
    pub fn of(self, gates: &[PlannedGate], roots: &[usize], variables: usize) -> Vec<PlannedGate> {
        match self {
            Self::InGroups => groups::in_groups(gates, variables),
            Self::ForRegisters { has_room } => {
                registers::for_registers(gates, roots, variables, has_room)
            }
        }
    }
}
