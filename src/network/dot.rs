//! The nodes and edges of a Graphviz file. Attributes and ports are passed over.
//!
//! The `graphviz-rust` crate cannot read `{a b} -- c`, which is how people write a clique.

use super::{Links, NodeSet};
use crate::{Error, Result};

const DEEPEST_NESTING: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Token<'t> {
    Word(&'t str),
    Quoted(&'t str),
    Edge { both_ways: bool },
    Mark(char),
    End,
}

#[derive(Clone, Copy)]
struct Reader<'t> {
    text: &'t str,
    rest: &'t str,
}

/// Whether the text starts as a graph does.
pub(super) fn recognises(text: &str) -> bool {
    Reader { text, rest: text }.header().is_ok()
}

pub(super) fn parse(text: &str) -> Result<Links> {
    let (mut reader, mut links) = (Reader { text, rest: text }, Links::new());
    let read =
        reader.header().and_then(|()| reader.statements(&mut links, 0)).and_then(|_| match reader
            .next()?
        {
            Token::End => Ok(()),
            _ => Err(Error::input("there is more after the graph's closing brace")),
        });
    let line = 1 + reader.text[..text.len() - reader.rest.len()].matches('\n').count();
    read.map(|()| links).map_err(|error| error.at(format_args!("line {line}")))
}

impl<'t> Reader<'t> {
    fn header(&mut self) -> Result<()> {
        self.keyword(&["strict"]);
        if self.keyword(&["graph", "digraph"]) {
            self.opening_brace()
        } else {
            Err(self.expected("`graph`"))
        }
    }

    /// Passes over a graph's name, if it has one, and the brace after it.
    fn opening_brace(&mut self) -> Result<()> {
        self.name();
        if self.mark('{') { Ok(()) } else { Err(self.expected("`{`")) }
    }

    /// Reads up to the closing brace, and returns all nodes on the way.
    fn statements(&mut self, links: &mut Links, depth: usize) -> Result<NodeSet> {
        if depth > DEEPEST_NESTING {
            return Err(Error::input(format!(
                "braces are nested more than {DEEPEST_NESTING} deep"
            )));
        }
        let mut all = 0;
        while !self.mark('}') {
            if !(self.mark(';') || self.keyword(&["graph", "node", "edge"]) || self.assignment()) {
                let mut senders = self.end_of_edge(links, depth)?;
                all |= senders;
                while let Some(Token::Edge { both_ways }) =
                    self.take(|token| matches!(token, Token::Edge { .. }))
                {
                    let receivers = self.end_of_edge(links, depth)?;
                    links.link(senders, receivers, both_ways);
                    (all, senders) = (all | receivers, receivers);
                }
            }
            while self.mark('[') {
                while !self.mark(']') {
                    if self.next()? == Token::End {
                        return Err(self.expected("`]`"));
                    }
                }
            }
        }
        Ok(all)
    }

    /// A subgraph, or nodes with commas between them.
    fn end_of_edge(&mut self, links: &mut Links, depth: usize) -> Result<NodeSet> {
        if self.keyword(&["subgraph"]) {
            self.opening_brace()?;
            return self.statements(links, depth + 1);
        }
        if self.mark('{') {
            return self.statements(links, depth + 1);
        }
        let mut nodes = 0;
        loop {
            nodes |= links.node(self.name().ok_or_else(|| self.expected("a node or `}`"))?)?;
            while self.mark(':') {
                self.name();
            }
            if !self.mark(',') {
                return Ok(nodes);
            }
        }
    }

    fn assignment(&mut self) -> bool {
        let mut ahead = *self;
        let found = ahead.name().is_some() && ahead.mark('=') && ahead.name().is_some();
        if found {
            *self = ahead;
        }
        found
    }

    fn name(&mut self) -> Option<&'t str> {
        match self.take(|token| matches!(token, Token::Word(_) | Token::Quoted(_)))? {
            Token::Word(name) | Token::Quoted(name) => Some(name),
            _ => None,
        }
    }

    fn keyword(&mut self, choices: &[&str]) -> bool {
        let is_one = |word: &str| choices.iter().any(|choice| word.eq_ignore_ascii_case(choice));
        self.take(|token| matches!(token, Token::Word(word) if is_one(word))).is_some()
    }

    fn mark(&mut self, mark: char) -> bool {
        self.take(|token| token == Token::Mark(mark)).is_some()
    }

    /// Moves on only if the next token is wanted.
    fn take(&mut self, wanted: impl Fn(Token) -> bool) -> Option<Token<'t>> {
        let mut ahead = *self;
        let token = ahead.next().ok().filter(|&token| wanted(token))?;
        *self = ahead;
        Some(token)
    }

    fn expected(&mut self, what: &str) -> Error {
        let found = match self.next() {
            Err(error) => return error,
            Ok(Token::Word(word) | Token::Quoted(word)) => format!("{word:?}"),
            Ok(Token::Edge { .. }) => "an edge".to_owned(),
            Ok(Token::Mark(mark)) => format!("`{mark}`"),
            Ok(Token::End) => "the end of the file".to_owned(),
        };
        Error::input(format!("expected {what}, found {found}"))
    }

    fn next(&mut self) -> Result<Token<'t>> {
        self.skip_comments()?;
        let rest = self.rest;
        let Some(first) = rest.chars().next() else { return Ok(Token::End) };
        let in_word = |letter: char| letter.is_alphanumeric() || "_.".contains(letter);
        let (token, length) = match first {
            '-' if rest.starts_with("--") || rest.starts_with("->") => {
                (Token::Edge { both_ways: rest.starts_with("--") }, 2)
            }
            '"' | '<' => {
                let end = closing_quote(rest)
                    .ok_or_else(|| Error::input(format!("this {first} is never closed")))?;
                (Token::Quoted(&rest[1..end]), end + 1)
            }
            _ if in_word(first) || first == '-' => {
                let later = rest[first.len_utf8()..].find(|letter| !in_word(letter));
                let length = later.map_or(rest.len(), |later| later + first.len_utf8());
                (Token::Word(&rest[..length]), length)
            }
            _ => (Token::Mark(first), first.len_utf8()),
        };
        self.rest = &rest[length..];
        Ok(token)
    }

    fn skip_comments(&mut self) -> Result<()> {
        loop {
            self.rest = self.rest.trim_start();
            self.rest = if self.rest.starts_with("/*") {
                self.rest[2..]
                    .split_once("*/")
                    .ok_or_else(|| Error::input("this comment is never closed"))?
                    .1
            } else if self.rest.starts_with("//") || self.rest.starts_with('#') {
                self.rest.split_once('\n').map_or("", |(_, later)| later)
            } else {
                return Ok(());
            };
        }
    }
}

/// The position of the `"` or `>` that closes the string at the start of `text`.
fn closing_quote(text: &str) -> Option<usize> {
    let (html, mut depth, mut escaped) = (text.starts_with('<'), 1, false);
    let closes = |letter: char| {
        match letter {
            '<' if html => depth += 1,
            '>' if html => depth -= 1,
            '"' if !html && !escaped => depth = 0,
            _ => {}
        }
        escaped = letter == '\\' && !escaped;
        depth == 0
    };
    text[1..].find(closes).map(|position| position + 1)
}
