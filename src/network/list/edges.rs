//! From the rows of an edge list to its nodes and links.

use std::collections::BTreeSet;

use super::line::{is_comment, number, phrases, words};
use super::matrix;
use super::rows::{HEAD_ROWS, ListHeader, ListedLink, plain_links};
use crate::network::arrow::Way;
use crate::network::links::{Links, at_line};
use crate::{Error, Result};

pub fn parse(text: &str) -> Result<Links> {
    // Excel's hint says no more than the rows show.
    let text = match text.trim_start_matches('"').starts_with("sep=") {
        true => &text[text.find('\n').unwrap_or(text.len())..],
        false => text,
    };
    if let Some(links) = matrix::parse(text) {
        return links;
    }
    let header = ListHeader::find(text)?;
    let listed = match &header {
        Some(header) if header.headings.name_more() => header.links(text)?,
        // A column without a heading may be an empty margin, or have the rows' numbers.
        Some(header) if header.headings.width() > 2 => {
            plain_links(text, Some(header)).or_else(|_| header.links(text))?
        }
        _ => plain_links(text, header.as_ref())?,
    };

    let head = listed.iter().take(HEAD_ROWS);
    let is_numbered = |link: &&ListedLink| link.ends.iter().all(|end| number(end).is_some());
    let numbered = 2 * head.clone().filter(is_numbered).count() > head.len();
    let (mut links, mut bare_pairs) = (Links::new(), BTreeSet::new());
    for link in &listed {
        let [first, second] = link
            .ends
            .each_ref()
            .map(|end| node(&mut links, end, numbered).map_err(at_line(link.line)));
        let (first, second) = (first?, second?);
        links.link(first, second, link.way.unwrap_or(Way::Both));
        bare_pairs.extend((link.way.is_none() && first != second).then_some((first, second)));
    }
    let is_like_headings =
        |link: &&ListedLink| link.ends.iter().map(|end| end.to_lowercase()).eq(["node1", "node2"]);
    if let Some(first) = listed.first().filter(is_like_headings).filter(|_| header.is_none()) {
        let (line, [a, b]) = (first.line, &first.ends);
        let advice = "put `from,to` above it if it is one, and else in its place";
        links.warnings.push(format!(
            "line {line} is read as a link between {a} and {b}, not as headings: {advice}"
        ));
    }
    check_title(text, header.as_ref(), &links)?;
    check_direction(text, header.as_ref(), &bare_pairs, &mut links)?;
    Ok(links)
}

fn node(links: &mut Links, word: &str, numbered: bool) -> Result<usize> {
    match number(word) {
        Some(number) if numbered => links.node(&number.to_string()),
        _ if word.is_empty() => Err(Error::input("a node is missing")),
        _ if numbered => Err(Error::input(format!("{word:?} is not a node number"))),
        _ if word.starts_with('#') && word.ends_with(['!', '?', 'A']) => {
            Err(Error::input(format!("{word:?} is a spreadsheet's error, and no node")))
        }
        _ => links.node(word),
    }
}

/// All above the headings is taken for a title, which would lose any links there.
fn check_title(text: &str, header: Option<&ListHeader>, links: &Links) -> Result<()> {
    let Some(header) = header else { return Ok(()) };
    let is_link = |line: &str| {
        [words(line), phrases(&words(line))]
            .iter()
            .any(|words| words.len() == 2 && words.iter().all(|word| links.has(&word.text)))
    };
    match text.lines().take(header.line - 1).position(is_link) {
        Some(above) => {
            let cause =
                format!("this looks like a link, but line {} looks like headings", header.line);
            Err(at_line(above + 1)(Error::input(cause).with_help("put headings on the first line")))
        }
        None => Ok(()),
    }
}

/// A bare pair works both ways, but lists of one-way links look just the same.
fn check_direction(
    text: &str,
    header: Option<&ListHeader>,
    pairs: &BTreeSet<(usize, usize)>,
    links: &mut Links,
) -> Result<()> {
    let lone: Vec<_> = pairs.iter().filter(|&&(from, to)| !pairs.contains(&(to, from))).collect();
    let Some(&&(from, to)) = lone.first() else { return Ok(()) };
    let (from, to) = (links.name(from), links.name(to));
    let advice = format!("write `{from} -> {to}` for one way, or `{from} -- {to}` for both");

    // The comments with which the SNAP and KONECT collections begin.
    let says_directed = |line: &str| {
        let remark = line.trim_start_matches(['#', '%', ' ']).to_lowercase();
        is_comment(line) && (remark.starts_with("directed graph") || remark.starts_with("asym "))
    };
    if let Some(line) = text.lines().take(HEAD_ROWS).position(says_directed) {
        let error =
            Error::input("this says that links work one way, but a bare pair works both ways");
        return Err(at_line(line + 1)(error.with_help(advice)));
    }
    // A core of four in a list of one-way links has twelve rows.
    let reason = if pairs.len() - lone.len() >= 12 {
        "other pairs are listed in both directions"
    } else if header.is_some_and(|header| header.headings.suggest_direction()) {
        "the headings name a sender"
    } else {
        return Ok(());
    };
    let warning =
        format!("the pair {from}, {to} is read as a link both ways, though {reason}: {advice}");
    links.warnings.push(warning);
    Ok(())
}
