//! Telling the formats of a topology file apart, by their content.

use std::path::Path;

use itertools::Itertools;

use super::graph::Network;
use super::{dot, gml, graphml, list};
use crate::{Error, Result, files};

/// How the formats that we do not read begin, in small letters.
const FOREIGN: [(&str, &str); 9] = [
    ("*vertices", "Pajek"),
    ("*network", "Pajek"),
    ("%%matrixmarket", "Matrix Market"),
    ("nodedef>", "GDF"),
    ("leda.graph", "LEDA"),
    ("(tlp ", "Tulip"),
    ("flowchart ", "Mermaid"),
    ("graph td\n", "Mermaid"),
    ("graph lr\n", "Mermaid"),
];

impl Network {
    pub fn read(path: &Path) -> Result<Self> {
        let text = files::read_text(path)?;
        let mut network = Self::parse(&text).map_err(|error| error.at(path.display()))?;
        for warning in &mut network.warnings {
            *warning = format!("{}: {warning}", path.display());
        }
        Ok(network)
    }

    pub fn parse(text: &str) -> Result<Self> {
        // Text from a web page or a chat may still have its code fence.
        let unfenced = |line| if str::starts_with(line, "```") { "" } else { line };
        let text = text.split('\n').map(unfenced).join("\n").replace(['\u{feff}', '\u{200b}'], " ");
        let links = if graphml::recognises(&text) {
            graphml::parse(&text)
        } else if dot::recognises(&text) {
            dot::parse(&text)
        } else if gml::recognises(&text) {
            gml::parse(&text)
        } else if let Some(format) = foreign_format(&text) {
            Err(Error::input(format!("this is {format}, which byzcount does not read"))
                .with_help("save the network as GraphML, GML, DOT or an edge list"))
        } else {
            list::parse(&text)
        };
        links?.numbered()
    }
}

fn foreign_format(text: &str) -> Option<&'static str> {
    let start = text.trim_start().chars().take(20).collect::<String>().to_lowercase();
    let is_json = || {
        start.starts_with(['{', '[']) && serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok()
    };
    let known = FOREIGN.iter().find(|(opening, _)| start.starts_with(opening));
    known.map(|(_, format)| *format).or_else(|| is_json().then_some("JSON"))
}
