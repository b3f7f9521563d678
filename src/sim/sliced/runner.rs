//! Gates in the fastest form that some vectors have for them.

use std::fmt;

use super::assembler::{InstructionSet, MachineCode};
use super::compiler::compile;
use super::cover::GateCover;
use super::kernels::RunGates;
use super::list::GateList;
use super::order::GateOrder;
use super::program::{FIRST_INPUT, GateProgram};
use crate::logic::{Aig, Lit};
use crate::vectors::Vectors;

/// What gates are to become: machine code if there are instructions, and else a list for a loop.
#[derive(Clone, Copy)]
pub struct GateTarget {
    pub vectors: Vectors,
    pub instructions: Option<InstructionSet>,
}

pub enum GateRunner {
    Compiled(MachineCode),
    Listed(GateList, Vectors),
}

impl GateTarget {
    pub fn fastest(vectors: Vectors) -> Self {
        Self { vectors, instructions: InstructionSet::of(vectors) }
    }

    /// Gates for the next values in `loads`, with as many inputs each as one step takes.
    pub fn cover(&self, aig: &Aig, loads: &[(Lit, Lit)]) -> GateCover {
        let roots: Vec<_> = loads.iter().map(|&(_, next)| next).collect();
        GateCover::new(aig, &roots, self.instructions.map_or(3, InstructionSet::gate_inputs))
    }

    /// See [`GateProgram::new`]. Afterwards only the slots of `inputs` mean anything.
    pub fn cycle(
        &self,
        aig: &Aig,
        cover: &GateCover,
        inputs: &[Lit],
        loads: &[(Lit, Lit)],
    ) -> (GateProgram, GateRunner) {
        let width = self.vectors.words();
        let for_code =
            |set: InstructionSet| GateOrder::ForRegisters { has_room: set.registers() > 16 };
        let order = self.instructions.map_or(GateOrder::InGroups, for_code);
        let (program, list) = GateProgram::new(aig, cover, inputs, loads, width, order);
        let kept_words = (FIRST_INPUT + inputs.len()) * width;
        let code = self.instructions.and_then(|set| compile(&list, kept_words, set));
        (program, code.map_or(GateRunner::Listed(list, self.vectors), GateRunner::Compiled))
    }
}

impl GateRunner {
    pub fn run(&self, memory: &mut [u64]) {
        match self {
            Self::Compiled(code) => code.run(memory),
            Self::Listed(list, vectors) => vectors.run(RunGates(list, memory)),
        }
    }
}

impl fmt::Display for GateTarget {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let form = if self.instructions.is_some() { "as machine code" } else { "in a loop" };
        write!(out, "{}, {form}", self.vectors)
    }
}
