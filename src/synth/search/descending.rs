//! Where a descent starts, and its steps as turns of a search.

use super::candidate::{MOST_CLAUSES, sat_effort};
use super::settings::Search;
use crate::random::Random;
use crate::stop::Stop;
use crate::synth::descent::{Descent, MOST_VIEWS, Stone};
use crate::synth::problem::{Class, Problem, Solution};
use crate::table::Table;
use crate::{Error, Result};

/// A step goes through all views a few times, which takes about this much effort for each.
const EFFORT_PER_VIEW: f64 = 3.0;

/// Refuses a problem or a start that the descent cannot work on. Without a table it takes the ladder.
pub fn check_start(problem: &Problem, from: Option<&Table>) -> Result<()> {
    if problem.class == Class::Cyclic {
        return Err(Error::input("a descent finds tables of the general class only"));
    }
    let faults = problem.faults;
    let start = from.map_or_else(|| Stone::ladder_subclass(faults), Stone::subclass_of);
    let (blocks, states) = (start.symmetry.blocks().len(), start.states);
    let (cause, help) = if start.has_too_few_blocks(problem) {
        (
            format!("the table has {blocks} blocks, and f={faults} takes more"),
            "start from one for that f",
        )
    } else if states > problem.states {
        (
            format!("the table uses {states} states, and only {} are allowed", problem.states),
            "raise `.states()`",
        )
    } else if !start.has_few_boxes() || start.views() > MOST_VIEWS {
        (
            format!("{start} is past the limits of a descent"),
            "it takes up to five blocks with two states, or three with three",
        )
    } else {
        return Ok(());
    };
    let error = Error::input(cause).with_help(help);
    Err(if from.is_some() { error.at("`.from()`") } else { error })
}

/// Whether the automatic method gives turns to a descent.
pub fn is_promising(problem: &Problem, options: &Search) -> bool {
    let Problem { nodes, faults, .. } = *problem;
    // One fault is easy without it, and the ladder has not led to blocks of 2f nodes.
    let is_in_reach = faults > 1 && nodes > 2 * faults * (faults + 1) + faults;
    (options.from.is_some() || is_in_reach && options.symmetry.is_none())
        && check_start(problem, options.from.as_deref()).is_ok()
}

pub fn begin(problem: &Problem, options: &Search) -> Descent {
    let start =
        options.from.as_deref().map_or_else(|| Stone::ladder(problem.faults), Stone::of_table);
    Descent::new(start, problem)
}

/// Takes a step, unless it has arrived. Gives the solution, if there is one now, and the effort.
pub fn advance(
    descent: &mut Descent,
    problem: &Problem,
    random: &mut Random,
    stop: &Stop,
) -> Result<(Option<Solution>, f64)> {
    if let Some(stone) = descent.arrived() {
        let origin = format!("descent to {}", stone.subclass);
        let has_spare_nodes = stone.subclass.symmetry.nodes() < problem.nodes;
        let grown =
            (has_spare_nodes && stone.is_large()).then(|| stone.grown_to(problem.nodes, random));
        let Stone { subclass, slots, values } = grown.as_ref().unwrap_or(stone);
        return Ok((Some(subclass.solution(&slots.table(values)?, problem, origin)?), 0.0));
    }
    let cost = descent.step(MOST_CLAUSES as usize, random, stop);
    let (clauses, views) = (cost.clauses as f64, cost.views);
    Ok((None, EFFORT_PER_VIEW * views + clauses + sat_effort(clauses, cost.conflicts as f64)))
}
