//! Level 2: each node of the mapped netlist equals its Verilog.
//!
//! The Verilog's logic is laid on the netlist's own flip-flops and inputs. If the two then give the
//! same outputs and next state whatever those hold, every run of the netlist is a run of the Verilog.

use itertools::Itertools;

use super::context::Prover;
use super::node::NodeGates;
use super::solver::{Question, Ruling, first_of};
use crate::Result;
use crate::evidence::{Level, Status};
use crate::logic::Lit;

pub fn check(
    prover: &Prover,
    verilog: &[NodeGates],
    mapped: &[NodeGates],
    level: &mut Level,
) -> Result<()> {
    let (solver, deadline) = (&prover.solvers, prover.deadline());
    let pairs = verilog.iter().zip(mapped).enumerate().collect_vec();
    let obstacle = first_of(&pairs, |&(node, (verilog, mapped))| {
        let mut aig = mapped.circuit.aig.clone();
        let copy = verilog.apply(&mut aig, &mapped.inputs);
        let expected = [copy.of_all(&verilog.next), copy.of_all(&verilog.outputs)].concat();
        let differ = aig.differ(&expected, &[&mapped.next[..], &mapped.outputs].concat());
        let difference = |values: &[u64]| {
            let show = |word: &[Lit]| binary(word, values);
            format!(
                "NodeGates {node} differs from its Verilog. In state {} with tick {} and rx {}, \
                 it shows {} and moves to {}, where the Verilog shows {} and moves to {}.",
                show(&mapped.inputs.state),
                show(&[mapped.inputs.tick]),
                show(&mapped.inputs.rx),
                show(&mapped.outputs),
                show(&mapped.next),
                show(&copy.of_all(&verilog.outputs)),
                show(&copy.of_all(&verilog.next)),
            )
        };
        let name = format!("netlist_{node}");
        let outcome = solver.decide(&name, Question::Comparison, &aig, differ, deadline)?;
        Ok(finding(outcome, node, difference))
    })?;
    let equal = format!(
        "Each of the {} nodes equals its Verilog, in every state and on every input, spare codes included.",
        mapped.len()
    );
    let (status, text) = obstacle.unwrap_or((Status::Proved, equal));
    level.add(status, text);
    Ok(())
}

/// What the search for a difference between a node and its Verilog came to. `None` if they are equal.
pub fn finding(
    outcome: Ruling,
    node: usize,
    difference: impl FnOnce(&[u64]) -> String,
) -> Option<(Status, String)> {
    match outcome {
        Ruling::Impossible => None,
        Ruling::Found(values) => Some((Status::Failed, difference(&values))),
        Ruling::Undecided => {
            let text = format!("The time ran out at node {node}; --timeout allows more.");
            Some((Status::Undecided, text))
        }
    }
}

/// A word in the first of 64 runs, highest bit first.
pub fn binary(word: &[Lit], values: &[u64]) -> String {
    word.iter().rev().map(|lit| if lit.value(values) & 1 == 1 { '1' } else { '0' }).collect()
}
