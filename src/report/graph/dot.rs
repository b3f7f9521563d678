//! The picture for Graphviz. Every label is of our own making, so none needs escaping.

use itertools::Itertools;

use super::picture::Picture;

impl Picture {
    pub fn dot(&self) -> String {
        let mut lines = vec![
            format!("graph [label=\"{}\", labelloc=t, fontname=\"sans-serif\"]", self.title),
            "node [shape=box, style=\"rounded,filled\", fontname=\"monospace\", height=0.3]".into(),
            "edge [arrowsize=0.7]".into(),
        ];
        for (row, rounds) in self.rows.iter().enumerate() {
            lines.push("{ rank=same".into());
            lines.push(format!("  row{row} [label=\"{rounds} to go\", shape=none, style=\"\"]"));
            for (number, vertex) in self.vertices.iter().enumerate().filter(|(_, v)| v.row == row) {
                let (label, ink, fill) = (&vertex.label, vertex.style.ink(), vertex.style.fill());
                lines.push(format!(
                    "  v{number} [label=\"{label}\", color=\"{ink}\", fillcolor=\"{fill}\"]"
                ));
            }
            lines.push("}".into());
        }
        for row in 1..self.rows.len() {
            lines.push(format!("row{} -> row{row} [style=invis]", row - 1));
        }
        for (&(from, to), style) in &self.edges {
            let (ink, width) = (style.ink(), style.line_width());
            let upward = self.vertices[to].row < self.vertices[from].row;
            let free = if upward { ", constraint=false" } else { "" };
            lines.push(format!("v{from} -> v{to} [color=\"{ink}\", penwidth={width}{free}]"));
        }
        format!("digraph projection {{\n  {}\n}}\n", lines.iter().join("\n  "))
    }
}
