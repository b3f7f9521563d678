//! What GraphML and GML share: nodes are declared with an id, and edges name two ids.

use std::collections::HashMap;

use itertools::Itertools;

use super::arrow::Way;
use super::links::{Links, at_line, past_the_limit, plain_name};
use crate::{Error, Result, limits};

pub struct DeclaredNode {
    pub id: String,
    pub label: Option<String>,
    /// A frame around other nodes, as yEd draws them.
    pub is_group: bool,
    /// The Topology Zoo's mark for a point where lines meet on a map.
    pub is_junction: bool,
}

/// The nodes of a file. Edges are added once all of these are known.
pub struct Declarations {
    pub links: Links,
    /// `None` for a group.
    by_id: HashMap<String, Option<usize>>,
}

impl Declarations {
    /// Nodes are named by their labels if each has a different one, and else by their ids.
    /// `line_of` gives the line of a node from its position in `nodes`.
    pub fn new(nodes: &[DeclaredNode], line_of: impl Fn(usize) -> usize) -> Result<Self> {
        let label = |node: &DeclaredNode| {
            let words = node.label.as_deref()?.split_whitespace().join(" ");
            (!words.is_empty()).then(|| plain_name(&words))
        };
        let labels = nodes.iter().filter(|node| !node.is_group).map(label);
        let by_label = labels.clone().all(|label| label.is_some()) && { labels }.all_unique();

        let mut all = Self { links: Links::new(), by_id: HashMap::new() };
        all.links.lists_all_nodes = true;
        for (position, node) in nodes.iter().enumerate() {
            let name = label(node).filter(|_| by_label).unwrap_or_else(|| node.id.clone());
            all.declare(node, &name).map_err(|error| at_line(line_of(position))(error))?;
        }
        Ok(all)
    }

    fn declare(&mut self, node: &DeclaredNode, name: &str) -> Result<()> {
        if self.by_id.contains_key(&node.id) {
            return Err(Error::input(format!("a second node has the id {:?}", node.id)));
        }
        if self.by_id.len() > limits::NODES * limits::NODES {
            return Err(past_the_limit(name));
        }
        if node.is_junction {
            let warning =
                format!("{name:?} is marked as a junction of lines, and is read as a node");
            self.links.warnings.push(warning);
        }
        let number = (!node.is_group).then(|| self.links.another_node(name)).transpose()?;
        self.by_id.insert(node.id.clone(), number);
        Ok(())
    }

    pub fn edge(&mut self, source: Option<&str>, target: Option<&str>, way: Way) -> Result<()> {
        let end = |role: &str, id: Option<&str>| {
            let id = id.ok_or_else(|| Error::input(format!("this edge has no {role}")))?;
            match self.by_id.get(id) {
                Some(&Some(node)) => Ok(node),
                Some(None) => Err(Error::input(format!("this edge ends at the group {id:?}"))
                    .with_help("draw an edge to each node that is meant")),
                None => Err(Error::input(format!("this edge's {role}, {id:?}, is no node's id"))),
            }
        };
        let (source, target) = (end("source", source)?, end("target", target)?);
        self.links.link(source, target, way);
        Ok(())
    }
}

/// The line, from 1, of a position in a text.
pub fn line_at(text: &str, position: usize) -> usize {
    1 + text[..position].matches('\n').count()
}
