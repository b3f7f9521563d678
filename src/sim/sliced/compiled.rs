//! A round's circuit, ready to run.

use super::noise::{DrawPlan, NoiseLayout};
use super::program::{FIRST_INPUT, GateProgram};
use super::round::{BlindAttack, RoundCircuit, RoundWires};
use super::runner::{GateRunner, GateTarget};
use crate::sim::scenario::Scenario;
use crate::vectors::Vectors;

pub struct CompiledRound {
    pub vectors: Vectors,
    pub wires: RoundWires,
    pub program: GateProgram,
    pub cycle: GateRunner,
    /// The lies and coins of a round.
    pub round_draws: DrawPlan,
    /// Random states for all nodes, in the slots after the program's.
    pub state_draws: DrawPlan,
    /// Of its graph: a measure of its size.
    pub variables: usize,
}

impl CompiledRound {
    /// For runs with these `faulty` nodes, a bit for each, or with any.
    pub fn new(
        scenario: &Scenario,
        attack: BlindAttack,
        faulty: Option<u64>,
        target: GateTarget,
    ) -> Self {
        let RoundCircuit { aig, wires, mut inputs, noise, loads } =
            RoundCircuit::new(scenario, attack, faulty);
        let cover = target.cover(&aig, &loads);
        let mut round_draws =
            DrawPlan { wanted: Vec::new(), first_slot: FIRST_INPUT + inputs.len() };
        for draw in noise.chunks(64) {
            let highest = draw.iter().rposition(|bit| cover.is_read(bit.variable()));
            let wanted = highest.map_or(0, |bit| bit + 1);
            round_draws.wanted.push(wanted);
            inputs.extend(&draw[..wanted]);
        }
        let (program, cycle) = target.cycle(&aig, &cover, &inputs, &loads);
        let draws = NoiseLayout::new(scenario.design.nodes(), scenario.design.state_bits()).draws;
        let state_draws = DrawPlan { wanted: vec![64; draws], first_slot: program.slots };
        let (vectors, variables) = (target.vectors, aig.variables());
        Self { vectors, wires, program, cycle, round_draws, state_draws, variables }
    }
}
