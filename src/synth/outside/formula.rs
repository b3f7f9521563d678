//! A formula in the DIMACS format, and the way back from its model to a table.

use std::fmt::Write;

use super::solver_output::{SolverOutput, misfit};
use crate::sat::Literal;
use crate::synth::encode::{Cnf, Unknowns, direct, narrow, plain};
use crate::synth::problem::{Problem, Solution};
use crate::synth::search::{Method, Search, SearchEnd, SearchOutcome, check_formula_size};
use crate::synth::space::{OpenTable, Shard, Subclass};
use crate::{Error, Result};

/// Rises whenever the variables are numbered anew, since old answers then no longer fit.
const FORMAT: u32 = 1;

/// The ways to write a problem as a formula.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// The formula that [`Method::Direct`] solves, with symmetry breaking.
    #[default]
    Compact,
    /// The formula of Dolev et al., with no reduction.
    Plain,
}

/// A formula for an outside SAT solver, whose models are the tables that a search looks for.
///
/// It depends on no seed, so the one that reads an answer may be made anew, in another process.
pub struct Formula {
    problem: Problem,
    cnf: Cnf,
    meaning: Meaning,
}

enum Meaning {
    Compact(Box<(Subclass, OpenTable, Unknowns)>),
    Plain(plain::Transitions),
}

impl Formula {
    /// The formula for a search's problem, under its symmetry and in its shard.
    pub fn new(search: &Search, encoding: Encoding) -> Result<Self> {
        let problem = &search.problem;
        problem.check_limits()?;
        if problem.faults > problem.nodes - 2 {
            return Err(
                Error::input("a formula needs at least two correct nodes").at("`.faults()`")
            );
        }
        let (cnf, meaning) = match encoding {
            Encoding::Plain if search.symmetry.is_some() || search.shard != Shard::ALL => {
                return Err(Error::input(
                    "the plain encoding takes neither `.symmetry()` nor `.shard()`",
                ));
            }
            Encoding::Plain => {
                check_formula_size(plain::clauses(problem))?;
                let (cnf, transitions) = plain::encode(problem);
                (cnf, Meaning::Plain(transitions))
            }
            Encoding::Compact => {
                Search { method: Method::Direct, refinement: None, ..search.clone() }.check()?;
                let subclass = search.subclass(problem);
                let open_table = OpenTable::new(&subclass, problem);
                let (mut cnf, unknowns) = direct::encode(&open_table);
                if search.symmetry.is_none() {
                    narrow(problem, &open_table, &unknowns, &[search.shard], &mut cnf);
                }
                (cnf, Meaning::Compact(Box::new((subclass, open_table, unknowns))))
            }
        };
        Ok(Self { problem: *problem, cnf, meaning })
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.cnf.variables()
    }

    /// The number of clauses.
    pub fn clauses(&self) -> usize {
        self.cnf.len()
    }

    /// The text that SAT solvers read.
    pub fn to_dimacs(&self) -> String {
        let encoding = match &self.meaning {
            Meaning::Compact(parts) => format!("compact encoding, {}", parts.0),
            Meaning::Plain(_) => "plain encoding".into(),
        };
        let mut text =
            format!("c byzcount formula, format {FORMAT}\nc {}\nc {encoding}\n", self.problem);
        let _ = writeln!(text, "p cnf {} {}", self.variables(), self.clauses());
        for clause in self.cnf.clauses() {
            for literal in clause {
                let _ = write!(text, "{literal} ");
            }
            text.push_str("0\n");
        }
        text
    }

    /// Reads what a solver printed, or its result file. A model is checked against the formula, and
    /// its table verified. A solver's no is [`SearchEnd::Unchecked`], since it comes without a proof.
    pub fn read_answer(&self, answer: &str) -> Result<SearchOutcome> {
        let (best, end) = match SolverOutput::parse(answer, self.variables())? {
            SolverOutput::Model(model) => (Some(self.solution(&model)?), SearchEnd::Solved),
            SolverOutput::NoModel => (None, SearchEnd::Unchecked),
            SolverOutput::GaveUp => (None, SearchEnd::GaveUp),
        };
        Ok(SearchOutcome { best, end, symmetries: None })
    }

    fn solution(&self, model: &[Option<bool>]) -> Result<Solution> {
        let is_true =
            |literal: Literal| model[literal.unsigned_abs() as usize] == Some(literal > 0);
        if let Some(broken) =
            self.cnf.clauses().position(|clause| !clause.iter().copied().any(is_true))
        {
            return Err(misfit(format!("the model does not satisfy clause {}", broken + 1)));
        }
        let table = match &self.meaning {
            Meaning::Plain(transitions) => transitions.table(is_true)?,
            Meaning::Compact(parts) => {
                let (subclass, open_table, unknowns) = &**parts;
                subclass
                    .widen(&open_table.slots.table(&unknowns.values(is_true))?, &self.problem)?
            }
        };
        // Each model of our formula is a correct table, whoever found it.
        self.problem.accept_own(table, "an outside solver".into())
    }
}
