//! What a schedule holds on to between turns.

use super::candidate::Candidate;
use crate::synth::encode::BoxFormula;

/// The box formulas that are kept at once.
const MOST_KEPT: usize = 4;

/// Work that goes on where its last turn ended.
pub enum Lasting<T> {
    Waiting(Option<Box<T>>),
    Busy,
    Over,
}

impl<T> Lasting<T> {
    pub fn is_waiting(&self) -> bool {
        matches!(self, Self::Waiting(_))
    }

    pub fn is_over(&self) -> bool {
        matches!(self, Self::Over)
    }

    pub fn take(&mut self) -> Option<Box<T>> {
        let Self::Waiting(work) = std::mem::replace(self, Self::Busy) else { return None };
        work
    }
}

/// Which candidate a formula is of, and for what deadline.
pub type FormulaKey = (usize, Option<usize>);

/// The box formulas of the likeliest candidates.
#[derive(Default)]
pub struct KeptFormulas(Vec<(FormulaKey, Box<BoxFormula>)>);

impl KeptFormulas {
    pub fn take(&mut self, wanted: FormulaKey) -> Option<Box<BoxFormula>> {
        let position = self.0.iter().position(|(key, _)| *key == wanted)?;
        Some(self.0.remove(position).1)
    }

    /// Adds a formula, if there is one, and drops those that no turn will ask for.
    pub fn update(
        &mut self,
        key: FormulaKey,
        formula: Option<Box<BoxFormula>>,
        candidates: &[Candidate],
    ) {
        self.0.extend(formula.map(|formula| (key, formula)));
        self.0.retain(|&((index, time), _)| {
            !candidates[index].is_empty && candidates[index].aim == time
        });
        let handicap = |((index, _), _): &(FormulaKey, _)| candidates[*index].handicap;
        self.0.sort_by(|a, b| handicap(a).total_cmp(&handicap(b)));
        self.0.truncate(MOST_KEPT);
    }
}
