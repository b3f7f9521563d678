//! GraphML, with the labels, groups and arrowheads of yEd.

use itertools::Itertools;
use roxmltree::{Document, Node as Element, ParsingOptions};

use super::arrow::{Way, truth};
use super::declared::{Declarations, DeclaredNode, line_at};
use super::links::{Links, at_line};
use crate::{Error, Result};

/// The XML reader recurses, so a file that is nested far deeper would overflow the stack.
const DEEPEST_NESTING: usize = 64;

pub fn recognises(text: &str) -> bool {
    ["<?xml", "<!", "<graph", "<gexf"].iter().any(|opening| text.trim_start().starts_with(opening))
}

pub fn parse(whole: &str) -> Result<Links> {
    // XML allows nothing before its declaration.
    let text = whole.trim_start();
    check_nesting(text)?;
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let document = Document::parse_with_options(text, options).map_err(|cause| {
        Error::input(format!("this is not well-formed XML: {cause}")).caused_by(cause)
    })?;
    let line = |element: Element| line_at(whole, whole.len() - text.len() + element.range().start);
    let root = document.root_element();
    if !root.has_tag_name("graphml") {
        let format = root.tag_name().name().to_uppercase();
        return Err(Error::input(format!("this XML is {format}, which byzcount does not read"))
            .with_help("save the network as GraphML"));
    }
    let graph = children(root, "graph").exactly_one().map_err(|graphs| {
        Error::input(format!("expected one <graph>, found {}", graphs.count()))
    })?;
    let all = |tag: &'static str| {
        let in_a_graph =
            |element: &Element| element.parent().is_some_and(|up| up.has_tag_name("graph"));
        graph.descendants().filter(move |element| element.has_tag_name(tag)).filter(in_a_graph)
    };
    if let Some(element) = all("hyperedge").chain(all("locator")).next() {
        let error = Error::input(format!("a <{}> cannot be read", element.tag_name().name()));
        return Err(at_line(line(element))(error.with_help("write an <edge> for each link")));
    }

    let elements = all("node").collect_vec();
    let (label, name, junction) =
        (keys(root, "label"), keys(root, "name"), keys(root, "hyperedge"));
    let declare = |&element: &Element| {
        let no_id = || at_line(line(element))(Error::input("this node has no id"));
        let drawn = || graphics(element, "NodeLabel").find_map(|label| label.text());
        Ok(DeclaredNode {
            id: element.attribute("id").ok_or_else(no_id)?.to_owned(),
            label: data(element, &name).or(data(element, &label)).or_else(drawn).map(str::to_owned),
            is_group: children(element, "graph").next().is_some(),
            is_junction: data(element, &junction).and_then(truth) == Some(true),
        })
    };
    let nodes: Vec<_> = elements.iter().map(declare).collect::<Result<_>>()?;
    let mut declared = Declarations::new(&nodes, |position| line(elements[position]))?;
    for edge in all("edge") {
        way(edge)
            .and_then(|way| declared.edge(edge.attribute("source"), edge.attribute("target"), way))
            .map_err(|error| at_line(line(edge))(error))?;
    }
    Ok(declared.links)
}

fn way(edge: Element) -> Result<Way> {
    // yEd calls every graph directed, and keeps what the user drew here.
    if let Some(arrows) = graphics(edge, "Arrows").next() {
        let shape = |end| arrows.attribute(end).filter(|shape| *shape != "none");
        return Way::of_shapes(shape("source"), shape("target"));
    }
    if edge
        .document()
        .root_element()
        .namespaces()
        .any(|space| space.uri().contains("yfiles-for-html"))
    {
        return Err(Error::input("the arrowheads of yEd Live's styles cannot be read")
            .with_help("save the file from yEd's desktop edition, or write an edge list"));
    }
    let default = edge.ancestors().find_map(|graph| graph.attribute("edgedefault"));
    let (said, way) =
        match (edge.attribute("directed"), edge.attribute("type").and_then(Way::of_word)) {
            (Some(word), _) => {
                (Some(word), truth(word).map(|one_way| Way::of_heads(false, one_way)))
            }
            (None, Some(way)) => return Ok(way),
            (None, None) => (default, default.and_then(Way::of_word)),
        };
    way.ok_or_else(|| {
        let cause = match said {
            Some(word) => format!("{word:?} does not say whether this edge is directed"),
            None => "nothing says whether this edge is directed".to_owned(),
        };
        Error::input(cause).with_help(r#"give <graph> edgedefault="undirected" or "directed""#)
    })
}

fn children<'d, 't>(parent: Element<'d, 't>, tag: &str) -> impl Iterator<Item = Element<'d, 't>> {
    parent.children().filter(move |child| child.has_tag_name(tag))
}

/// The ids of the keys under which nodes have this attribute.
fn keys<'d>(root: Element<'d, '_>, attribute: &str) -> Vec<&'d str> {
    let serves = |key: &Element| {
        matches!(key.attribute("for"), None | Some("node" | "all"))
            && key.attribute("attr.name").is_some_and(|name| name.eq_ignore_ascii_case(attribute))
    };
    children(root, "key").filter(serves).filter_map(|key| key.attribute("id")).collect()
}

fn data<'d>(node: Element<'d, '_>, keys: &[&str]) -> Option<&'d str> {
    let is_wanted = |data: &Element| data.attribute("key").is_some_and(|key| keys.contains(&key));
    children(node, "data").find(is_wanted)?.text()
}

/// The elements of this name in which yEd describes how a node or an edge looks.
fn graphics<'d, 't>(owner: Element<'d, 't>, tag: &str) -> impl Iterator<Item = Element<'d, 't>> {
    let inside = children(owner, "data").flat_map(|data| data.descendants());
    inside.filter(move |element| element.has_tag_name(tag))
}

fn check_nesting(text: &str) -> Result<()> {
    let mut depth = 0_usize;
    for tag in text.split('<').skip(1).filter(|tag| !tag.starts_with(['?', '!'])) {
        // A `>` in a quoted value does not end a tag.
        let mut quote = None;
        let end = tag.find(|letter| {
            if quote == Some(letter) {
                quote = None;
            } else if quote.is_none() && "\"'".contains(letter) {
                quote = Some(letter);
            }
            quote.is_none() && letter == '>'
        });
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !tag[..end.unwrap_or(0)].ends_with('/') {
            depth += 1;
        }
        if depth > DEEPEST_NESTING {
            return Err(Error::input(format!(
                "elements are nested more than {DEEPEST_NESTING} deep"
            )));
        }
    }
    Ok(())
}
