//! One line of an edge list, taken apart into its words and what stands between them.

use itertools::Itertools;

use crate::network::arrow::{DASHES, is_head, is_shaft};

/// A row that starts with one of these is no comment, and dropping it would lose a link.
const SPREADSHEET_ERRORS: [&str; 9] =
    ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#SPILL!", "#CALC!"];

const QUOTES: [(char, char); 5] = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’'), ('„', '“')];

pub const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];

/// A word, and the gap before it.
#[derive(Clone, Debug, Default)]
pub struct ListWord {
    pub text: String,
    pub arrow: String,
    /// Whether the gap is more than spaces.
    pub is_set_apart: bool,
}

pub fn is_comment(text: &str) -> bool {
    (text.starts_with(['#', '%']) || text.starts_with("//"))
        && !SPREADSHEET_ERRORS.iter().any(|error| text.starts_with(error))
}

/// The line under a table's headings, in Markdown and the like.
pub fn is_rule(text: &str) -> bool {
    text.chars().all(|letter| "-=+:| \t".contains(letter))
}

/// A node number, also as a spreadsheet writes it: `7.0` or `7E+00`.
pub fn number(word: &str) -> Option<u32> {
    let value: f64 = word.parse().ok()?;
    (f64::from(value as u32) == value).then_some(value as u32)
}

/// The words of a line. An arrow that has no word on one side gets an empty one there.
pub fn words(line: &str) -> Vec<ListWord> {
    let words = if is_rule(line) { Vec::new() } else { split(line) };
    let [only] = &words[..] else { return words };
    // A spreadsheet with one column puts quotes around each whole line.
    let inner = split(&only.text);
    match only.text.split(|letter| DASHES.contains(letter)).collect_array() {
        _ if inner.len() > 1 => inner,
        Some([first, second]) => split(&format!("{first} - {second}")),
        None => words,
    }
}

/// Joins the words that have only spaces between them, as in `left wing, nose`.
pub fn phrases(words: &[ListWord]) -> Vec<ListWord> {
    let join = |first: ListWord, next: ListWord| match next.is_set_apart {
        true => Err((first, next)),
        false => Ok(ListWord { text: format!("{} {}", first.text, next.text), ..first }),
    };
    words.iter().cloned().coalesce(join).collect()
}

fn split(line: &str) -> Vec<ListWord> {
    // Angle brackets around a pair are no arrows.
    let mut rest = line.trim();
    let is_bracketed = rest.starts_with('<') && !rest[1..].starts_with(is_shaft);
    let (mut words, mut word) = (Vec::new(), ListWord::default());
    let finish = |words: &mut Vec<_>, word: &mut ListWord| {
        if !word.text.is_empty() {
            words.push(std::mem::take(word));
        }
    };
    while let Some(letter) = rest.chars().next() {
        // `rack#2` is a name. NetworkX writes each link's attributes in braces.
        let in_a_name = word.text.ends_with(char::is_alphabetic)
            && rest.strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_numeric));
        if letter == '{' || is_comment(rest) && !in_a_name {
            break;
        }
        let mut length = letter.len_utf8();
        if let Some((text, whole)) = quoted(rest).filter(|_| word.text.is_empty()) {
            (word.text, length) = (text, whole);
            finish(&mut words, &mut word);
            word.is_set_apart = true;
        } else if let Some(arrow) = arrow_at(rest, &word) {
            finish(&mut words, &mut word);
            if !(is_bracketed && ["<", ">"].contains(&arrow)) {
                word.arrow += arrow;
            }
            (word.is_set_apart, length) = (true, arrow.len());
        } else if is_gap(letter) && !is_apostrophe(&word.text, rest) {
            finish(&mut words, &mut word);
            word.is_set_apart |= SEPARATORS.contains(&letter) || !letter.is_whitespace();
        } else {
            word.text.push(letter);
        }
        rest = &rest[length..];
    }
    if !word.text.is_empty() || word.arrow.contains(is_head) {
        words.push(word);
    }
    if words.first().is_some_and(|first| first.arrow.contains(is_head)) {
        words.insert(0, ListWord::default());
    }
    words
}

fn is_gap(letter: char) -> bool {
    letter.is_whitespace() || SEPARATORS.contains(&letter) || "\"'()\u{fe0f}".contains(letter)
}

fn is_apostrophe(before: &str, rest: &str) -> bool {
    before.ends_with(char::is_alphabetic)
        && rest.strip_prefix('\'').is_some_and(|rest| rest.starts_with(char::is_alphabetic))
}

/// The arrow or dash at the start of `text`. One hyphen that touches a word is a part of it.
fn arrow_at<'t>(text: &'t str, word: &ListWord) -> Option<&'t str> {
    let end = text.find(|letter| !is_head(letter) && !is_shaft(letter)).unwrap_or(text.len());
    let (arrow, rest) = text.split_at(end);
    let stands_alone =
        word.text.is_empty() && (rest.is_empty() || rest.starts_with(is_gap) || word.arrow == "<");
    let is_one =
        arrow.contains(is_head) || arrow.contains("--") || rest.starts_with("|>") || stands_alone;
    (is_one && end > 0).then_some(arrow)
}

/// What is in the quotes at the start of `text`, and the length with them. `""` is one quote.
fn quoted(text: &str) -> Option<(String, usize)> {
    let (open, close) = QUOTES.into_iter().find(|(open, _)| text.starts_with(*open))?;
    let mut inside = String::new();
    let mut letters = text.char_indices().skip(1).peekable();
    while let Some((at, letter)) = letters.next() {
        if letter != close || open == '"' && letters.next_if(|(_, next)| *next == '"').is_some() {
            inside.push(letter);
        } else {
            let ends_a_word = letters.peek().is_none_or(|(_, next)| !next.is_alphanumeric());
            return ends_a_word.then(|| (inside.trim().to_owned(), at + close.len_utf8()));
        }
    }
    None
}
