//! Tables as files: which format a file has, and what it claims about its table.

use std::path::Path;

use super::{Claims, Table, json, text};
use crate::{Error, Result, files};

enum TableFormat {
    Text,
    Json,
}

impl TableFormat {
    fn for_writing(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default();
        if extension.eq_ignore_ascii_case("txt") {
            Ok(Self::Text)
        } else if extension.eq_ignore_ascii_case("json") {
            Ok(Self::Json)
        } else {
            Err(Error::input("the name of a table file ends in .txt or .json").at(path.display()))
        }
    }
}

impl Table {
    /// Reads a file in the text format of Dolev et al., or in our JSON format. What the content does
    /// not claim comes from a name of the form `alg-STATES-NODES-FAULTS-TIME.txt`.
    pub fn read(path: impl AsRef<Path>) -> Result<(Self, Claims)> {
        let path = path.as_ref();
        let place = |error: Error| error.at(path.display());
        let (table, mut claims) = Self::parse(&files::read_text(path)?).map_err(place)?;
        if let Some([states, nodes, faults, time]) = numbers_in_name(path) {
            if (states, nodes) != (table.states(), table.nodes()) {
                let error = Error::input(format!(
                    "the name says {states} states and {nodes} nodes, but the table has {} states and {} nodes",
                    table.states(),
                    table.nodes()
                ));
                return Err(
                    place(error).with_help("such a name reads alg-STATES-NODES-FAULTS-TIME")
                );
            }
            claims.faults = claims.faults.or(Some(faults));
            claims.time = claims.time.or(Some(time));
        }
        Ok((table, claims))
    }

    /// Reads the content of a file in either format.
    pub fn parse(content: &str) -> Result<(Self, Claims)> {
        let content = content.trim_start_matches('\u{feff}');
        if content.lines().any(|line| line.trim_start().starts_with('{')) {
            json::parse(content)
        } else {
            Ok((text::parse(content)?, Claims::default()))
        }
    }

    /// Writes a `.txt` or a `.json` file, whole or not at all. The text format has no room for claims.
    pub fn write(&self, path: impl AsRef<Path>, claims: &Claims) -> Result<()> {
        let path = path.as_ref();
        Self::check_writable(path, self.nodes(), self.states())?;
        let content = match TableFormat::for_writing(path)? {
            TableFormat::Text => text::render(self),
            TableFormat::Json => json::render(self, claims),
        };
        files::write_atomic(path, content)
    }

    /// The content of a file in our JSON format.
    pub fn to_json(&self, claims: &Claims) -> String {
        json::render(self, claims)
    }

    /// Refuses, before a long search, a path that [`Table::write`] would refuse after it.
    pub fn check_writable(path: impl AsRef<Path>, nodes: usize, states: usize) -> Result<()> {
        let path = path.as_ref();
        if let TableFormat::Text = TableFormat::for_writing(path)? {
            text::check_size(nodes, states).map_err(|error| error.at(path.display()))?;
        }
        files::check_writable(path)
    }
}

/// S, N, F and T of `alg-S-N-F-T.txt` or `alg-S-N-F-T-c.txt`.
fn numbers_in_name(path: &Path) -> Option<[usize; 4]> {
    let stem = path.file_stem()?.to_str()?.to_ascii_lowercase();
    let numbers = stem.strip_prefix("alg-")?;
    let numbers = numbers.strip_suffix("-c").unwrap_or(numbers).split('-');
    numbers.map(|number| number.parse().ok()).collect::<Option<Vec<_>>>()?.try_into().ok()
}
