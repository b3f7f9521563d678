//! Formulas for outside solvers, and their answers.

use std::fmt::Write;

use super::arena::Arena;
use super::attempt::narrow;
use super::cnf::{Cnf, Lit};
use super::family::Family;
use super::search::check_formula_size;
use super::unknowns::Unknowns;
use super::{Method, Options, Problem, Shard, Solution, direct, plain};
use crate::{Error, Result};

/// Rises whenever the variables are numbered anew, since old answers then no longer fit.
const FORMAT: u32 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Encoding {
    /// The formula that `--method direct` solves, with symmetry breaking
    Compact,
    /// The formula of the paper, with no reduction
    Plain,
}

/// A formula, and the meaning of its variables. It depends on no seed.
pub struct Formula {
    problem: Problem,
    cnf: Cnf,
    meaning: Meaning,
}

enum Meaning {
    Compact(Box<(Family, Arena, Unknowns)>),
    Plain(plain::Transitions),
}

impl Formula {
    pub fn new(problem: &Problem, options: &Options, encoding: Encoding) -> Result<Self> {
        problem.check()?;
        if problem.faults > problem.nodes - 2 {
            return Err(Error::input("a formula needs at least two correct nodes").at("--faults"));
        }
        let (cnf, meaning) = match encoding {
            Encoding::Plain if options.symmetry.is_some() || options.shard != Shard::ALL => {
                return Err(Error::input("--encoding plain takes neither --symmetry nor --shard"));
            }
            Encoding::Plain => {
                check_formula_size(plain::clauses(problem))?;
                let (cnf, transitions) = plain::encode(problem);
                (cnf, Meaning::Plain(transitions))
            }
            Encoding::Compact => {
                Options { method: Method::Direct, ..options.clone() }.check(problem)?;
                let family = options.family(problem);
                let arena = Arena::new(&family, problem);
                let (mut cnf, unknowns) = direct::encode(&arena);
                if options.symmetry.is_none() {
                    narrow(problem, &arena, &unknowns, &[options.shard], &mut cnf);
                }
                (cnf, Meaning::Compact(Box::new((family, arena, unknowns))))
            }
        };
        Ok(Self { problem: *problem, cnf, meaning })
    }

    pub fn variables(&self) -> usize {
        self.cnf.variables()
    }

    pub fn clauses(&self) -> usize {
        self.cnf.len()
    }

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

    /// The verified table in a solver's output, or `None` if the solver reports no model.
    pub fn read_answer(&self, answer: &str) -> Result<Option<Solution>> {
        let Some(model) = parse_model(answer, self.variables())? else {
            return Ok(None);
        };
        let is_true = |literal: Lit| model[literal.unsigned_abs() as usize] == Some(literal > 0);
        if let Some(broken) =
            self.cnf.clauses().position(|clause| !clause.iter().copied().any(is_true))
        {
            return Err(misfit(format!("the model does not satisfy clause {}", broken + 1)));
        }
        let table = match &self.meaning {
            Meaning::Plain(transitions) => transitions.table(is_true)?,
            Meaning::Compact(parts) => {
                let (family, arena, unknowns) = &**parts;
                family.widen(&arena.table(&unknowns.values(is_true))?, &self.problem)?
            }
        };
        self.problem.accept(table, "an outside solver".into()).map(Some)
    }
}

fn misfit(cause: String) -> Error {
    Error::input(cause).with_help(
        "give --answer the same options that --dimacs had, and the solver's whole output",
    )
}

/// Reads the SAT competition's output format, or MiniSat's result file.
fn parse_model(answer: &str, variables: usize) -> Result<Option<Vec<Option<bool>>>> {
    let mut model = vec![None; variables + 1];
    let mut has_model = None;
    for (number, line) in
        (1..).zip(answer.split_terminator(['\n']).flat_map(|line| line.trim_end().split('\r')))
    {
        let at_line = |error: Error| error.at(format_args!("line {number}"));
        let mut words =
            line.split_whitespace().skip_while(|&word| word == "s" || word == "v").peekable();
        match words.peek().copied() {
            None | Some("c") => continue,
            Some("SAT" | "SATISFIABLE") => has_model = words.next().map(|_| true),
            Some("UNSAT" | "UNSATISFIABLE" | "INDET" | "UNKNOWN") => {
                has_model = words.next().map(|_| false)
            }
            Some(_) => {}
        }
        for word in words {
            let not_a_literal =
                |_| at_line(Error::input(format!("{word:.40} is neither a status nor a literal")));
            let literal: Lit = word.parse().map_err(not_a_literal)?;
            let beyond = || {
                at_line(misfit(format!("the formula has {variables} variables, and no {literal}")))
            };
            *model.get_mut(literal.unsigned_abs() as usize).ok_or_else(beyond)? = Some(literal > 0);
        }
    }
    match has_model {
        Some(true) => Ok(Some(model)),
        Some(false) => Ok(None),
        None => Err(Error::input("no line gives the solver's verdict, such as \"s SATISFIABLE\"")),
    }
}
