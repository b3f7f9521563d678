//! The rows of an edge list as links, whatever its layout.

use std::collections::HashSet;

use itertools::Itertools;

use super::cells::{CellRow, cell_rows};
use super::header::{Headings, doubtful_link, is_absent};
use super::line::{ListWord, SEPARATORS, is_comment, number, phrases, words};
use crate::network::arrow::{Way, is_arrow};
use crate::network::links::at_line;
use crate::{Error, Result};

/// The rows from which the layout of a file is judged.
pub const HEAD_ROWS: usize = 16;

/// The rows in which a doubtful heading is sought among the nodes. Every link of 64 nodes fits.
const SAMPLED_ROWS: usize = 5_000;

pub struct ListedLink {
    pub line: usize,
    pub ends: [String; 2],
    /// `None` for a bare pair.
    pub way: Option<Way>,
}

pub struct ListHeader {
    pub line: usize,
    pub headings: Headings,
    separator: Option<char>,
}

impl ListHeader {
    pub fn find(text: &str) -> Result<Option<Self>> {
        let under = |separator: Option<char>| {
            let sample = || cell_rows(text, separator).take(SAMPLED_ROWS);
            let (rows, parted) =
                (sample().collect_vec(), sample().map(CellRow::parted).collect_vec());
            let is_live = |row: &CellRow| !is_comment(&row.cells[0]) || row.cells[0] == "#";
            let comments = rows.iter().take_while(|row| !is_live(row)).count();
            // NumPy writes its headings as the last comment.
            let is_headings = |&at: &usize| {
                is_live(&rows[at])
                    || at + 1 == comments
                        && rows
                            .get(comments)
                            .is_some_and(|next| next.cells.len() == rows[at].cells.len())
            };
            (0..rows.len()).filter(is_headings).take(HEAD_ROWS).find_map(|at| {
                let is_a_node = |word: &str| {
                    let others = parted.iter().filter(|row| row.cells != parted[at].cells);
                    rows.len() == 1 || others.flat_map(|row| &row.cells).any(|cell| cell == word)
                };
                let line = rows[at].line;
                let headings = Headings::of(&rows[at].cells, is_a_node)?.map_err(at_line(line));
                Some(headings.map(|headings| Self { line, headings, separator }))
            })
        };
        let separators = SEPARATORS.into_iter().filter(|&separator| text.contains(separator));
        separators.map(Some).chain([None]).find_map(under).transpose()
    }

    /// The links under headings that have more columns than the two nodes.
    pub fn links(&self, text: &str) -> Result<Vec<ListedLink>> {
        let rows =
            cell_rows(text, self.separator).map(CellRow::parted).filter(|row| row.line > self.line);
        let rows = rows.filter(|row| !self.headings.are_repeated_in(&row.cells));
        let link = |row: CellRow| self.link(&row).map_err(at_line(row.line)).transpose();
        rows.filter_map(link).collect()
    }

    fn link(&self, row: &CellRow) -> Result<Option<ListedLink>> {
        if row.is_cut_short {
            return Err(Error::input("a \" in this row is never closed"));
        }
        let (ends, width) = (self.headings.ends, self.headings.width());
        // `#1` under a heading such as "cable" is a value, and so is a colour.
        let is_value =
            row.cells.len() == width && !ends.contains(&0) && row.cells[0].starts_with('#');
        if is_comment(&row.cells[0]) && !is_value {
            return Ok(None);
        }
        if is_comment(&row.cells[0]) {
            return Err(Error::input(format!("{:?} may start a comment or a link", row.cells[0]))
                .with_help("leave out the row, or its `#`"));
        }
        // R writes no heading over its row names, and some writers end each row with a separator.
        let filled = row.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        let has_row_name =
            self.separator.is_none() && filled == width + 1 && !ends.contains(&width);
        let mut cells = row.cells.clone();
        if let Some(last) =
            cells.iter().position(|cell| cell.contains(" #")).filter(|&at| at + 1 == width)
        {
            cells.truncate(last + 1);
            cells[last] = cells[last].split(" #").next().unwrap_or("").trim().to_owned();
        }
        // A missing or a further cell can only be a note if the nodes come first.
        let nodes_lead = ends.iter().all(|&column| column < 2) && !has_row_name;
        let fits = cells.len() >= width && filled.min(cells.len()) <= width;
        if !(fits || nodes_lead && cells.len() >= 2) {
            return Err(Error::input(format!("expected {width} fields, found {}", cells.len())));
        }
        let mut way = self.headings.way(&cells)?;
        // An arrow is read as it stands on the page, whichever column is `from`.
        let mut has_arrow = cells.iter().any(|cell| is_arrow(cell));
        for (column, arrow) in row.arrows.iter().enumerate().filter(|(_, arrow)| is_arrow(arrow)) {
            if way.is_some() || !ends.contains(&column) || !ends.contains(&column.wrapping_sub(1)) {
                return Err(Error::input(format!(
                    "it is not clear what {arrow:?} says of this link"
                )));
            }
            (way, has_arrow) = (Some(Way::of_arrow(arrow)?), true);
        }
        let ends = if has_arrow { [ends[0].min(ends[1]), ends[0].max(ends[1])] } else { ends };
        Ok(Some(ListedLink { line: row.line, ends: ends.map(|column| cells[column].clone()), way }))
    }
}

