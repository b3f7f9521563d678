//! Edge lists: two nodes on each line.

use super::Links;
use crate::{Error, Result};

const HEADINGS: [&str; 10] =
    ["from", "to", "source", "target", "src", "dst", "node1", "node2", "sender", "receiver"];

/// A line's nodes, and whether their link works both ways.
fn fields(line: &str) -> (Vec<&str>, bool) {
    // NetworkX writes each link's attributes in braces.
    let line = line.split(['#', '%', '{']).next().unwrap_or("");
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

pub(super) fn parse(text: &str) -> Result<Links> {
    let rows = || (1..).zip(text.lines().map(fields)).filter(|(_, (words, _))| !words.is_empty());
    let is_number = |word: &&str| word.parse::<u64>().is_ok();
    let is_heading =
        |words: &[&str]| words.iter().all(|word| HEADINGS.contains(&word.to_lowercase().as_str()));
    // Above numbered nodes any words are a title. Above named ones, only known headings can be.
    let numbered = rows().take(8).last().is_some_and(|(_, (words, _))| words.iter().all(is_number));
    let is_title = |words: &[&str]| match numbered {
        true => {
            !words.iter().take(2).any(is_number)
                || words.len() > 2 && !words.iter().take(2).all(is_number)
        }
        false => is_heading(words),
    };
    let mut links = Links::new();
    for (line, (words, both_ways)) in rows().skip_while(|(_, (words, _))| is_title(words)) {
        let mut add = || match words[..] {
            [from, to] if numbered && !words.iter().all(is_number) => Err(Error::input(format!(
                "the other nodes are numbers, but {from:?} and {to:?} are not both"
            ))),
            [from, to] if !from.is_empty() && !to.is_empty() => {
                let (from, to) = (links.node(from)?, links.node(to)?);
                links.link(from, to, both_ways);
                Ok(())
            }
            _ => Err(Error::input(format!("expected two nodes, found {} fields", words.len()))
                .with_help(
                    "write one link on each line, as in `0 1`, and start a comment with `#`",
                )),
        };
        add().map_err(|error| error.at(format_args!("line {line}")))?;
    }
    Ok(links)
}
