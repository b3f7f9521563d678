//! Edge lists: two nodes on each line.

use itertools::Itertools;

use super::Links;
use crate::{Error, Result};

const HEADINGS: [&str; 10] =
    ["from", "to", "source", "target", "src", "dst", "node1", "node2", "sender", "receiver"];

/// A row that starts with one of these is no comment, and dropping it would lose a link.
const SPREADSHEET_ERRORS: [&str; 7] =
    ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"];

/// The rows from which the layout of a file is judged.
const HEAD_ROWS: usize = 16;

/// A line's nodes, and whether their link works both ways.
fn fields(line: &str) -> (Vec<&str>, bool) {
    let is_broken_cell = SPREADSHEET_ERRORS.iter().any(|error| line.starts_with(error));
    // NetworkX writes each link's attributes in braces.
    let ends: &[char] = if is_broken_cell { &['%', '{'] } else { &['#', '%', '{'] };
    let line = line.split(ends).next().unwrap_or("");
    let line = line.split("//").next().unwrap_or("");
    let both_ways = !line.contains("->") || line.contains("<->");
    let is_gap =
        |letter: char| letter.is_whitespace() || ",;|\"'()<>\u{200b}\u{feff}".contains(letter);
    let words =
        line.split("->").flat_map(|part| part.split("--")).flat_map(|part| part.split(is_gap));
    let words: Vec<_> = words.filter(|word| !["", "-"].contains(word)).collect();
    match words[..] {
        [pair] => (pair.split_once('-').map_or(words, |(from, to)| vec![from, to]), both_ways),
        _ => (words, both_ways),
    }
}

/// A node number, also as a spreadsheet writes it: `7.0` or `7E+00`.
fn number(word: &str) -> Option<u32> {
    let value: f64 = word.parse().ok()?;
    (f64::from(value as u32) == value).then_some(value as u32)
}

/// The number of columns under a header row, and which two of them have the nodes.
fn header(words: &[&str]) -> Option<(usize, [usize; 2])> {
    let is_heading = |word: &&str| HEADINGS.contains(&word.to_lowercase().as_str());
    Some((words.len(), words.iter().positions(is_heading).collect_array()?))
}

pub(super) fn parse(text: &str) -> Result<Links> {
    let lines = (1..).zip(text.lines()).filter(|(_, line)| !line.starts_with("```"));
    let rows =
        lines.map(|(line, text)| (line, fields(text))).filter(|(_, (words, _))| !words.is_empty());
    let head = rows.clone().take(HEAD_ROWS).map(|(_, (words, _))| words).collect_vec();
    let numbers_in = |words: &[&str]| words.iter().filter_map(|word| number(word)).count();

    // Without a header, only numbered nodes can be told from a title.
    let found = head.iter().enumerate().find_map(|(row, words)| Some((row + 1, header(words)?)));
    let (first, (width, columns)) = found.unwrap_or((0, (2, [0, 1])));
    let is_numbered = |words: &&Vec<&str>| {
        columns.iter().all(|&at| words.get(at).is_some_and(|word| number(word).is_some()))
    };
    let numbered = 2 * head[first..].iter().filter(is_numbered).count() > head.len() - first;
    let is_title =
        |words: &[&str]| numbered && found.is_none() && 2 * numbers_in(words) < words.len();

    let mut links = Links::new();
    for (line, (words, both_ways)) in rows.skip(first).skip_while(|(_, (words, _))| is_title(words))
    {
        let mut add = || {
            if words.len() != width {
                let expected =
                    if width == 2 { "two nodes".to_owned() } else { format!("{width} fields") };
                let help = "write one link on each line, as in `0 1`; other columns need a header with `from` and `to`";
                return Err(Error::input(format!(
                    "expected {expected}, found {} fields",
                    words.len()
                ))
                .with_help(help));
            }
            let [from, to] = columns.map(|column| match (words[column], number(words[column])) {
                (_, Some(number)) if numbered => links.node(&number.to_string()),
                (word, _) if numbered || word.is_empty() => {
                    Err(Error::input(format!("{word:?} is not a node number")))
                }
                (name, _) => links.node(name),
            });
            links.link(from?, to?, both_ways);
            Ok(())
        };
        add().map_err(|error| error.at(format_args!("line {line}")))?;
    }
    Ok(links)
}
