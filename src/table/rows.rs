//! Finds the rows in a text table, however an editor or a spreadsheet has saved them.

use std::borrow::Cow;

use itertools::Itertools;

use super::Table;
use crate::{Error, Result};

const EXAMPLE: &str = "a row is the observed states and then the next states, as in \"0011 0200\"";

#[derive(Clone, Copy)]
pub struct TableRow<'r> {
    pub line: usize,
    pub observed: &'r [u8],
    pub next: &'r [u8],
}

/// At least one row, all of one width.
pub struct TableRows {
    nodes: usize,
    lines: Vec<usize>,
    /// For each row, the observed states and then the next ones.
    states: Vec<u8>,
    last_heading: Option<usize>,
}

/// The two halves of a row as they were written. They may still differ in width.
struct WrittenRow<'t> {
    line: usize,
    halves: [Cow<'t, str>; 2],
}

impl TableRows {
    pub fn scan(content: &str) -> Result<Self> {
        let mut written: Vec<WrittenRow> = Vec::new();
        let mut last_heading = None;
        for (line, text) in (1..).zip(content.lines()) {
            let place = |error: Error| error.at(format!("line {line}"));
            match halves(text) {
                Ok(None) => {}
                Ok(Some(halves)) => {
                    Table::check_nodes(halves[0].len()).map_err(place)?;
                    written.push(WrittenRow { line, halves });
                }
                Err(_) if written.is_empty() => last_heading = Some(line),
                Err(cause) => return Err(place(cause).with_help(EXAMPLE)),
            }
        }
        let widths = written.iter().flat_map(|row| &row.halves).map(|half| half.len());
        // A spreadsheet takes 0011 for the number 11. It does so everywhere, which a slip does not.
        let zero_in_front = |half: &Cow<str>| half.len() > 1 && half.starts_with('0');
        let zeros_dropped = !written.iter().flat_map(|row| &row.halves).any(zero_in_front);
        let nodes = if zeros_dropped { widths.max() } else { commonest(widths) };
        let nodes = nodes.ok_or_else(|| Error::input("no row of a table").with_help(EXAMPLE))?;
        Table::check_shape(&vec![1; nodes], 2)?;

        let mut states = Vec::new();
        for WrittenRow { line, halves } in &written {
            for half in halves {
                if half.len() != nodes && !zeros_dropped {
                    return Err(Error::input(format!(
                        "line {line}: {} has {} digits, but the other rows are for {nodes} nodes",
                        quoted(half),
                        half.len()
                    )));
                }
                states.extend(std::iter::repeat_n(0, nodes - half.len()));
                states.extend(half.bytes().map(|digit| digit - b'0'));
            }
        }
        let lines = written.iter().map(|row| row.line).collect();
        Ok(Self { nodes, lines, states, last_heading })
    }

    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// The last line above the rows that was passed over as a title or a header.
    pub fn last_heading(&self) -> Option<usize> {
        self.last_heading
    }

    pub fn iter(&self) -> impl Iterator<Item = TableRow<'_>> {
        self.lines.iter().zip(self.states.chunks(2 * self.nodes)).map(|(&line, states)| {
            let (observed, next) = states.split_at(self.nodes);
            TableRow { line, observed, next }
        })
    }
}

/// The digits of a row, nothing for a line without content, or else why the line is no row.
fn halves(line: &str) -> Result<Option<[Cow<'_, str>; 2]>> {
    // A file may have a million rows, and nearly all files are plain.
    let is_number =
        |field: &str| !field.is_empty() && field.as_bytes().iter().all(u8::is_ascii_digit);
    if let Some((observed, next)) =
        line.split_once(' ').filter(|(a, b)| is_number(a) && is_number(b))
    {
        return Ok(Some([observed.into(), next.into()]));
    }
    let comment = ["#", "//", "%", "```"].iter().filter_map(|mark| line.find(mark)).min();
    let content = &line[..comment.unwrap_or(line.len())];
    let fields = content.split(separates).filter(|field| !field.is_empty()).collect_vec();
    if let Some(field) = fields.iter().find(|field| !is_number(field)) {
        return Err(Error::input(format!("{} is not made of digits", quoted(field))));
    }
    match fields[..] {
        [] => Ok(None),
        [observed, next] => Ok(Some([observed.into(), next.into()])),
        _ if fields.len().is_multiple_of(2) && fields.iter().all(|field| field.len() == 1) => {
            let (observed, next) = fields.split_at(fields.len() / 2);
            Ok(Some([observed.concat().into(), next.concat().into()]))
        }
        _ => Err(Error::input(format!("a row has 2 fields, but this one has {}", fields.len()))),
    }
}

/// Quotes and `=` are how spreadsheets protect leading zeros.
fn separates(mark: char) -> bool {
    const INVISIBLE: [char; 7] =
        ['\u{1a}', '\u{200b}', '\u{200e}', '\u{200f}', '\u{2060}', '\u{feff}', '\u{ad}'];
    !mark.is_ascii_digit()
        && (mark.is_whitespace() || ",;|\"'=“”‘’".contains(mark) || INVISIBLE.contains(&mark))
}

fn commonest(widths: impl Iterator<Item = usize>) -> Option<usize> {
    let mut counts = std::collections::BTreeMap::new();
    widths.for_each(|width| *counts.entry(width).or_insert(0usize) += 1);
    counts.into_iter().max_by_key(|&(_, count)| count).map(|(width, _)| width)
}

/// The start of a field, safe to print.
fn quoted(field: &str) -> String {
    let shown: String = field.chars().take(40).collect();
    format!("{shown:?}{}", if shown.len() < field.len() { "…" } else { "" })
}
