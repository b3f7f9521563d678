//! The pictures of a report, as SVG. They hold numbers and our own words, never a user's text.

mod histogram;
mod network;
mod recovery;

use std::fmt::{Display, Write};

pub use histogram::histogram;
pub use network::network;
pub use recovery::recovery;

const INK: &str = "#1f2933";
const FAINT: &str = "#616e7c";
const GOOD: &str = "#1b7f4b";
const BAD: &str = "#b42318";
const ACCENT: &str = "#2f6db5";

/// An SVG in the making.
#[derive(Default)]
struct Canvas(String);

#[derive(Clone, Copy)]
struct Point(f64, f64);

impl Canvas {
    fn add(&mut self, element: impl Display) {
        let _ = writeln!(self.0, "{element}");
    }

    fn rectangle(&mut self, Point(x, y): Point, width: f64, height: f64, fill: &str) {
        self.add(format_args!(r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" rx="2" fill="{fill}"/>"#));
    }

    fn line(&mut self, Point(x1, y1): Point, Point(x2, y2): Point, colour: &str, more: &str) {
        self.add(format_args!(r#"<line x1="{x1:.1}" y1="{y1:.1}" x2="{x2:.1}" y2="{y2:.1}" stroke="{colour}" {more}/>"#));
    }

    /// `anchor` is "start", "middle" or "end".
    fn text(&mut self, Point(x, y): Point, anchor: &str, colour: &str, text: impl Display) {
        self.add(format_args!(
            r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" fill="{colour}">{text}</text>"#
        ));
    }

    /// The white ground keeps the picture legible on a dark page.
    fn finish(self, width: f64, height: f64, description: &str) -> String {
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
             viewBox=\"0 0 {width:.0} {height:.0}\" role=\"img\" aria-label=\"{description}\" \
             font-family=\"Helvetica, Arial, sans-serif\" font-size=\"12\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}</svg>\n",
            self.0
        )
    }
}
