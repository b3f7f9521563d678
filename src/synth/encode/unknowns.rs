//! The variables that stand for the table, which the direct encoding and CEGAR share.

use itertools::Itertools;

use super::cnf::{Cnf, FALSE, TRUE};
use crate::sat::Literal;
use crate::synth::space::OpenTable;

/// What is settled about a slot before the solver starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SlotStart {
    Free,
    /// It is free, and the solver tries this state first.
    Leaning(u8),
    Kept(u8),
}

pub struct Unknowns {
    /// For each slot and state, whether the slot holds it: the paper's a.
    pub holds: Vec<Vec<Literal>>,
    /// For each choice and state, whether some lie leads to it: the paper's h.
    pub allows: Vec<Vec<Literal>>,
}

impl Unknowns {
    /// Declares the variables. Their clauses make the table a function that counts on from agreement.
    pub fn new(open_table: &OpenTable, cnf: &mut Cnf) -> Self {
        if open_table.contradictory {
            cnf.any(&[]);
        }
        let holds = open_table
            .forced
            .iter()
            .map(|forced| forced.map_or(SlotStart::Free, SlotStart::Kept))
            .map(|start| slot(cnf, open_table.slots.states(), start))
            .collect_vec();
        let mut choice = |slots: &Vec<usize>| {
            let by_state = |state| slots.iter().map(|&slot| holds[slot][state]).collect_vec();
            let allows = (0..open_table.slots.states())
                .map(|state| disjunction(cnf, by_state(state)))
                .collect_vec();
            cnf.any(&allows);
            allows
        };
        let allows = open_table.choices.iter().map(&mut choice).collect();
        Self { holds, allows }
    }

    /// Each slot's state in a model.
    pub fn values(&self, is_true: impl Fn(Literal) -> bool) -> Vec<u8> {
        let state = |holds: &Vec<Literal>| holds.iter().position(|&literal| is_true(literal));
        self.holds.iter().map(|holds| state(holds).unwrap_or(0) as u8).collect()
    }
}

/// Whether a slot holds each state. The solver tries a new variable as false first.
pub fn slot(cnf: &mut Cnf, states: usize, start: SlotStart) -> Vec<Literal> {
    let mut holds = |state| match start {
        SlotStart::Kept(kept) if kept == state => TRUE,
        SlotStart::Kept(_) => FALSE,
        SlotStart::Leaning(first) if first == state => -cnf.fresh(),
        _ => cnf.fresh(),
    };
    if states == 2 {
        let one = holds(1);
        return vec![-one, one];
    }
    let holds = (0..states as u8).map(holds).collect_vec();
    cnf.exactly_one(&holds);
    holds
}

pub fn disjunction(cnf: &mut Cnf, mut options: Vec<Literal>) -> Literal {
    options.retain(|&option| option != FALSE);
    match options[..] {
        [] => FALSE,
        [only] => only,
        _ if options.contains(&TRUE) => TRUE,
        _ => {
            let either = cnf.fresh();
            options.iter().for_each(|&option| cnf.implies(&[option], &[either]));
            either
        }
    }
}
