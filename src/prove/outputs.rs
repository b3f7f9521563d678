//! Level 1 for the outputs beside the count. They have no state, so each is a claim about one node
//! in one round, and the bound then says from when on it means something.

use itertools::Itertools;

use super::argument::Inquiry;
use super::comparison::{Doubt, binary, doubt, finding};
use super::context::Prover;
use super::node::{NodeGates, count_of};
use super::solver::{Question, first_of};
use crate::design::Design;
use crate::evidence::{Level, Status};
use crate::logic::{Aig, Lit, constant_word};
use crate::{Error, Result};

/// One node, with gates for the claims about it.
struct Probe<'a> {
    design: &'a Design,
    node: usize,
    gates: &'a NodeGates,
    aig: Aig,
    count: Vec<Lit>,
}

/// Gives signals of which one is true if the node breaks a claim.
type Breaches<'a> = dyn Fn(&mut Probe) -> Result<Vec<Lit>> + Sync + 'a;

/// `proved` is the bound, if that was proved.
pub fn check(
    prover: &Prover,
    inquiry: Inquiry,
    proved: Option<u128>,
    level: &mut Level,
) -> Result<()> {
    let outputs = inquiry.design.outputs();
    let mut claim = |name: &str, claim: String, so: &str, broken: &Breaches| -> Result<()> {
        let (status, text) =
            finding(prover, &claim, prover.patiently(|| each_node(inquiry, name, broken))?);
        level.add(status, if status == Status::Proved { text + so } else { text });
        Ok(())
    };
    if !outputs.enables.is_empty() {
        let dividers = outputs.enables.iter().join(", ");
        let text = format!(
            "each bit of `enable` is high exactly while tick is, and the count is the last before a multiple of its divider ({dividers})"
        );
        claim("enable", text, "", &|probe| probe.wrong_enables())?;
    }
    if let Some(slots) = outputs.tdma_slots {
        let text =
            format!("`grant` is high exactly while the count is the node's number modulo {slots}");
        claim("grant", text, " So nodes that agree never have it together.", &|probe| {
            probe.wrong_grant(slots)
        })?;
    }
    if outputs.status {
        let text = format!(
            "a node suspects exactly the neighbours that send another count than its own, and \
             `in_step` is high exactly while it suspects at most {}",
            inquiry.design.faults()
        );
        let so = proved.map(|bound| format!(
            " So from round {bound} on, each correct node is in step, suspects no correct node, and \
             suspects any that sends it a wrong count. Before that round, both outputs may be wrong."
        ));
        claim("status", text, &so.unwrap_or_default(), &|probe| probe.wrong_status())?;
    }
    Ok(())
}

/// `None` if no signal of `broken` can be true at any node.
fn each_node(
    Inquiry { design, logic, solvers, deadline }: Inquiry,
    name: &str,
    broken: &Breaches,
) -> Result<Option<Doubt>> {
    first_of(&logic.iter().enumerate().collect_vec(), |&(node, gates)| {
        let count = gates.circuit.word("count", design.count_bits())?;
        let mut probe = Probe { design, node, gates, aig: gates.circuit.aig.clone(), count };
        let broken = broken(&mut probe)?;
        let in_range = !probe.aig.exceeds(&probe.count, (design.modulus() - 1) as u64);
        let (name, question) = (format!("{name}_{node}"), Question::Comparison);
        let ruling =
            solvers.decide_any(&name, question, &probe.aig, &[in_range], &broken, deadline)?;
        Ok(doubt(ruling, |values| {
            let [count, tick, rx] = [&probe.count[..], &[gates.inputs.tick], &gates.inputs.rx]
                .map(|word| binary(word, values));
            format!("Node {node} breaks this with count {count}, tick {tick} and rx {rx}.")
        }))
    })
}

impl Probe<'_> {
    fn wrong_enables(&mut self) -> Result<Vec<Lit>> {
        let dividers = &self.design.outputs().enables;
        let enables = self.gates.circuit.word("enable", dividers.len())?;
        let wrong = |(enable, &divider): (Lit, &u128)| {
            let is_last = self.count_is(divider - 1, divider);
            let due = self.aig.and(is_last, self.gates.inputs.tick);
            self.aig.xor(enable, due)
        };
        Ok(enables.into_iter().zip(dividers).map(wrong).collect())
    }

    fn wrong_grant(&mut self, slots: u128) -> Result<Vec<Lit>> {
        let due = self.count_is(self.node as u128, slots);
        Ok(vec![self.aig.xor(self.gates.circuit.net("grant")?, due)])
    }

    fn wrong_status(&mut self) -> Result<Vec<Lit>> {
        let (design, gates) = (self.design, self.gates);
        let (count, width) = (design.count_in_state(), design.wire_bits());
        if count.position(count.bits - 1) >= width {
            return Err(Error::refuted(
                "The nodes do not send their counts, so none can be suspected",
            ));
        }
        let suspects = gates.circuit.word("suspect", design.listens_to(self.node).len())?;
        let too_many = self.aig.at_least(design.faults() + 1, &suspects);
        let mut wrong = vec![
            // What a correct node sends is what it shows.
            self.aig.differ(&count_of(count, &gates.outputs), &self.count),
            self.aig.xor(gates.circuit.net("in_step")?, !too_many),
        ];
        for (&suspect, message) in suspects.iter().zip(gates.inputs.rx.chunks(width)) {
            let differs = self.aig.differ(&count_of(count, message), &self.count);
            wrong.push(self.aig.xor(suspect, differs));
        }
        Ok(wrong)
    }

    /// Whether the count is `wanted` modulo a divider of the modulus.
    fn count_is(&mut self, wanted: u128, divider: u128) -> Lit {
        match divider == self.design.modulus() {
            true => self.aig.equal(&self.count, &constant_word(wanted as u64)),
            false => self.aig.is_congruent(&self.count, wanted as u64, divider as u64),
        }
    }
}
