//! How much work a verification is, known before any of it is done.

use crate::table::{Space, Table};
use crate::{Error, Result, limits};

/// Refuses a number of faults that leaves no correct node, or that would take too long to verify.
/// Call it before [`verify`](super::verify) wherever a user chose the table or the number.
pub fn check_work(table: &Table, faults: usize) -> Result<()> {
    let nodes = table.nodes();
    if faults >= nodes {
        return Err(Error::input(format!(
            "{faults} faulty nodes leave none of the table's {nodes} nodes correct"
        ))
        .with_help(format!("{nodes} nodes can tolerate at most {}", (nodes - 1) / 3)));
    }
    let steps = steps(table, faults);
    if steps > limits::VERIFIER_STEPS {
        let error = Error::input(format!(
            "verifying {nodes} nodes with {faults} faulty takes about {:.1e} steps, past the limit of {:.1e}",
            steps as f64,
            limits::VERIFIER_STEPS as f64
        ));
        let within = |&fewer: &usize| self::steps(table, fewer) <= limits::VERIFIER_STEPS;
        return Err(match (0..faults).rev().find(within) {
            Some(fewer) => error.with_help(format!("up to {fewer} faulty nodes are within it")),
            None => error,
        });
    }
    Ok(())
}

/// Each fault set, configuration and lie costs a look-up for each block and each state that its
/// nodes can have. Where that state matters, it also costs a pass over the block's tallies for each member.
fn steps(table: &Table, faults: usize) -> u128 {
    let tallies = |size: usize| Space::size_of(&[size], table.states());
    // Pairs of a configuration and a lie in the blocks so far, by the number of faulty nodes.
    let mut pairs = vec![0u128; faults + 1];
    pairs[0] = 1;
    for &size in table.blocks() {
        for total in (0..=faults).rev() {
            let with = |here: usize| {
                pairs[total - here].saturating_mul(tallies(size - here) * tallies(here))
            };
            pairs[total] = (0..=total.min(size)).map(with).fold(0, u128::saturating_add);
        }
    }
    let cost = |(block, &size): (usize, &usize)| match size {
        1 => 1,
        _ if table.moves_alike(block) => table.states() as u128,
        _ => size as u128 * tallies(size),
    };
    let each: u128 = table.blocks().iter().enumerate().map(cost).sum();
    pairs.into_iter().fold(0, u128::saturating_add).saturating_mul(each)
}
