//! The nodes on a circle, and the links that carry the count.

use std::f64::consts::TAU;

use super::canvas::{ACCENT, Canvas, FAINT, GOOD, INK, Point};
use crate::design::Design;
use crate::network::Role;

const NODE_RADIUS: f64 = 13.0;
const LINK: &str = "#9aa5b1";

pub fn network(design: &Design) -> String {
    let (layout, nodes) = (design.layout(), design.nodes());
    let radius = (nodes as f64 * 2.5 * NODE_RADIUS / TAU).max(80.0);
    let size = 2.0 * (radius + NODE_RADIUS + 8.0);
    let place = |node: usize| {
        let angle = TAU * node as f64 / nodes as f64;
        Point(size / 2.0 + radius * angle.sin(), size / 2.0 - radius * angle.cos())
    };
    let mut canvas = Canvas::default();
    canvas.add(format_args!(
        r#"<marker id="hears" markerUnits="userSpaceOnUse" markerWidth="9" markerHeight="8" refX="{}" refY="4" orient="auto"><path d="M0 0L9 4L0 8z" fill="{LINK}"/></marker>"#,
        NODE_RADIUS + 9.0
    ));
    // A large core has so many links that they would hide the nodes.
    let core_style =
        if layout.core.len() > 16 { r#"opacity="0.25""# } else { r#"stroke-width="1.5""# };
    for node in 0..nodes {
        for &source in layout.sources_of(node) {
            match layout.roles[node] {
                Role::Core if source < node => {
                    canvas.line(place(source), place(node), ACCENT, core_style)
                }
                Role::Core => {}
                _ => canvas.line(place(source), place(node), LINK, r#"marker-end="url(#hears)""#),
            }
        }
    }
    for node in 0..nodes {
        let Point(x, y) = place(node);
        let fill = match layout.roles[node] {
            Role::Core => ACCENT,
            Role::Predictor => GOOD,
            Role::Follower { .. } => FAINT,
        };
        canvas.add(format_args!(
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="{NODE_RADIUS}" fill="{fill}" stroke="{INK}"/>"#
        ));
        canvas.text(Point(x, y + 4.0), "middle", "#fff", node);
    }
    canvas.finish(size, size, "The nodes and the links that they read")
}
