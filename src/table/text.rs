//! The text format of Dolev et al.: a row for each observed configuration, with every node's next
//! state. It states neither n nor s, so both are read off the rows.

use itertools::Itertools;

use super::rows::{TableRow, TableRows};
use super::{Space, Table};
use crate::{Error, Result, limits};

/// Refuses a table whose text could not be read back.
pub fn check_size(nodes: usize, states: usize) -> Result<()> {
    let rows = (states as u128).saturating_pow(nodes.try_into().unwrap_or(u32::MAX));
    if rows.saturating_mul(2 * nodes as u128 + 2) > limits::FILE_BYTES.into() {
        return Err(Error::input(format!(
            "as text, a table for {nodes} nodes with {states} states is past the limit of {} MiB",
            limits::FILE_BYTES >> 20
        ))
        .with_help("write a .json file, which stays small for symmetric tables"));
    }
    Ok(())
}

pub fn render(table: &Table) -> String {
    let mut text = String::new();
    let blocks = (0..table.nodes()).map(|node| table.views().block_of(node)).collect_vec();
    for observed in configurations(table.nodes(), table.states()) {
        let view = table.views().index_of(&observed);
        let next = blocks.iter().zip(&observed).map(|(&block, &own)| table.entry(block, view, own));
        text.extend([digits(&observed), " ".into(), digits(&next.collect_vec()), "\n".into()]);
    }
    text
}

pub fn parse(content: &str) -> Result<Table> {
    let rows = TableRows::scan(content)?;
    let (nodes, states) = (rows.nodes(), count_states(&rows));
    let blocks = vec![1; nodes];
    Table::check_shape(&blocks, states)?;

    let mut by_view: Vec<Option<TableRow>> = vec![None; states.pow(nodes as u32)];
    for row in rows.iter() {
        let fail = |cause: String| Err(Error::input(cause).at(format!("line {}", row.line)));
        for (part, field) in [("observed", row.observed), ("next", row.next)] {
            if let Some(node) = field.iter().position(|&state| usize::from(state) >= states) {
                return fail(format!(
                    "the {part} state {} of node {node} is out of range: the states are 0 to {}",
                    field[node],
                    states - 1
                ));
            }
        }
        let view = row.observed.iter().fold(0, |view, &state| view * states + usize::from(state));
        let first = by_view[view].get_or_insert(row);
        if first.next != row.next {
            return fail(format!(
                "{} leads to {}, which clashes with line {}, where it leads to {}",
                digits(row.observed),
                digits(row.next),
                first.line,
                digits(first.next)
            ));
        }
    }
    let complete: Option<Vec<TableRow>> = by_view.iter().copied().collect();
    let complete = complete.ok_or_else(|| missing_row(&rows, &by_view, states))?;
    let column = |node: usize| complete.iter().map(|row| row.next[node]).collect();
    Ok(Table { views: Space::new(&blocks, states), next: (0..nodes).map(column).collect() })
}

/// The number of states that the observed configurations use. A few rows with a higher digit are
/// likelier to be slips than the only rows of a much larger table.
fn count_states(rows: &TableRows) -> usize {
    let mut by_highest = [0; limits::STATES];
    for row in rows.iter() {
        by_highest[usize::from(row.observed.iter().copied().max().unwrap_or(0))] += 1;
    }
    let total: usize = by_highest.iter().sum();
    let used = by_highest.iter().rposition(|&rows| rows > 0).unwrap_or(0).max(1) + 1;
    if used.saturating_pow(rows.nodes() as u32) <= total {
        return used;
    }
    let few_beyond = |&states: &usize| by_highest[states..].iter().sum::<usize>() * 8 <= total;
    (2..used).find(few_beyond).unwrap_or(used)
}

fn missing_row(rows: &TableRows, by_view: &[Option<TableRow>], states: usize) -> Error {
    let missing = by_view.iter().filter(|row| row.is_none()).count();
    let view = by_view.iter().position(Option::is_none).unwrap_or(0);
    let observed = configurations(rows.nodes(), states).nth(view).unwrap_or_default();
    let place = match view.checked_sub(1).and_then(|before| by_view[before]) {
        Some(before) => format!("after line {}", before.line),
        None => format!("before line {}", rows.iter().next().map_or(1, |row| row.line)),
    };
    let error = Error::input(format!(
        "the row for {} is missing {place} ({} nodes with {states} states need {} rows, and {missing} {} missing)",
        digits(&observed),
        rows.nodes(),
        by_view.len(),
        if missing == 1 { "is" } else { "are" }
    ));
    match rows.last_heading() {
        Some(line) => error.with_help(format!("line {line} was read as a heading, not as a row")),
        None => error,
    }
}

/// Every vector of states, in the order of the rows.
fn configurations(nodes: usize, states: usize) -> impl Iterator<Item = Vec<u8>> {
    std::iter::repeat_n(0..states as u8, nodes).multi_cartesian_product()
}

fn digits(states: &[u8]) -> String {
    states.iter().map(|state| char::from(b'0' + state)).collect()
}
