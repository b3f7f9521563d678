//! The shapes and colours that all pictures share.

use std::fmt::{Display, Write};

pub const INK: &str = "#1f2933";
pub const FAINT: &str = "#616e7c";
pub const GOOD: &str = "#1b7f4b";
pub const BAD: &str = "#b42318";
pub const ACCENT: &str = "#2f6db5";

/// An SVG in the making.
#[derive(Default)]
pub struct Canvas(String);

#[derive(Clone, Copy)]
pub struct Point(pub f64, pub f64);

impl Canvas {
    pub fn add(&mut self, element: impl Display) {
        let _ = writeln!(self.0, "{element}");
    }

    pub fn rectangle(&mut self, Point(x, y): Point, width: f64, height: f64, fill: &str) {
        self.add(format_args!(r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" rx="2" fill="{fill}"/>"#));
    }

    pub fn line(&mut self, Point(x1, y1): Point, Point(x2, y2): Point, colour: &str, more: &str) {
        self.add(format_args!(r#"<line x1="{x1:.1}" y1="{y1:.1}" x2="{x2:.1}" y2="{y2:.1}" stroke="{colour}" {more}/>"#));
    }

    /// `anchor` is "start", "middle" or "end".
    pub fn text(&mut self, Point(x, y): Point, anchor: &str, colour: &str, text: impl Display) {
        self.add(format_args!(
            r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" fill="{colour}">{text}</text>"#
        ));
    }

    /// The white ground keeps the picture legible on a dark page.
    pub fn finish(self, width: f64, height: f64, description: &str) -> String {
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
             viewBox=\"0 0 {width:.0} {height:.0}\" role=\"img\" aria-label=\"{description}\" \
             font-family=\"Helvetica, Arial, sans-serif\" font-size=\"12\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}</svg>\n",
            self.0
        )
    }
}
