//! Level 2: each node of the mapped netlist equals its Verilog.
//!
//! The Verilog's logic is laid on the netlist's own flip-flops and inputs. If the two then give the
//! same outputs and next state whatever those hold, every run of the netlist is a run of the Verilog.

use itertools::Itertools;
use serde_json::{Value, json};

use super::Prover;
use super::aig::Lit;
use super::node::{Node, module_name};
use super::solver::{Outcome, Shape, first_of};
use crate::design::Design;
use crate::flow::build::BuiltChip;
use crate::flow::evidence::{Level, Status};
use crate::{Error, Result};

pub fn check(prover: &Prover, verilog: &[Node], mapped: &[Node], level: &mut Level) -> Result<()> {
    let (solver, deadline) = (&prover.solver, prover.deadline());
    let pairs = verilog.iter().zip(mapped).enumerate().collect_vec();
    let obstacle = first_of(&pairs, |&(node, (verilog, mapped))| {
        let mut aig = mapped.circuit.aig.clone();
        let copy = verilog.apply(&mut aig, &mapped.inputs);
        let expected = [copy.of_all(&verilog.next), copy.of_all(&verilog.outputs)].concat();
        let differ = aig.differ(&expected, &[&mapped.next[..], &mapped.outputs].concat());
        Ok(
            match solver.decide(
                &format!("netlist_{node}"),
                Shape::Comparison,
                &aig,
                differ,
                deadline,
            )? {
                Outcome::Impossible => None,
                Outcome::Undecided => Some(out_of_time(node)),
                Outcome::Found(values) => {
                    let show = |word: &[Lit]| binary(word, &values);
                    let (inputs, state) = (&mapped.inputs, show(&mapped.inputs.state));
                    Some((
                        Status::Failed,
                        format!(
                            "Node {node} differs from its Verilog. In state {state} with tick {} and rx {}, \
                         it shows {} and moves to {}, where the Verilog shows {} and moves to {}.",
                            show(&[inputs.tick]),
                            show(&inputs.rx),
                            show(&mapped.outputs),
                            show(&mapped.next),
                            show(&copy.of_all(&verilog.outputs)),
                            show(&copy.of_all(&verilog.next)),
                        ),
                    ))
                }
            },
        )
    })?;
    let equal = format!(
        "Each of the {} nodes equals its Verilog, in every state and on every input, spare codes included.",
        mapped.len()
    );
    let (status, text) = obstacle.unwrap_or((Status::Proved, equal));
    level.add(status, text);
    Ok(())
}

/// The mapped netlist without the demo, and without the declarations of the vendor's cells, which
/// stand in the way of their models. Newer versions of yosys cannot even read those back.
pub fn nodes_only(design: &Design, chip: &BuiltChip) -> Result<String> {
    let unreadable = |cause: String| Error::tool(cause).at(chip.mapped.display());
    let content = std::fs::read(&chip.mapped).map_err(|cause| unreadable(cause.to_string()))?;
    let mapped: Value =
        serde_json::from_slice(&content).map_err(|cause| unreadable(cause.to_string()))?;
    let mut modules = json!({ &chip.top: { "cells": {} } });
    for name in chip.isolation.state.keys().map(|&node| module_name(design, node)) {
        modules[&chip.top]["cells"][&name] = json!({ "type": name, "connections": {} });
        modules[&name] = mapped["modules"][&name].clone();
        if let Some(cells) = modules[&name]["cells"].as_object_mut() {
            // These only note where a module was flattened.
            cells.retain(|_, cell| cell["type"] != "$scopeinfo");
        }
    }
    Ok(json!({ "modules": modules }).to_string())
}

pub fn out_of_time(node: usize) -> (Status, String) {
    (Status::Undecided, format!("The time ran out at node {node}; --timeout allows more."))
}

/// A word in the first of 64 runs, highest bit first.
pub fn binary(word: &[Lit], values: &[u64]) -> String {
    word.iter().rev().map(|lit| if lit.value(values) & 1 == 1 { '1' } else { '0' }).collect()
}
