//! The picture as SVG. Every label is of our own making, so none needs escaping.

use std::fmt::Write;

use itertools::Itertools;

use super::layout::{EdgeRoute, GraphLayout, VertexPlace};
use super::picture::{Picture, Style};

const MARGIN: f64 = 16.0;
/// Room for the names of the rows.
const LEFT: f64 = 112.0;
/// Room for the title, and for the arcs above the first row.
const TOP: f64 = 104.0;
/// Room for the arcs below the last row.
const BOTTOM: f64 = 56.0;
const HALF_HEIGHT: f64 = 12.0;
const LEGEND_LINE: f64 = 20.0;
const TITLE_CHARACTER: f64 = 9.0;

struct GraphCanvas {
    layout: GraphLayout,
    row_height: f64,
}

impl Picture {
    pub fn svg(&self) -> String {
        let row_height = if self.summarised { 50.0 } else { 76.0 };
        let canvas = GraphCanvas { layout: GraphLayout::of(self), row_height };
        let title_width = self.title.len() as f64 * TITLE_CHARACTER;
        let width = (LEFT + canvas.layout.width).max(title_width) + 2.0 * MARGIN;
        let legend_top = canvas.y(self.rows.len() - 1) + BOTTOM;
        let height = legend_top + LEGEND_LINE * (self.legend.len() + 1) as f64 + MARGIN;

        let mut parts = vec![
            format!(
                r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13">"#
            ),
            format!("<title>{}</title>", self.title),
            r#"<rect width="100%" height="100%" fill="white"/>"#.into(),
            format!(
                r#"<text x="{MARGIN}" y="28" font-size="15" font-weight="bold">{}</text>"#,
                self.title
            ),
            caption(MARGIN, TOP - 28.0, "rounds to go"),
        ];
        parts.extend(self.edges.values().sorted().dedup().map(|&style| arrowhead(style)));
        for (row, rounds) in self.rows.iter().enumerate() {
            parts.push(caption(MARGIN, canvas.y(row) + 4.0, rounds));
        }
        parts.extend(canvas.layout.routes.iter().map(|route| canvas.edge(route)));
        for (vertex, place) in self.vertices.iter().zip(&canvas.layout.places) {
            let (x, y) = canvas.centre(place);
            parts.push(rounded_box(x, y, place.width, HALF_HEIGHT, vertex.style));
            parts.push(format!(
                r#"<text x="{x}" y="{}" text-anchor="middle" font-family="monospace">{}</text>"#,
                y + 4.5,
                vertex.label
            ));
        }
        let mut y = legend_top;
        for &(style, meaning) in &self.legend {
            // Where all is drawn, the quiet styles tell edges apart and not vertices.
            let half_height = if self.summarised || style >= Style::Counting { 5.0 } else { 0.2 };
            parts.push(rounded_box(MARGIN + 10.0, y, 20.0, half_height, style));
            parts.push(caption(MARGIN + 30.0, y + 4.0, meaning));
            y += LEGEND_LINE;
        }
        parts.push(caption(MARGIN, y + 4.0, "Each digit is a node's state, node 0 first."));
        parts.join("\n") + "\n</svg>\n"
    }
}

impl GraphCanvas {
    fn y(&self, row: usize) -> f64 {
        TOP + row as f64 * self.row_height
    }

    fn centre(&self, place: &VertexPlace) -> (f64, f64) {
        (LEFT + place.x, self.y(place.row))
    }

    fn edge(&self, route: &EdgeRoute) -> String {
        let mut places = route.places.iter().map(|&place| &self.layout.places[place]).collect_vec();
        if route.upward {
            places.reverse();
        }
        let path = match places[..] {
            [from, to] if from.row == to.row => self.arc(from, to),
            _ => self.curve(&places, if route.upward { -1.0 } else { 1.0 }),
        };
        let (ink, width) = (route.style.ink(), route.style.line_width());
        format!(
            r#"<path d="{path}" fill="none" stroke="{ink}" stroke-width="{width}" marker-end="url(#{:?})"/>"#,
            route.style
        )
    }

    /// From row to row. `sense` is 1 downwards and -1 upwards.
    fn curve(&self, places: &[&VertexPlace], sense: f64) -> String {
        // Ends lean towards where the edge goes, which keeps the arrowheads at a vertex apart.
        let end = |place: &VertexPlace, other: &VertexPlace, side: f64| {
            let (x, y) = self.centre(place);
            let reach = place.width * 0.35;
            let lean =
                ((other.x - place.x) * 0.1 + side * (sense - 1.0) * 6.0).clamp(-reach, reach);
            (x + lean, y + side * sense * HALF_HEIGHT)
        };
        let (x, y) = end(places[0], places[1], 1.0);
        let mut path = format!("M{x:.1} {y}");
        for (from, to) in places.iter().tuple_windows() {
            let ((x0, y0), (x1, y1)) = (end(from, to, 1.0), end(to, from, -1.0));
            let middle = (y0 + y1) / 2.0;
            let _ = write!(path, " L{x0:.1} {y0} C{x0:.1} {middle} {x1:.1} {middle} {x1:.1} {y1}");
        }
        path
    }

    /// Within a row: above it when going right, and below it when going left.
    fn arc(&self, from: &VertexPlace, to: &VertexPlace) -> String {
        let ((x0, y), (x1, _)) = (self.centre(from), self.centre(to));
        let side = if x1 >= x0 { -1.0 } else { 1.0 };
        let apart = if x0 == x1 { 9.0 } else { 5.0 * side };
        let (x0, x1) = (x0 - apart, x1 + apart);
        let rim = y + side * HALF_HEIGHT;
        let peak = rim + side * (22.0 + (x1 - x0).abs() / 20.0).min(56.0);
        format!("M{x0} {rim} C{x0} {peak:.1} {x1} {peak:.1} {x1} {rim}")
    }
}

fn arrowhead(style: Style) -> String {
    let size = if style >= Style::Counting { 10 } else { 7 };
    format!(
        r#"<marker id="{style:?}" viewBox="0 0 8 8" refX="7" refY="4" markerUnits="userSpaceOnUse" markerWidth="{size}" markerHeight="{size}" orient="auto"><path d="M0 0.5 L8 4 L0 7.5z" fill="{}"/></marker>"#,
        style.ink()
    )
}

fn rounded_box(x: f64, y: f64, width: f64, half_height: f64, style: Style) -> String {
    format!(
        r#"<rect x="{}" y="{}" width="{width}" height="{}" rx="5" fill="{}" stroke="{}" stroke-width="{}"/>"#,
        x - width / 2.0,
        y - half_height,
        2.0 * half_height,
        style.fill(),
        style.ink(),
        style.line_width()
    )
}

fn caption(x: f64, y: f64, text: &str) -> String {
    format!(r#"<text x="{x}" y="{y}" fill="{}">{text}</text>"#, Style::Plain.ink())
}
