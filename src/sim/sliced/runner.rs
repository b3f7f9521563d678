//! A list of gates in the fastest form that some vectors have for it.

use super::assembler::MachineCode;
use super::compiler::compile;
use super::kernels::RunGates;
use super::program::{GateList, GateOrder};
use crate::vectors::Vectors;

pub enum GateRunner {
    Compiled(MachineCode),
    Listed(GateList, Vectors),
}

impl GateRunner {
    pub fn best_order(vectors: Vectors) -> GateOrder {
        if vectors.is_avx512() { GateOrder::DepthFirst } else { GateOrder::InGroups }
    }

    /// Of all that the gates compute, only the slots that start at the `kept` words are of use afterwards.
    pub fn new(list: GateList, kept: impl Iterator<Item = usize>, vectors: Vectors) -> Self {
        let code = vectors.is_avx512().then(|| compile(&list, kept)).flatten();
        code.map_or(Self::Listed(list, vectors), Self::Compiled)
    }

    pub fn run(&self, memory: &mut [u64]) {
        match self {
            Self::Compiled(code) => code.run(memory),
            Self::Listed(list, vectors) => vectors.run(RunGates(list, memory)),
        }
    }
}
