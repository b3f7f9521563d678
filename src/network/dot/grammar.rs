//! The statements of DOT.

use std::rc::Rc;

use itertools::{Itertools, iproduct};

use super::drawing::{DotEdge, Drawing, WHOLE_GRAPH};
use super::look::Look;
use super::tokens::DotTokens;
use crate::network::graph::members;
use crate::network::links::{Links, at_line};
use crate::{Error, Result};

const DEEPEST_NESTING: usize = 64;

struct DotReader<'t> {
    tokens: DotTokens<'t>,
    drawing: Drawing,
    depth: usize,
}

enum EdgeEnd {
    Nodes(Vec<usize>),
    /// Its nodes are those that it has when the statement ends.
    Subgraph(usize),
}

/// Whether the text starts as a graph does.
pub fn recognises(text: &str) -> bool {
    let mut tokens = DotTokens::new(text);
    tokens.keyword("strict");
    tokens.keyword("digraph") || header(&mut DotTokens::new(text)).is_ok()
}

pub fn parse(text: &str) -> Result<Links> {
    let mut tokens = DotTokens::new(text);
    let strict = header(&mut tokens).map_err(|error| at_line(tokens.line)(error))?;
    let mut reader = DotReader { tokens, drawing: Drawing::new(strict), depth: 0 };
    let read = reader.statements(WHOLE_GRAPH).and_then(|()| match reader.tokens.end() {
        true => Ok(()),
        false => Err(Error::input("there is more after the graph's closing brace")),
    });
    read.map_err(at_line(reader.tokens.line))?;
    reader.drawing.links()
}

/// Reads up to the opening brace, and tells whether the graph is strict.
fn header(tokens: &mut DotTokens) -> Result<bool> {
    let strict = tokens.keyword("strict");
    if !(tokens.keyword("graph") || tokens.keyword("digraph")) {
        return Err(tokens.expected("`graph`"));
    }
    tokens.name();
    if tokens.mark('{') { Ok(strict) } else { Err(tokens.expected("`{`")) }
}

impl DotReader<'_> {
    /// Reads up to the closing brace.
    fn statements(&mut self, within: usize) -> Result<()> {
        while !self.tokens.mark('}') {
            if self.tokens.keyword("node") {
                let look = self.defaults()?;
                self.drawing.subgraphs[within].node_defaults.update(&look);
            } else if self.tokens.keyword("edge") {
                let look = self.defaults()?;
                self.drawing.subgraphs[within].edge_defaults.update(&look);
            } else if let Some(look) = self.graph_attributes()? {
                if within == WHOLE_GRAPH {
                    self.drawing.look.update(&look);
                }
            } else if !self.tokens.mark(';') {
                self.nodes_or_edges(within)?;
            }
        }
        Ok(())
    }

    fn nodes_or_edges(&mut self, within: usize) -> Result<()> {
        let (mut ends, mut edges) = (vec![self.edge_end(within)?], Vec::new());
        while let Some(directed) = self.tokens.edge() {
            edges.push((directed, self.tokens.line));
            ends.push(self.edge_end(within)?);
        }
        let own = self.attribute_lists()?;
        if let [EdgeEnd::Nodes(nodes)] = &ends[..] {
            nodes.iter().for_each(|&node| self.drawing.restyle_node(node, &own));
        }
        let mut look = self.drawing.defaults(within, |around| &around.edge_defaults);
        look.update(&own);
        let look = Rc::new(look);
        let nodes_of = |end| match end {
            EdgeEnd::Nodes(nodes) => nodes,
            EdgeEnd::Subgraph(inner) => members(self.drawing.subgraphs[inner].nodes).collect(),
        };
        let ends = ends.into_iter().map(nodes_of).collect_vec();
        for (pair, (directed, line)) in ends.windows(2).zip(edges) {
            for (&tail, &head) in iproduct!(&pair[0], &pair[1]) {
                let edge = DotEdge { ends: [tail, head], directed, look: look.clone(), line };
                self.drawing.edge(edge, &own)?;
            }
        }
        Ok(())
    }

    /// A subgraph, or nodes with commas between them. A port only says where a line touches a node.
    fn edge_end(&mut self, within: usize) -> Result<EdgeEnd> {
        let has_keyword = self.tokens.keyword("subgraph");
        let name = has_keyword.then(|| self.tokens.name()).flatten();
        if self.tokens.mark('{') {
            if self.depth == DEEPEST_NESTING {
                return Err(Error::input(format!(
                    "braces are nested more than {DEEPEST_NESTING} deep"
                )));
            }
            let inner = self.drawing.subgraph(within, name);
            self.depth += 1;
            self.statements(inner)?;
            self.depth -= 1;
            return Ok(EdgeEnd::Subgraph(inner));
        }
        if has_keyword {
            return Err(self.tokens.expected("`{`"));
        }
        let mut nodes = Vec::new();
        loop {
            let node = self.drawing.node(within, self.tokens.node_name()?)?;
            nodes.extend((!nodes.contains(&node)).then_some(node));
            while self.tokens.mark(':') {
                self.tokens.name().ok_or_else(|| self.tokens.expected("a port"))?;
            }
            if !self.tokens.mark(',') {
                return Ok(EdgeEnd::Nodes(nodes));
            }
        }
    }

    /// `graph [...]` or `name = value`, if one comes next.
    fn graph_attributes(&mut self) -> Result<Option<Look>> {
        if self.tokens.keyword("graph") {
            return self.defaults().map(Some);
        }
        let (mut ahead, mut look) = (self.tokens, Look::default());
        if ahead.name().is_none() || !ahead.mark('=') {
            return Ok(None);
        }
        self.attribute(&mut look).map(|()| Some(look))
    }

    /// What follows `graph`, `node` or `edge`.
    fn defaults(&mut self) -> Result<Look> {
        if !{ self.tokens }.mark('[') {
            let help = "a node that is called graph, node or edge needs quotes";
            return Err(self.tokens.expected("`[`").with_help(help));
        }
        self.attribute_lists()
    }

    fn attribute_lists(&mut self) -> Result<Look> {
        let mut look = Look::default();
        while self.tokens.mark('[') {
            while !self.tokens.mark(']') {
                if !(self.tokens.mark(',') || self.tokens.mark(';')) {
                    self.attribute(&mut look)?;
                }
            }
        }
        Ok(look)
    }

    fn attribute(&mut self, look: &mut Look) -> Result<()> {
        let name = self.tokens.name().ok_or_else(|| self.tokens.expected("an attribute or `]`"))?;
        if !self.tokens.mark('=') {
            return Err(self.tokens.expected(&format!("`=` after {name:?}")));
        }
        look.set(&name, &self.tokens.name().ok_or_else(|| self.tokens.expected("a value"))?);
        Ok(())
    }
}
