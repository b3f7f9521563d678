//! Tables as files: which format a file has, and what it claims about its table.

use std::path::Path;

use super::{Table, json, text};
use crate::{Error, Result, files};

/// What a file says about its table. None of it is trusted: the verifier decides.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Claims {
    pub faults: Option<usize>,
    pub time: Option<usize>,
    /// The command that finds the table.
    pub command: Option<String>,
}

enum Format {
    Text,
    Json,
}

impl Format {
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
    /// Reads either format. What the content does not claim comes from a name of the authors' form.
    pub fn read(path: &Path) -> Result<(Self, Claims)> {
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

    /// Tells the formats apart by content, so a file may have any name.
    pub fn parse(content: &str) -> Result<(Self, Claims)> {
        if content.lines().any(|line| line.trim_start().starts_with('{')) {
            json::parse(content)
        } else {
            Ok((text::parse(content)?, Claims::default()))
        }
    }

    /// Writes the format that the extension names. The text format has no room for claims.
    pub fn write(&self, path: &Path, claims: &Claims) -> Result<()> {
        Self::check_writable(path, self.nodes(), self.states())?;
        let content = match Format::for_writing(path)? {
            Format::Text => text::render(self),
            Format::Json => json::render(self, claims),
        };
        files::write_atomic(path, content)
    }

    /// The content of a file in our own format.
    pub fn to_json(&self, claims: &Claims) -> String {
        json::render(self, claims)
    }

    /// Refuses, before a long search, a path that [`Table::write`] would refuse after it.
    pub fn check_writable(path: &Path, nodes: usize, states: usize) -> Result<()> {
        if let Format::Text = Format::for_writing(path)? {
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
