//! Adjacency matrices: a row and a column for each node, with or without their names.

use itertools::{Itertools, iproduct};

use super::cells::{CellRow, cell_rows};
use super::line::{SEPARATORS, is_comment, number};
use crate::network::arrow::{Way, truth};
use crate::network::links::{Links, at_line};
use crate::{Error, Result, limits};

/// With two columns, a file is an edge list.
const FEWEST_NODES: usize = 3;

/// Enough to tell a matrix that is past the limit of nodes from a long list.
const MOST_ROWS: usize = 16 * limits::NODES;

struct Matrix<'r> {
    corner: &'r str,
    row_names: Vec<String>,
    column_names: Vec<String>,
    rows: &'r [CellRow],
    /// The cells before a row's first entry.
    indent: usize,
}

/// `None` if the text is no matrix.
pub fn parse(text: &str) -> Option<Result<Links>> {
    let separators = SEPARATORS.into_iter().filter(|&separator| text.contains(separator));
    separators.map(Some).chain([None]).find_map(|separator| {
        let rows = cell_rows(text, separator).filter(|row| !is_comment(&row.cells[0]));
        let filled = |row: &CellRow| row.cells.iter().filter(|cell| !cell.is_empty()).count();
        let mut rows = rows.take(MOST_ROWS).collect_vec();
        if rows.iter().all(|row| filled(row) < FEWEST_NODES) {
            return None;
        }
        // A title, and the empty columns around a range of cells.
        rows.drain(
            ..rows
                .iter()
                .take_while(|row| filled(row) == 1 && entry(&row.cells[0]).is_none())
                .count(),
        );
        let used = rows.iter().flat_map(|row| row.cells.iter().positions(|cell| !cell.is_empty()));
        let (first, last) = used.minmax().into_option()?;
        for row in &mut rows {
            row.cells = row.cells.drain(..).take(last + 1).skip(first).collect();
        }
        let mut layouts = iproduct!([true, false], [true, false]);
        layouts
            .find_map(|(above, beside)| Matrix::of(&rows, above, beside))
            .map(|matrix| matrix.links())
    })
}

/// Whether an entry is a link. Any weight is one, but for an infinite distance.
fn entry(cell: &str) -> Option<bool> {
    match cell.to_lowercase().as_str() {
        "" | "-" | "." | "nan" | "na" | "inf" => Some(false),
        "x" => Some(true),
        word => truth(word).or_else(|| {
            let weight: f64 = word.replace(',', ".").parse().ok()?;
            (weight >= 0.0).then_some(weight > 0.0)
        }),
    }
}

impl<'r> Matrix<'r> {
    /// The matrix that has names above its columns, beside its rows, both or neither.
    fn of(all: &'r [CellRow], above: bool, beside: bool) -> Option<Self> {
        let (rows, indent) = (all.get(usize::from(above)..)?, usize::from(beside));
        let nodes = rows.len();
        if nodes < FEWEST_NODES || rows.iter().any(|row| row.cells.len() != indent + nodes) {
            return None;
        }
        let name = |cell: &String| number(cell).map_or_else(|| cell.clone(), |n| n.to_string());
        // R leaves out the corner.
        let (corner, headings) = all[0].cells.split_at(all[0].cells.len().checked_sub(nodes)?);
        let of_columns = above.then(|| headings.iter().map(name).collect_vec());
        let of_rows = beside.then(|| rows.iter().map(|row| name(&row.cells[0])).collect_vec());
        let numbers = || (0..nodes).map(|node| node.to_string()).collect();
        let row_names = of_rows.or(of_columns.clone()).unwrap_or_else(numbers);
        let column_names = of_columns.unwrap_or_else(|| row_names.clone());
        let names_fit = corner.len() <= indent
            && row_names.iter().all_unique()
            && !row_names.contains(&String::new())
            && row_names.iter().sorted().eq(column_names.iter().sorted());
        let corner = corner.first().filter(|_| above).map_or("", String::as_str);
        let matrix = Self { corner, row_names, column_names, rows, indent };

        // Other square tables, such as lists of neighbours, have no even diagonal.
        let diagonal = (0..nodes).map(|node| matrix.cell(node, node));
        let mut entries =
            iproduct!(0..nodes, 0..nodes).map(|(row, column)| matrix.cell(row, column));
        let is_plain = above && beside && number(corner).is_none()
            || entries.clone().all(|cell| truth(cell).is_some())
            || diagonal.map(entry).all(|link| link == Some(false))
                && entries.all(|cell| entry(cell).is_some());
        (names_fit && is_plain).then_some(matrix)
    }

    fn cell(&self, row: usize, column: usize) -> &'r str {
        &self.rows[row].cells[self.indent + column]
    }

    fn links(&self) -> Result<Links> {
        let mut links = Links::new();
        for (row, name) in self.rows.iter().zip(&self.row_names) {
            links.another_node(name).map_err(at_line(row.line))?;
        }
        let mut pairs = Vec::new();
        for (row, column) in iproduct!(0..self.rows.len(), 0..self.rows.len()) {
            let (other, cell) = (links.node(&self.column_names[column])?, self.cell(row, column));
            let unclear = || {
                let error = Error::input(format!(
                    "the matrix has {cell:?}, which is neither a weight nor 0"
                ));
                at_line(self.rows[row].line)(error)
            };
            if other != row && entry(cell).ok_or_else(unclear)? {
                pairs.push((row, other));
            }
        }
        let way = self.way(&pairs)?;
        pairs.into_iter().for_each(|(row, column)| links.link(row, column, way));
        Ok(links)
    }

    /// Graph libraries let the row send, and control theory the column.
    fn way(&self, pairs: &[(usize, usize)]) -> Result<Way> {
        let corner = self.corner.to_lowercase();
        let is_triangle = pairs.iter().map(|(row, column)| row < column).all_equal();
        match pairs.iter().find(|&&(row, column)| !pairs.contains(&(column, row))) {
            None => Ok(Way::Both),
            _ if is_triangle => Ok(Way::Both),
            _ if ["from", "source", "sender"].iter().any(|word| corner.starts_with(word)) => {
                Ok(Way::Forward)
            }
            _ if ["to", "target", "receiver"].iter().any(|word| corner.starts_with(word)) => {
                Ok(Way::Back)
            }
            Some(&(row, column)) => {
                let (first, second) = (&self.row_names[row], &self.row_names[column]);
                let error = Error::input(format!(
                    "the matrix links {first} to {second} but not back, and does not say which of them sends"
                ));
                let help = "name the rows and columns, and write `from\\to` in the corner if rows send, or `to\\from` if they hear";
                Err(at_line(self.rows[row].line)(error.with_help(help)))
            }
        }
    }
}
