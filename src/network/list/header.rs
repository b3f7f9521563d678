//! What the headings of an edge list say about its columns.

use itertools::Itertools;

use crate::network::arrow::{Way, is_arrow, truth};
use crate::{Error, Result};

/// The headings of a link's two ends.
const ENDS: [[&str; 2]; 4] =
    [["from", "to"], ["source", "target"], ["src", "dst"], ["sender", "receiver"]];

/// More of them, which could as well be the names of nodes.
const DOUBTFUL_ENDS: [[&str; 2]; 16] = [
    ["node1", "node2"],
    ["source", "destination"],
    ["source", "dest"],
    ["source", "sink"],
    ["src", "dest"],
    ["origin", "destination"],
    ["start", "end"],
    ["tail", "head"],
    ["tx", "rx"],
    ["vertex1", "vertex2"],
    ["v1", "v2"],
    ["id1", "id2"],
    ["nodea", "nodeb"],
    ["a", "b"],
    ["u", "v"],
    ["i", "j"],
];

/// Columns in which a zero or a no may mean that a row is no link.
const PRESENCE: [&str; 12] = [
    "weight",
    "value",
    "link",
    "linked",
    "connected",
    "edge",
    "active",
    "enabled",
    "up",
    "present",
    "status",
    "state",
];

pub struct Headings {
    /// In small letters, without spaces and marks.
    names: Vec<String>,
    /// The columns of the first node and the second.
    pub ends: [usize; 2],
}

fn simplified(heading: &str) -> String {
    heading.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "")
}

/// Whether a simplified heading is `word`, or something like "From node ID".
fn means(heading: &str, word: &str) -> bool {
    ["", "node", "id", "nodeid", "name", "nodename"]
        .contains(&heading.strip_prefix(word).unwrap_or("?"))
        || heading.strip_prefix("node") == Some(word)
}

impl Headings {
    /// `None` if these cells are no headings. `is_a_node` tells whether other rows have a word too.
    pub fn of(cells: &[String], is_a_node: impl Fn(&str) -> bool) -> Option<Result<Self>> {
        let names = cells.iter().map(|cell| simplified(cell)).collect_vec();
        let columns = |words: &[&str]| {
            let exact = names.iter().positions(|name| words.contains(&name.as_str())).collect_vec();
            let near = names.iter().positions(|name| words.iter().any(|word| means(name, word)));
            if exact.is_empty() { near.collect() } else { exact }
        };
        let pairs_of = |first: &[&str], second: &[&str]| {
            let pairs = columns(first).into_iter().cartesian_product(columns(second));
            pairs.map(<[usize; 2]>::from).collect_vec()
        };
        let among = |known: &[[&str; 2]]| {
            known.iter().flat_map(|[first, second]| pairs_of(&[first], &[second])).collect_vec()
        };
        let mut pairs = among(&ENDS);
        if pairs.is_empty() {
            pairs = pairs_of(&ENDS.map(|pair| pair[0]), &ENDS.map(|pair| pair[1]));
        }
        if pairs.is_empty() {
            pairs = among(&DOUBTFUL_ENDS);
            // Data frames have no heading over their index, and 0 and 1 over unnamed columns.
            if names == ["", "0", "1"] && !is_a_node("") {
                return Some(Ok(Self { names, ends: [1, 2] }));
            }
            pairs.retain(|pair| pair.iter().all(|&column| !is_a_node(&cells[column])));
        }
        match pairs[..] {
            [] => None,
            [ends] => Some(Ok(Self { names, ends })),
            _ => {
                let found = pairs.iter().flatten().unique().map(|&at| format!("{:?}", cells[at]));
                let cause =
                    format!("any of the columns {} may have the nodes", { found }.join(", "));
                Some(Err(
                    Error::input(cause).with_help("call two `from` and `to`, and rename the rest")
                ))
            }
        }
    }

    pub fn width(&self) -> usize {
        self.names.len()
    }

    /// Whether any column but the nodes' has a heading.
    pub fn name_more(&self) -> bool {
        self.names.iter().filter(|name| !name.is_empty()).count() > 2
    }

    /// Whether the headings themselves speak of links that work one way.
    pub fn suggest_direction(&self) -> bool {
        ["sender", "tx"].iter().any(|word| means(&self.names[self.ends[0]], word))
    }

    /// Whether a row has these headings again, as where two files were joined.
    pub fn are_repeated_in(&self, cells: &[String]) -> bool {
        let own = self.names.iter().filter(|name| !name.is_empty()).cloned();
        let theirs = cells.iter().filter(|cell| !cell.is_empty()).map(|cell| simplified(cell));
        self.names[self.ends[0]] != "0" && theirs.eq(own)
    }

    /// The direction that a row's other cells give, if they give one.
    pub fn way(&self, cells: &[String]) -> Result<Option<Way>> {
        let mut ways = Vec::new();
        let others = self.names.iter().zip(cells).enumerate();
        for (_, (heading, cell)) in others.filter(|(column, _)| !self.ends.contains(column)) {
            let one_way_if = |yes| truth(cell).map(|said| Way::of_heads(false, said == yes));
            let way = match heading.as_str() {
                _ if cell.is_empty() => continue,
                "directed" | "isdirected" | "oneway" | "unidirectional" => one_way_if(true),
                "undirected" | "bidirectional" | "twoway" | "bothways" | "duplex" | "mutual"
                | "symmetric" => one_way_if(false),
                "dir" if cell == "none" => Some(Way::Both),
                "dir" | "direction" | "directionality" | "arrow" | "way" => None,
                _ if PRESENCE.contains(&heading.as_str()) && is_absent(cell) => {
                    return Err(doubtful_link(heading, cell));
                }
                _ if is_arrow(cell) => None,
                // Gephi's `Type`. A note that says "back" may mean anything.
                _ => {
                    let is_plain = |way: &Way| *way != Way::Back && cell != "forward";
                    ways.extend(Way::of_word(cell).filter(is_plain));
                    continue;
                }
            };
            ways.push(way.or(Way::of_word(cell)).ok_or_else(|| {
                Error::input(format!("{heading} {cell:?} does not say which way the link works"))
                    .with_help("write `directed` or `undirected`")
            })?);
        }
        match ways.into_iter().unique_by(|&way| way as u8).at_most_one() {
            Ok(way) => Ok(way),
            Err(_) => Err(Error::input("two columns give this link different directions")),
        }
    }
}

pub fn is_absent(cell: &str) -> bool {
    let words =
        ["down", "off", "dead", "broken", "disabled", "inactive", "removed", "nan", "na", "inf"];
    truth(cell) == Some(false)
        || cell.replace(',', ".").parse() == Ok(0.0)
        || words.contains(&cell.to_lowercase().as_str())
}

pub fn doubtful_link(heading: &str, cell: &str) -> Error {
    Error::input(format!("with {heading} {cell:?}, this row may be a link or none"))
        .with_help("leave out the rows that are no links, or this column")
}
