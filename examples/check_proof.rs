//! Checks a solver's proof that a formula from `byzcount synth --dimacs` has no model.
//!
//!     cadical --no-binary formula.cnf proof.drat
//!     cargo run --example check_proof formula.cnf proof.drat
//!
//! The checker is the dratify crate, which shares no code with byzcount or with the solver.

use std::process::ExitCode;

use dratify::{Checker, Lit};

/// Each line of a formula or a proof: whether it deletes its clause, and the clause.
fn clauses(text: &str) -> Result<Vec<(bool, Vec<Lit>)>, String> {
    let clause = |line: &str| {
        let mut literals = Vec::new();
        for word in line.trim_start_matches('d').split_whitespace() {
            match word.parse::<i32>().map_err(|_| format!("{word:.20} is not a literal"))? {
                0 => return Ok((line.starts_with('d'), literals)),
                literal => literals.push(2 * (literal.unsigned_abs() - 1) + u32::from(literal < 0)),
            }
        }
        Err(format!("no 0 ends the line {line:.40}"))
    };
    let lines = text.lines().map(str::trim);
    lines.filter(|line| !line.is_empty() && !line.starts_with(['c', 'p'])).map(clause).collect()
}

/// Whether the proof refutes the formula, and if not, why not.
pub fn check(formula: &str, proof: &str) -> Result<(), String> {
    let formula: Vec<_> = clauses(formula)?.into_iter().map(|(_, clause)| clause).collect();
    let proof = clauses(proof)?;
    let literals = formula.iter().chain(proof.iter().map(|(_, clause)| clause)).flatten();
    let variables = literals.max().map_or(0, |literal| literal / 2 + 1);
    let result = Checker::new(variables, &formula, true, true).check(&proof);
    if result.ok { Ok(()) } else { Err(result.reason) }
}

fn main() -> ExitCode {
    let read =
        |path: &String| std::fs::read_to_string(path).map_err(|cause| format!("{path}: {cause}"));
    let verdict = match &std::env::args().skip(1).collect::<Vec<_>>()[..] {
        [formula, proof] => read(formula).and_then(|formula| check(&formula, &read(proof)?)),
        _ => Err("usage: check_proof FORMULA PROOF".into()),
    };
    match &verdict {
        Ok(()) => println!("verified: the formula has no model"),
        Err(cause) => eprintln!("not verified: {cause}"),
    }
    ExitCode::from(u8::from(verdict.is_err()))
}
