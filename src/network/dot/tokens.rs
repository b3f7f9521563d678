//! The words and marks of DOT.

use crate::{Error, Result};

const KEYWORDS: [&str; 6] = ["strict", "graph", "digraph", "subgraph", "node", "edge"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum DotToken<'t> {
    Keyword(&'static str),
    Word(&'t str),
    /// With its quotes or angle brackets.
    Quoted(&'t str),
    Edge {
        directed: bool,
    },
    Mark(char),
    End,
}

/// A place in a DOT file. Each method moves on only if it finds what it is asked for.
#[derive(Clone, Copy)]
pub struct DotTokens<'t> {
    rest: &'t str,
    pub line: usize,
}

impl<'t> DotTokens<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { rest: text, line: 1 }
    }

    pub fn keyword(&mut self, keyword: &'static str) -> bool {
        self.is(DotToken::Keyword(keyword))
    }

    pub fn mark(&mut self, mark: char) -> bool {
        self.is(DotToken::Mark(mark))
    }

    pub fn end(&mut self) -> bool {
        matches!(self.next(), Ok(DotToken::End))
    }

    /// Whether the edge that comes next is `->`.
    pub fn edge(&mut self) -> Option<bool> {
        [true, false].into_iter().find(|&directed| self.is(DotToken::Edge { directed }))
    }

    /// A word, or strings with `+` between them.
    pub fn name(&mut self) -> Option<String> {
        if let Some(word) = self.word() {
            return Some(word.to_owned());
        }
        let mut name = self.string()?;
        loop {
            let mut ahead = *self;
            match ahead.mark('+').then(|| ahead.string()).flatten() {
                Some(more) => (name, *self) = (name + &more, ahead),
                None => return Some(name),
            }
        }
    }

    /// As [`DotTokens::name`], but refuses a word in which Graphviz sees two nodes.
    pub fn node_name(&mut self) -> Result<String> {
        let Some(word) = self.word() else {
            return self.name().ok_or_else(|| self.expected("a node or `}`"));
        };
        let is_numeric = |letter: char| letter.is_ascii_digit() || letter == '.';
        let unsigned = word.strip_prefix('-').unwrap_or(word);
        let is_whole = match unsigned.starts_with(is_numeric) {
            true => unsigned.chars().all(is_numeric) && unsigned.matches('.').count() < 2,
            false => {
                !word.contains('-')
                    && !word.split('.').skip(1).any(|piece| piece.starts_with(is_numeric))
            }
        };
        if !is_whole {
            return Err(Error::input(format!("Graphviz does not read {word} as one name"))
                .with_help(format!("write \"{word}\" in quotes, or `--` for a link")));
        }
        Ok(word.to_owned())
    }

    pub fn expected(&mut self, what: &str) -> Error {
        let found = match self.next() {
            Err(error) => return error,
            Ok(DotToken::Keyword(word)) => format!("the keyword `{word}`"),
            Ok(DotToken::Word(word)) => format!("{word:?}"),
            Ok(DotToken::Quoted(string)) => format!("{:?}", unquoted(string)),
            Ok(DotToken::Edge { .. }) => "an edge".to_owned(),
            Ok(DotToken::Mark(mark)) => format!("`{}`", mark.escape_debug()),
            Ok(DotToken::End) => "the end of the file".to_owned(),
        };
        Error::input(format!("expected {what}, found {found}"))
    }

    fn word(&mut self) -> Option<&'t str> {
        self.take(|token| if let DotToken::Word(word) = token { Some(word) } else { None })
    }

    fn string(&mut self) -> Option<String> {
        self.take(
            |token| if let DotToken::Quoted(all) = token { Some(unquoted(all)) } else { None },
        )
    }

    fn is(&mut self, wanted: DotToken) -> bool {
        self.take(|token| (token == wanted).then_some(())).is_some()
    }

    fn take<T>(&mut self, wanted: impl Fn(DotToken<'t>) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        let found = wanted(ahead.next().ok()?)?;
        *self = ahead;
        Some(found)
    }

    fn next(&mut self) -> Result<DotToken<'t>> {
        self.skip_comments()?;
        let rest = self.rest;
        let Some(first) = rest.chars().next() else { return Ok(DotToken::End) };
        let (token, length) = match (first, word_length(rest)) {
            ('-', _) if rest.starts_with("--") || rest.starts_with("->") => {
                (DotToken::Edge { directed: rest.starts_with("->") }, 2)
            }
            ('<', _) if rest.starts_with("<-") => {
                return Err(Error::input("DOT has no `<-` or `<->`")
                    .with_help("write `a -> b [dir=back]` or `a -> b [dir=both]`"));
            }
            ('"' | '<', _) => {
                let end = closing_quote(rest)
                    .ok_or_else(|| Error::input(format!("this {first} is never closed")))?;
                (DotToken::Quoted(&rest[..=end]), end + 1)
            }
            (_, 0) => (DotToken::Mark(first), first.len_utf8()),
            (_, length) => {
                let word = &rest[..length];
                let keyword = KEYWORDS.into_iter().find(|known| word.eq_ignore_ascii_case(known));
                (keyword.map_or(DotToken::Word(word), DotToken::Keyword), length)
            }
        };
        self.pass(length);
        Ok(token)
    }

    fn skip_comments(&mut self) -> Result<()> {
        loop {
            self.pass(self.rest.len() - self.rest.trim_start().len());
            if let Some(comment) = self.rest.strip_prefix("/*") {
                let end = comment.find("*/");
                self.pass(4 + end.ok_or_else(|| Error::input("this comment is never closed"))?);
            } else if self.rest.starts_with("//") || self.rest.starts_with('#') {
                self.pass(self.rest.find('\n').unwrap_or(self.rest.len()));
            } else {
                return Ok(());
            }
        }
    }

    fn pass(&mut self, length: usize) {
        self.line += self.rest[..length].matches('\n').count();
        self.rest = &self.rest[length..];
    }
}

/// Graphviz takes all of Unicode for letters. We leave out its dashes, quotes and arrows, which
/// a word processor puts in place of DOT's own.
fn word_length(text: &str) -> usize {
    let in_word = |letter: char| match letter {
        '_' | '.' => true,
        '\0'..='\u{a0}' | '\u{2000}'..='\u{3000}' => letter.is_alphanumeric(),
        _ => true,
    };
    let goes_on = |&(at, letter): &(usize, char)| {
        in_word(letter) || letter == '-' && text[at + 1..].starts_with(in_word)
    };
    text.char_indices().find(|place| !goes_on(place)).map_or(text.len(), |(at, _)| at)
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

/// A backslash is dropped only before a quote, and with the end of a line.
fn unquoted(string: &str) -> String {
    let inside = &string[1..string.len() - 1];
    if string.starts_with('<') {
        return inside.to_owned();
    }
    let pieces = inside.split("\\\\").map(|piece| piece.replace("\\\"", "\"").replace("\\\n", ""));
    pieces.collect::<Vec<_>>().join("\\\\")
}
