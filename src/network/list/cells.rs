//! A file as the cells of a spreadsheet, where an empty one keeps its place.

use super::line::{is_rule, words};

pub struct CellRow {
    pub line: usize,
    pub cells: Vec<String>,
    /// The arrow before each cell, if any, where spaces part the cells.
    pub arrows: Vec<String>,
    /// Whether a quote is left open, and has swallowed the rest of the file.
    pub is_cut_short: bool,
}

impl CellRow {
    fn of_words(line: usize, text: &str) -> Self {
        let (cells, arrows) = words(text).into_iter().map(|word| (word.text, word.arrow)).unzip();
        Self { line, cells, arrows, is_cut_short: false }
    }

    /// A row that was typed by hand may lack the file's separator.
    pub fn parted(self) -> Self {
        match &self.cells[..] {
            [only] if !self.is_cut_short && words(only).len() > 1 => {
                Self::of_words(self.line, only)
            }
            _ => self,
        }
    }
}

/// The rows that are not blank. Without a separator, spaces part the cells.
pub fn cell_rows(text: &str, separator: Option<char>) -> Box<dyn Iterator<Item = CellRow> + '_> {
    let Some(separator) = separator else {
        let rows = (1..).zip(text.lines()).map(|(line, text)| CellRow::of_words(line, text));
        return Box::new(rows.filter(|row| !row.cells.is_empty()));
    };
    let reader = csv::ReaderBuilder::new()
        .delimiter(separator as u8)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    // Flexible records from a string cannot fail.
    let rows = reader.into_records().flatten().map(move |record| {
        let (line, byte) = record.position().map_or((1, 0), |at| (at.line(), at.byte()));
        let rest = &text[byte as usize..];
        let blank_lines = rest.len() - rest.trim_start_matches('\n').len();
        let last = record.iter().next_back().unwrap_or("");
        let is_cut_short = last.trim_end().contains('\n') && rest.ends_with(last);
        let cells = record.iter().map(|cell| unquoted(cell.trim()).trim().to_owned()).collect();
        CellRow { line: line as usize + blank_lines, cells, arrows: Vec::new(), is_cut_short }
    });
    Box::new(rows.filter(|row| !row.cells.iter().all(|cell| is_rule(cell))))
}

/// CSV itself knows only double quotes, and only with no space before them.
fn unquoted(cell: &str) -> &str {
    let inside = |quote| cell.strip_prefix(quote)?.strip_suffix(quote);
    inside('"').or(inside('\'')).unwrap_or(cell)
}
