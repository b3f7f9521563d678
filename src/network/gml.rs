//! GML: keys with values, where a value can be a list of more in square brackets.

use itertools::Itertools;

use super::arrow::{Way, truth};
use super::declared::{Declarations, DeclaredNode, line_at};
use super::links::{Links, at_line, plain_name};
use crate::{Error, Result};

const DEEPEST_NESTING: usize = 64;

/// Writers put a few keys, such as `Creator` and `Version`, before `graph`.
const MOST_KEYS_BEFORE_THE_GRAPH: usize = 16;

struct GmlKey<'t> {
    key: &'t str,
    position: usize,
    /// `None` for a list.
    text: Option<&'t str>,
    list: Vec<GmlKey<'t>>,
}

struct GmlWords<'t> {
    text: &'t str,
    rest: &'t str,
}

pub fn recognises(text: &str) -> bool {
    let mut words = GmlWords { text, rest: text };
    let words = std::iter::from_fn(|| words.next().ok().flatten());
    let mut pairs = words.tuples().take(MOST_KEYS_BEFORE_THE_GRAPH);
    pairs.any(|(key, value)| key.eq_ignore_ascii_case("graph") && value == "[")
}

pub fn parse(text: &str) -> Result<Links> {
    let mut words = GmlWords { text, rest: text };
    let list = words.list(0).map_err(|error| at_line(line_at(text, words.position()))(error))?;
    let file = GmlKey { key: "", position: 0, text: None, list };
    let graph = file
        .all("graph")
        .exactly_one()
        .map_err(|graphs| Error::input(format!("expected one graph, found {}", graphs.count())))?;
    let line = |key: &GmlKey| line_at(text, key.position);
    let from_yed = file.value("Creator").is_some_and(|creator| creator.contains("yFiles"));

    let keys = graph.all("node").collect_vec();
    let declare = |node: &&GmlKey| {
        let no_id = || at_line(line(node))(Error::input("this node has no id"));
        let is = |key| node.value(key).and_then(truth) == Some(true);
        Ok(DeclaredNode {
            id: plain_name(node.value("id").ok_or_else(no_id)?),
            label: node.value("name").or(node.value("label")).map(unescaped),
            is_group: is("isGroup"),
            is_junction: is("hyperedge"),
        })
    };
    let nodes: Vec<_> = keys.iter().map(declare).collect::<Result<_>>()?;
    let mut declared = Declarations::new(&nodes, |position| line(keys[position]))?;
    for edge in graph.all("edge") {
        let [source, target] = ["source", "target"].map(|end| edge.value(end).map(plain_name));
        way(graph, edge, from_yed)
            .and_then(|way| declared.edge(source.as_deref(), target.as_deref(), way))
            .map_err(|error| at_line(line(edge))(error))?;
    }
    Ok(declared.links)
}

fn way(graph: &GmlKey, edge: &GmlKey, from_yed: bool) -> Result<Way> {
    if let Some(graphics) = edge.all("graphics").next() {
        let shape = |end| graphics.value(end).filter(|shape| *shape != "none");
        let (source, target) = (shape("sourceArrow"), shape("targetArrow"));
        match graphics.value("arrow") {
            Some("last") => return Ok(Way::Forward),
            Some("first") => return Ok(Way::Back),
            Some("both" | "none") => return Ok(Way::Both),
            Some(other) => return Err(Error::input(format!("there is no arrow {other:?}"))),
            // yEd calls every graph directed, and leaves out an end that has no arrowhead.
            None if from_yed || source.or(target).is_some() => {
                return Way::of_shapes(source, target);
            }
            None => {}
        }
    }
    let word = edge.value("directed").or(graph.value("directed")).unwrap_or("0");
    let one_way = truth(word)
        .ok_or_else(|| Error::input(format!("`directed` is {word:?}, and must be 0 or 1")))?;
    Ok(Way::of_heads(false, one_way))
}

/// GML is ASCII, and has HTML's escapes for the rest.
fn unescaped(text: &str) -> String {
    let letter = |name: &str| match name {
        "amp" => Some('&'),
        "quot" => Some('"'),
        "apos" => Some('\''),
        "lt" => Some('<'),
        "gt" => Some('>'),
        _ => char::from_u32(match name.strip_prefix("#x") {
            Some(digits) => u32::from_str_radix(digits, 16).ok()?,
            None => name.strip_prefix('#')?.parse().ok()?,
        }),
    };
    let mut pieces = text.split('&');
    let first = pieces.next().unwrap_or("").to_owned();
    pieces.fold(first, |done, piece| {
        match piece.split_once(';').and_then(|(name, rest)| Some((letter(name)?, rest))) {
            Some((letter, rest)) => done + letter.encode_utf8(&mut [0; 4]) + rest,
            None => done + "&" + piece,
        }
    })
}

impl<'t> GmlKey<'t> {
    fn all(&self, key: &str) -> impl Iterator<Item = &Self> {
        self.list.iter().filter(move |entry| entry.key.eq_ignore_ascii_case(key))
    }

    fn value(&self, key: &str) -> Option<&'t str> {
        self.all(key).find_map(|entry| entry.text)
    }
}

impl<'t> GmlWords<'t> {
    fn position(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    /// Reads up to the closing bracket, or at depth 0 to the end.
    fn list(&mut self, depth: usize) -> Result<Vec<GmlKey<'t>>> {
        if depth > DEEPEST_NESTING {
            return Err(Error::input(format!("lists are nested more than {DEEPEST_NESTING} deep")));
        }
        let mut list = Vec::new();
        loop {
            let key = match (self.next()?, depth) {
                (None, 0) | (Some("]"), 1..) => return Ok(list),
                (None, _) => return Err(Error::input("the file ends before a closing `]`")),
                (Some(key), _)
                    if key.starts_with(|first: char| first.is_alphabetic() || first == '_') =>
                {
                    key
                }
                (Some(other), _) => {
                    return Err(Error::input(format!("expected a key, found {other:?}")));
                }
            };
            let position = self.position();
            let (text, inner) = match self.next()? {
                None | Some("]") => return Err(Error::input(format!("{key:?} has no value"))),
                Some("[") => (None, self.list(depth + 1)?),
                Some(value) => (Some(value.trim_matches('"')), Vec::new()),
            };
            list.push(GmlKey { key, position, text, list: inner });
        }
    }

    /// A word, a bracket, or a string with its quotes.
    fn next(&mut self) -> Result<Option<&'t str>> {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('#') {
            self.rest = self.rest.split_once('\n').map_or("", |(_, later)| later.trim_start());
        }
        let ends_a_word = |letter: char| letter.is_whitespace() || "[]\"".contains(letter);
        let length = match self.rest.chars().next() {
            None => return Ok(None),
            Some('[' | ']') => 1,
            Some('"') => {
                2 + self.rest[1..]
                    .find('"')
                    .ok_or_else(|| Error::input("this \" is never closed"))?
            }
            Some(_) => self.rest.find(ends_a_word).unwrap_or(self.rest.len()),
        };
        let word;
        (word, self.rest) = self.rest.split_at(length);
        Ok(Some(word))
    }
}
