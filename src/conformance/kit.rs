//! The checks in their order, and their verdict.

use std::fmt;

use super::{attacks, equality, search};
use crate::Result;
use crate::design::Design;
use crate::evidence::{Finding, Status};
use crate::sim::Trace;

/// What the kit found. It displays as the findings, and then any run that breaks the bound.
#[derive(Debug)]
pub struct Conformance<'d> {
    findings: Vec<Finding>,
    counterexample: Option<Trace<'d>>,
}

/// Runs the kit, the same way every time. It stops at the first check that fails.
///
/// 1. In seeded runs under attack, the model and the rust-hdl modules agree on every flip-flop, and
///    Icarus Verilog agrees with the modules on every flip-flop and port.
/// 2. Nodes that start in step stay in step.
/// 3. None of the [adversaries](crate::sim::adversaries) breaks the bound.
/// 4. If the design is small enough, a SAT solver looks for any start and lies that do.
///
/// # Errors
///
/// If Icarus Verilog is missing or fails. A check that fails is no error: see [`Conformance::holds`].
pub fn check(design: &Design) -> Result<Conformance<'_>> {
    let mut verdict = Conformance { findings: Vec::new(), counterexample: None };
    verdict.findings.push(equality::check(design, &design.verilog())?);
    for check in [attacks::from_agreement, attacks::from_anywhere, search::for_a_break] {
        if verdict.holds() {
            let (finding, counterexample) = check(design)?;
            verdict.findings.push(finding);
            verdict.counterexample = counterexample;
        }
    }
    Ok(verdict)
}

impl<'d> Conformance<'d> {
    /// Whether no check failed. The [findings](Self::findings) say how much was checked.
    pub fn holds(&self) -> bool {
        self.findings.iter().all(|finding| finding.status != Status::Failed)
    }

    /// One for each check that was reached.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The run in which the nodes are out of step when they should not be, if one was found.
    pub fn counterexample(&self) -> Option<&Trace<'d>> {
        self.counterexample.as_ref()
    }
}

impl fmt::Display for Conformance<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Finding { status, text } in &self.findings {
            writeln!(
                out,
                "{status:<10} {}",
                textwrap::fill(text, 88).replace('\n', "\n           ")
            )?;
        }
        self.counterexample.iter().try_for_each(|trace| write!(out, "\n{trace}"))
    }
}
