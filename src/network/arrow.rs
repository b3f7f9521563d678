//! Which way a link works, and the ways in which people write that.

use crate::{Error, Result};

/// Of a link between a first and a second node. An arrow points at the node that hears.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Forward,
    Back,
    Both,
}

const RIGHT: &str = "→⟶⇒⟹➔➜➝➞➡⇨↦⇾⟼⭢⮕＞";
const LEFT: &str = "←⟵⇐⟸⬅⇦↤⇽⟻⭠＜";
const LEFT_AND_RIGHT: &str = "↔⟷⇔⟺⇄⇆⇌⇋⬌⇿⭤";
pub const DASHES: &str = "-–—−‐‑─";

impl Way {
    /// A line without arrowheads works both ways, as one with two does.
    pub fn of_heads(at_first: bool, at_second: bool) -> Self {
        match (at_first, at_second) {
            (false, true) => Self::Forward,
            (true, false) => Self::Back,
            _ => Self::Both,
        }
    }

    /// Of a line's two ends, given the name of the shape at each end that has one.
    pub fn of_shapes(at_first: Option<&str>, at_second: Option<&str>) -> Result<Self> {
        let points = |shape: &str| {
            let pointed = ["normal", "vee", "open", "empty", "standard", "delta", "plain", "short"];
            pointed.iter().any(|name| shape.contains(name)) && !shape.contains("inv")
        };
        match (at_first, at_second) {
            // A dot or a diamond often marks where a one-way link starts.
            (Some(first), Some(second)) if points(first) != points(second) => Err(Error::input(
                format!("with {first:?} at one end and {second:?} at the other, this edge may work one way or both"),
            )
            .with_help("draw an arrowhead at each end that hears, and nothing at any other")),
            _ => Ok(Self::of_heads(at_first.is_some(), at_second.is_some())),
        }
    }

    /// Of an arrow in text, such as `->`, `<==` or `↔`.
    pub fn of_arrow(arrow: &str) -> Result<Self> {
        let in_ascii = |letter: char| match letter {
            _ if letter == '>' || RIGHT.contains(letter) => ">",
            _ if letter == '<' || LEFT.contains(letter) => "<",
            _ if LEFT_AND_RIGHT.contains(letter) => "<>",
            _ if is_shaft(letter) => "-",
            _ => "?",
        };
        let ascii: String = arrow.chars().map(in_ascii).collect();
        let shaft = ascii.trim_start_matches('<').trim_end_matches('>');
        if shaft.contains(['<', '>', '?']) {
            return Err(Error::input(format!("it is not clear which way {arrow:?} points"))
                .with_help("write `->`, `<-` or `<->`"));
        }
        Ok(Self::of_heads(ascii.starts_with('<'), ascii.ends_with('>')))
    }

    /// Of a word or an arrow in a column that gives directions.
    pub fn of_word(word: &str) -> Option<Self> {
        if is_arrow(word) {
            return Self::of_arrow(&word.replace(['|', '\u{fe0f}'], "")).ok();
        }
        match word.to_lowercase().replace([' ', '-', '_'], "").as_str() {
            "directed" | "forward" | "oneway" | "unidirectional" | "simplex" => Some(Self::Forward),
            "back" | "backward" | "reverse" => Some(Self::Back),
            "undirected" | "both" | "bothways" | "twoway" | "bidirectional" | "duplex"
            | "fullduplex" | "mutual" => Some(Self::Both),
            _ => None,
        }
    }
}

/// Whether this is an arrowhead, or any of Unicode's arrows.
pub fn is_head(letter: char) -> bool {
    matches!(letter, '<' | '>' | '＜' | '＞' | '←'..='⇿' | '➔'..='➾' | '⟰'..='⟿' | '⤀'..='⥿' | '⬀'..='⮿')
}

pub fn is_arrow(word: &str) -> bool {
    word.contains(is_head) && !word.contains(char::is_alphanumeric)
}

pub fn is_shaft(letter: char) -> bool {
    DASHES.contains(letter) || "=~".contains(letter)
}

/// A yes or a no, as spreadsheets and file formats write them.
pub fn truth(word: &str) -> Option<bool> {
    match word.to_lowercase().as_str() {
        "1" | "1.0" | "true" | "yes" | "y" => Some(true),
        "0" | "0.0" | "false" | "no" | "n" => Some(false),
        _ => None,
    }
}