/// The links of lines that have two nodes each, and perhaps all a weight.
pub fn plain_links(text: &str, header: Option<&ListHeader>) -> Result<Vec<ListedLink>> {
    let lines = (1..).zip(text.lines()).skip(header.map_or(0, |header| header.line));
    let is_header = |words: &[ListWord]| {
        let cells = phrases(words).into_iter().map(|phrase| phrase.text).collect_vec();
        header.is_some_and(|header| header.headings.are_repeated_in(&cells))
    };
    let rows = lines.map(|(line, text)| (line, words(text)));
    let mut rows = rows.filter(|(_, words)| !words.is_empty() && !is_header(words)).collect_vec();

    // Without a header, only numbered nodes can be told from a title.
    let numbers_in =
        |words: &[ListWord]| words.iter().filter_map(|word| number(&word.text)).count();
    let head = rows.iter().take(HEAD_ROWS).map(|(_, words)| &words[..words.len().min(2)]);
    if header.is_none()
        && 2 * head.clone().filter(|ends| numbers_in(ends) == 2).count() > head.len()
    {
        let is_title = |words: &[ListWord]| {
            2 * numbers_in(words) < words.len() && (words.len() < 3 || numbers_in(&words[..1]) == 0)
        };
        rows.drain(..rows.iter().take_while(|(_, words)| is_title(words)).count());
    }
    // `0 1, 2 3` has no names with spaces.
    for (_, words) in rows.iter_mut().filter(|(_, words)| words.len() > 2) {
        let joined = phrases(words);
        let is_numbers = |phrase: &ListWord| {
            phrase.text.contains(' ') && phrase.text.split(' ').next().and_then(number).is_some()
        };
        if joined.len() > 1
            && !joined.iter().any(|phrase| is_numbers(phrase) || phrase.text.contains(['[', '=']))
        {
            *words = joined;
        }
    }

    let weighted = header.is_none() && has_weights(&rows);
    let mut links = Vec::new();
    for (line, words) in &rows {
        let (nodes, weight) = words.split_at(if weighted { 2 } else { words.len() });
        if let Some(weight) = weight.iter().find(|weight| is_absent(&weight.text)) {
            return Err(at_line(line)(doubtful_link("weight", &weight.text)));
        }
        let is_chain = nodes.len() > 2 && nodes[1..].iter().all(|node| !node.arrow.is_empty());
        if nodes.len() != 2 && !is_chain {
            let help = "write one link on each line, as in `0 1`; other columns need a header with \
                `from` and `to`, and a matrix the same names on its rows and its columns";
            let error = Error::input(format!("expected two nodes, found {} fields", nodes.len()));
            return Err(at_line(line)(error.with_help(help)));
        }
        for (first, second) in nodes.iter().tuple_windows() {
            let way = (!second.arrow.is_empty()).then(|| Way::of_arrow(&second.arrow));
            let way = way.transpose().map_err(at_line(line))?;
            links.push(ListedLink {
                line: *line,
                ends: [first.text.clone(), second.text.clone()],
                way,
            });
        }
    }
    Ok(links)
}

/// Whether every row ends in a number that can only be a weight. It could also be a third node,
/// where a row has a node and its neighbours, or the second, after a row number.
fn has_weights(rows: &[(usize, Vec<ListWord>)]) -> bool {
    let is_weighted = |words: &[ListWord]| matches!(words, [_, _, weight] if weight.arrow.is_empty() && weight.text.parse::<f64>().is_ok());
    if !rows.iter().all(|(_, words)| is_weighted(words)) {
        return false;
    }
    let column = |column: usize| rows.iter().map(move |(_, words)| words[column].text.as_str());
    let nodes: HashSet<_> = column(0).chain(column(1)).collect();
    let is_whole = |word: &str| word.parse::<u32>().is_ok();
    let differs_in_kind = column(1).all(|node| number(node).is_none())
        || column(1).all(is_whole) && !column(2).all(is_whole);
    let is_no_node = column(2).all_equal() || column(2).any(|weight| !nodes.contains(weight));
    differs_in_kind || is_no_node && !column(0).all_unique()
}
