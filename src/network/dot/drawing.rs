//! What the statements of a DOT file add up to, by the rules of Graphviz's own reader.

use std::collections::HashMap;
use std::rc::Rc;

use super::look::Look;
use crate::network::graph::NodeSet;
use crate::network::links::{Links, at_line, past_the_limit};
use crate::{Error, Result, limits};

/// One short statement can make thousands of edges.
const MOST_EDGES: usize = 200_000;

/// The graph itself, among the subgraphs.
pub const WHOLE_GRAPH: usize = 0;

#[derive(Default)]
pub struct Subgraph {
    parent: Option<usize>,
    pub nodes: NodeSet,
    /// What `node [...]` and `edge [...]` have set here.
    pub node_defaults: Look,
    pub edge_defaults: Look,
}

/// An edge, or all that one statement says of it.
#[derive(Clone)]
pub struct DotEdge {
    pub ends: [usize; 2],
    pub directed: bool,
    pub look: Rc<Look>,
    pub line: usize,
}

#[derive(Default)]
pub struct Drawing {
    strict: bool,
    pub look: Look,
    pub subgraphs: Vec<Subgraph>,
    named_subgraphs: HashMap<(usize, String), usize>,
    nodes: Vec<(String, Look)>,
    edges: Vec<DotEdge>,
    /// The edges that a later statement can change: those with a key, and all in a strict graph.
    named_edges: HashMap<([usize; 2], bool, Option<String>), usize>,
}

impl Drawing {
    pub fn new(strict: bool) -> Self {
        Self { strict, subgraphs: vec![Subgraph::default()], ..Self::default() }
    }

    /// A name that `parent` has used before opens that subgraph again, with its nodes and defaults.
    pub fn subgraph(&mut self, parent: usize, name: Option<String>) -> usize {
        let new = self.subgraphs.len();
        let found =
            name.map_or(new, |name| *self.named_subgraphs.entry((parent, name)).or_insert(new));
        if found == new {
            self.subgraphs.push(Subgraph { parent: Some(parent), ..Subgraph::default() });
        }
        found
    }

    /// This subgraph and those around it, the outermost first.
    fn enclosing(&self, subgraph: usize) -> impl Iterator<Item = usize> + use<> {
        let outwards = std::iter::successors(Some(subgraph), |&inner| self.subgraphs[inner].parent);
        outwards.collect::<Vec<_>>().into_iter().rev()
    }

    pub fn defaults(&self, subgraph: usize, kind: fn(&Subgraph) -> &Look) -> Look {
        let mut look = Look::default();
        self.enclosing(subgraph).for_each(|around| look.update(kind(&self.subgraphs[around])));
        look
    }

    /// Defaults count only where a node first appears.
    pub fn node(&mut self, subgraph: usize, name: String) -> Result<usize> {
        let node = self.nodes.iter().position(|(known, _)| *known == name);
        let node = node.unwrap_or(self.nodes.len());
        if node == limits::NODES {
            return Err(past_the_limit(&name));
        }
        if node == self.nodes.len() {
            self.nodes.push((name, self.defaults(subgraph, |around| &around.node_defaults)));
        }
        self.enclosing(subgraph).for_each(|around| self.subgraphs[around].nodes |= 1 << node);
        Ok(node)
    }

    pub fn restyle_node(&mut self, node: usize, look: &Look) {
        self.nodes[node].1.update(look);
    }

    /// Adds an edge, or gives the attributes in `own` to the one that it repeats.
    pub fn edge(&mut self, edge: DotEdge, own: &Look) -> Result<()> {
        let ([tail, head], new) = (edge.ends, self.edges.len());
        if tail == head {
            return Ok(());
        }
        let key = own.get("key");
        let mut found = new;
        if self.strict || key.is_some() {
            let ends = if edge.directed { edge.ends } else { [tail.min(head), tail.max(head)] };
            let name = (ends, edge.directed, key.filter(|_| !self.strict).map(str::to_owned));
            found = *self.named_edges.entry(name).or_insert(new);
        }
        match self.edges.get_mut(found) {
            Some(old) if key.is_some() && key != old.look.get("key") => {
                return Err(Error::input(
                    "a strict graph has one edge between two nodes, and this key asks for another",
                ));
            }
            Some(old) => {
                Rc::make_mut(&mut old.look).update(own);
                old.line = edge.line;
            }
            None if new == MOST_EDGES => {
                return Err(Error::input(format!("there are more than {MOST_EDGES} edges")));
            }
            None => self.edges.push(edge),
        }
        Ok(())
    }

    /// What is drawn. Invisible nodes and edges only steer the layout.
    pub fn links(&self) -> Result<Links> {
        if self.look.get("layerselect").is_some() {
            return Err(Error::input("layerselect draws only a part of the graph")
                .with_help("leave it out, with the nodes and edges that are not meant"));
        }
        let mut links = Links::new();
        let visible = |(name, look): &(String, Look)| {
            (!look.is_invisible()).then(|| links.another_node(name)).transpose()
        };
        let nodes: Vec<_> = self.nodes.iter().map(visible).collect::<Result<_>>()?;
        for edge in &self.edges {
            let way = edge.look.way(edge.directed, &self.look).map_err(at_line(edge.line))?;
            let Some(way) = way else { continue };
            let [tail, head] = edge.ends.map(|end| {
                nodes[end].ok_or_else(|| {
                    let name = &self.nodes[end].0;
                    let error =
                        Error::input(format!("this edge ends at {name:?}, which is invisible"));
                    at_line(edge.line)(
                        error.with_help("show that node, or link the others directly"),
                    )
                })
            });
            links.link(tail?, head?, way);
        }
        Ok(links)
    }
}
