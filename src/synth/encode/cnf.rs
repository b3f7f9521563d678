//! Formulas in conjunctive normal form.

use crate::sat::Literal;

/// Variable 1 holds in every formula, so that constants can be written as literals.
pub const TRUE: Literal = 1;
pub const FALSE: Literal = -TRUE;

pub struct Cnf {
    variables: Literal,
    clauses: usize,
    /// Each clause ends with a 0.
    literals: Vec<Literal>,
}

impl Cnf {
    pub fn new() -> Self {
        Self { variables: 1, clauses: 1, literals: vec![TRUE, 0] }
    }

    pub fn fresh(&mut self) -> Literal {
        self.variables += 1;
        self.variables
    }

    pub fn fresh_vec(&mut self, count: usize) -> Vec<Literal> {
        (0..count).map(|_| self.fresh()).collect()
    }

    /// Adds a clause: one of these holds.
    pub fn any(&mut self, options: &[Literal]) {
        self.implies(&[], options);
    }

    /// Adds a clause: if all premises hold, so does one of the options.
    pub fn implies(&mut self, premises: &[Literal], options: &[Literal]) {
        let start = self.literals.len();
        for (literals, sign) in [(premises, -1), (options, 1)] {
            for &literal in literals {
                match sign * literal {
                    TRUE => return self.literals.truncate(start),
                    FALSE => {}
                    literal => self.literals.push(literal),
                }
            }
        }
        // Not every tool reads an empty clause.
        if self.literals.len() == start {
            self.literals.push(FALSE);
        }
        self.literals.push(0);
        self.clauses += 1;
    }

    pub fn exactly_one(&mut self, options: &[Literal]) {
        self.any(options);
        for (position, &first) in options.iter().enumerate() {
            options[..position].iter().for_each(|&second| self.any(&[-first, -second]));
        }
    }

    /// Drops the clauses, once a solver has them. The variables stay.
    pub fn clear(&mut self) {
        self.literals.clear();
        self.clauses = 0;
    }

    pub fn variables(&self) -> usize {
        self.variables as usize
    }

    pub fn len(&self) -> usize {
        self.clauses
    }

    pub fn clauses(&self) -> impl Iterator<Item = &[Literal]> {
        self.literals.split(|&literal| literal == 0).take(self.clauses)
    }
}
