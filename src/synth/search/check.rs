//! Refusing settings that do not fit together, or are past a limit, before any work is done.

use super::descending;
use super::settings::{Method, Search};
use crate::synth::local::anneal;
use crate::synth::problem::{Class, Problem};
use crate::synth::space::{Subclass, Symmetry};
use crate::table::Table;
use crate::{Error, Result, limits};

impl Search {
    pub(crate) fn check(&self) -> Result<()> {
        let problem = &self.problem;
        self.check_settings()?;
        if let Some(symmetry) = &self.symmetry {
            check_symmetry(symmetry, problem).map_err(|error| error.at("`.symmetry()`"))?;
        }
        if self.method == Method::Descent || self.from.is_some() {
            return descending::check_start(problem, self.from.as_deref());
        }
        let subclass = self.subclass(problem);
        if self.method != Method::Auto || problem.class == Class::Cyclic {
            Table::check_shape(&subclass.widened_blocks(problem), problem.states)?;
        }
        match self.method {
            Method::Auto | Method::Descent => Ok(()),
            Method::Direct => check_formula_size(subclass.clauses(problem)),
            Method::Cegar => check_cegar_size(&subclass, problem),
            Method::Local if anneal::suits(&subclass, problem) => Ok(()),
            Method::Local => {
                Err(Error::input(format!("{subclass} is past the limits of local search"))
                    .with_help("choose a larger `.symmetry()`, or `.method(Method::Auto)`"))
            }
        }
    }

    /// The checks that need no subclass.
    pub(super) fn check_settings(&self) -> Result<()> {
        let has_bands = self.bands.is_some();
        let refusals = [
            (
                !(1..=limits::JOBS).contains(&self.jobs),
                format!("`.jobs()`: must be 1 to {}", limits::JOBS),
            ),
            (
                self.bands.is_some_and(|bands| !(2..=limits::NODES).contains(&bands)),
                format!("`.bands()`: must be 2 to {}", limits::NODES),
            ),
            (has_bands && self.problem.states != 2, "`.bands()`: bands need `.states(2)`".into()),
            (has_bands && self.symmetry.is_none(), "`.bands()` needs a `.symmetry()`".into()),
            (
                self.from.is_some() && ![Method::Auto, Method::Descent].contains(&self.method),
                "`.from()` needs `.method(Method::Auto)` or `.method(Method::Descent)`".into(),
            ),
            (
                self.symmetry.is_some() && (self.from.is_some() || self.method == Method::Descent),
                "`.symmetry()`: a descent takes its blocks from the table that it starts from"
                    .into(),
            ),
            (self.small == Some(0), "`.small()`: must be at least 1".into()),
            (
                self.small.is_some() && self.minimise,
                "`.small()` conflicts with `.minimise()`".into(),
            ),
            (
                self.refinement.is_some() && self.method != Method::Cegar,
                "`.refinement()` needs `.method(Method::Cegar)`".into(),
            ),
        ];
        let refusal = refusals.into_iter().find(|(applies, _)| *applies);
        refusal.map_or(Ok(()), |(_, cause)| Err(Error::input(cause)))
    }
}

fn check_symmetry(symmetry: &Symmetry, problem: &Problem) -> Result<()> {
    let (nodes, fewest) = (symmetry.nodes(), (3 * problem.faults + 1).max(2));
    if !(fewest..=problem.nodes).contains(&nodes) {
        let most = problem.nodes;
        return Err(Error::input(format!(
            "{symmetry} has {nodes} nodes, but needs {fewest} to {most}"
        )));
    }
    if problem.class == Class::Cyclic && (symmetry.rings.len() > 1 || nodes < problem.nodes) {
        let all = problem.nodes;
        return Err(Error::input(format!(
            "a cyclic table needs one ring of all nodes, such as 1x{all}"
        )));
    }
    Ok(())
}

/// Refuses a formula by its estimated size.
pub fn check_formula_size(clauses: f64) -> Result<()> {
    let limit = limits::FORMULA_CLAUSES;
    if clauses <= limit as f64 {
        return Ok(());
    }
    let cause =
        format!("the formula would have about {clauses:.1e} clauses, past the limit of {limit}");
    Err(Error::input(cause).with_help(
        "ask for a smaller `.time()`, or let `.method(Method::Auto)` search under symmetry",
    ))
}

fn check_cegar_size(subclass: &Subclass, problem: &Problem) -> Result<()> {
    let (pairs, limit) = (subclass.pairs(problem.faults), limits::FORMULA_CLAUSES);
    if subclass.symmetry.blocks().iter().any(|&size| size > 1) {
        return Err(Error::input(
            "`.method(Method::Cegar)` takes rings of single nodes only, such as 1x3,1",
        ));
    }
    if pairs.max(subclass.clauses(&Problem { time: Some(0), ..*problem })) > limit as f64 {
        let cause = format!(
            "the projection graphs would have about {pairs:.1e} edges to rule on, past the limit of {limit}"
        );
        return Err(
            Error::input(cause).with_help("let `.method(Method::Auto)` search under symmetry")
        );
    }
    Ok(())
}
