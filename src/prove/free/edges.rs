//! Each free node of the Verilog against the model's node, one clock edge from any content.

use itertools::Itertools;

use super::gates::FreeGates;
use super::model_node::{EdgeClaim, ModelNode};
use crate::evidence::{Level, Status};
use crate::link::free::FreeLink;
use crate::link::free::rule::SYNCHRONISER_DEPTH;
use crate::logic::Lit;
use crate::prove::context::{GateModules, Prover};
use crate::prove::node::NodeGates;
use crate::prove::solver::{Question, Ruling};
use crate::{Error, Result};

/// False if a claim is left open, which is then among the findings.
pub fn check(
    prover: &Prover,
    link: &FreeLink,
    modules: &GateModules,
    nodes: &[NodeGates],
    level: &mut Level,
) -> Result<bool> {
    let deadline = prover.deadline();
    for (index, node) in nodes.iter().enumerate() {
        let (gates, module) =
            (read(prover, link, modules, index, node)?, link.modules[index].name());
        let mut model = ModelNode::beside(&gates, &link.times);
        for EdgeClaim { text, broken } in model.beat_claims().into_iter().chain(model.word_claims())
        {
            match prover.solvers.decide(
                module,
                Question::Comparison,
                &model.aig,
                broken,
                deadline,
            )? {
                Ruling::Impossible => {}
                Ruling::Found(values) => {
                    let case = case(&gates, &values);
                    let cause = format!("It is not true of {module} that {text}: not with {case}");
                    return Err(Error::refuted(cause));
                }
                Ruling::Undecided => {
                    let why = prover.why_undecided();
                    let open =
                        format!("It is neither proved nor refuted of {module} that {text}: {why}.");
                    level.add(Status::Undecided, open);
                    return Ok(false);
                }
            }
        }
    }
    let equal = format!(
        "From every flip-flop content, each free node of the Verilog beats as the model's node does. \
         It sends and samples its {} bits at the edges of its timetable, and runs one round on \
         them for each beat. Each input passes {SYNCHRONISER_DEPTH} flip-flops before any gate \
         reads it, and tick comes straight from a flip-flop.",
        link.times.bits
    );
    level.add(Status::Proved, equal);
    Ok(true)
}

fn read<'a>(
    prover: &'a Prover,
    link: &'a FreeLink,
    modules: &'a GateModules,
    index: usize,
    node: &NodeGates,
) -> Result<FreeGates<'a>> {
    let (shell, design) = (&link.modules[index], prover.design);
    let unsent = &node.outputs[link.times.bits..design.wire_bits()];
    let gates = match modules.get(shell.name()) {
        None => Err(Error::refuted("there is no such module")),
        Some(_) if unsent.iter().any(|&bit| bit != Lit::FALSE) => {
            Err(Error::refuted("it leaves out a bit of tx that is not always 0"))
        }
        Some(circuit) => FreeGates::read(circuit, shell, design.node_module(index)),
    };
    gates.map_err(|error| error.at(shell.name()))
}

/// The beat's registers in a case that breaks a claim.
fn case(gates: &FreeGates, values: &[u64]) -> String {
    let holds = |register: &&str| {
        let bits = gates.now(register).iter();
        format!("{register} = {}", bits.rfold(0, |high, bit| high << 1 | bit.value(values) & 1))
    };
    ["timer", "waiting", "beat_heard", "memory"].iter().map(holds).join(", ")
}
