//! The attributes that decide whether an edge is drawn, and with which arrowheads.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::network::arrow::{Way, truth};
use crate::{Error, Result};

const THAT_MATTER: [&str; 13] = [
    "dir",
    "arrowhead",
    "arrowtail",
    "arrowsize",
    "style",
    "color",
    "penwidth",
    "lhead",
    "ltail",
    "key",
    "compound",
    "bgcolor",
    "layerselect",
];

/// An arrow's name is made of these, as in `odot` or `lteeoldiamond`.
const ARROW_PARTS: [&str; 19] = [
    "normal", "none", "open", "empty", "half", "icurve", "curve", "crow", "tee", "box", "diamond",
    "dot", "inv", "vee", "pen", "o", "l", "r", "e",
];

/// Of a node, an edge or the graph.
#[derive(Clone, Default)]
pub struct Look(BTreeMap<&'static str, Rc<str>>);

impl Look {
    pub fn set(&mut self, attribute: &str, value: &str) {
        if let Some(attribute) = THAT_MATTER.into_iter().find(|known| *known == attribute) {
            self.0.insert(attribute, value.into());
        }
    }

    pub fn update(&mut self, newer: &Self) {
        self.0.extend(newer.0.clone());
    }

    /// An empty value stands for the default.
    pub fn get(&self, attribute: &str) -> Option<&str> {
        self.0.get(attribute).map(|value| &**value).filter(|value| !value.is_empty())
    }

    pub fn is_invisible(&self) -> bool {
        let mut styles = self.get("style").unwrap_or("").split([',', ' ']);
        styles.any(|style| style == "invis" || style == "invisible")
    }

    /// Which way an edge with this look works, or `None` if it is not drawn.
    pub fn way(&self, directed: bool, graph: &Self) -> Result<Option<Way>> {
        let colour = self.get("color").unwrap_or("").to_lowercase();
        let has_no_alpha = colour.len() == 9 && colour.starts_with('#') && colour.ends_with("00");
        if self.is_invisible()
            || has_no_alpha
            || ["transparent", "invis", "none"].contains(&&*colour)
        {
            return Ok(None);
        }
        let is_zero = |attribute| self.get(attribute).is_some_and(|size| size.parse() == Ok(0.0));
        let ground = graph.get("bgcolor").unwrap_or("white").to_lowercase();
        if is_zero("penwidth")
            || colour.replace("#ffffff", "white") == ground.replace("#ffffff", "white")
        {
            return Err(Error::input("this edge's line cannot be seen, so it may be no link")
                .with_help(
                    "give it style=invis if it is none, and else another color or penwidth",
                ));
        }
        let is_compound = graph.get("compound").is_some_and(|word| truth(word) != Some(false));
        if let Some(cluster) = self.get("lhead").or(self.get("ltail")).filter(|_| is_compound) {
            let cause = format!("this edge names one node, but is drawn to all of {cluster:?}");
            return Err(Error::input(cause)
                .with_help("leave out lhead and ltail, and name each node, as in `e -- {a b c}`"));
        }

        let (at_tail, at_head) = match self.get("dir") {
            None => (false, directed),
            Some("forward") => (false, true),
            Some("back") => (true, false),
            Some("both") => (true, true),
            Some("none") => (false, false),
            Some(other) => {
                return Err(Error::input(format!("Graphviz ignores dir={other:?}"))
                    .with_help("write forward, back, both or none"));
            }
        };
        let (tail, head) = (self.shape("arrowtail", at_tail)?, self.shape("arrowhead", at_head)?);
        let way = Way::of_shapes(tail, head)?;
        let is_asked_for = |end| self.get(end).is_some_and(|shape| shape != "none");
        let is_hidden = match (tail, head) {
            (None, None) => {
                at_head && is_asked_for("arrowtail") || at_tail && is_asked_for("arrowhead")
            }
            _ => way != Way::Both && is_zero("arrowsize"),
        };
        if is_hidden {
            return Err(Error::input(
                "this edge asks for an arrowhead that Graphviz does not draw",
            )
            .with_help("say which way it works with dir=forward, back or both alone"));
        }
        Ok(Some(way))
    }

    /// The arrowhead at one end, if `dir` puts one there.
    fn shape(&self, end: &str, is_on: bool) -> Result<Option<&str>> {
        let shape = self.get(end).unwrap_or("normal");
        if !is_on || shape.replace("none", "").is_empty() {
            return Ok(None);
        }
        let mut rest = shape;
        while let Some(shorter) = ARROW_PARTS.iter().find_map(|part| rest.strip_prefix(part)) {
            rest = shorter;
        }
        match rest {
            "" => Ok(Some(shape)),
            _ => Err(Error::input(format!("Graphviz has no {end} {shape:?}"))),
        }
    }
}
