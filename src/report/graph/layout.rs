//! Where things go from left to right, after Sugiyama, Tagawa and Toda (1981).
//!
//! An edge that spans several rows gets a narrow lane in each row between, so it never passes
//! behind a vertex. Edges of one style to one vertex share their lanes. Each row is then sorted,
//! again and again, by the mean position of its neighbours in the adjacent rows.

use std::collections::HashMap;

use super::picture::{Picture, Style};

const CHARACTER: f64 = 8.0;
const PADDING: f64 = 16.0;
const GAP: f64 = 14.0;
const SWEEPS: usize = 24;

/// A vertex, or a lane, which has no width.
pub struct VertexPlace {
    pub row: usize,
    /// The centre.
    pub x: f64,
    pub width: f64,
}

/// An edge as the places that it passes, from the top down.
pub struct EdgeRoute {
    pub places: Vec<usize>,
    pub upward: bool,
    pub style: Style,
}

pub struct GraphLayout {
    /// The vertices come first, in their own order.
    pub places: Vec<VertexPlace>,
    pub routes: Vec<EdgeRoute>,
    pub width: f64,
}

impl GraphLayout {
    pub fn of(picture: &Picture) -> Self {
        let places = picture.vertices.iter().map(|vertex| VertexPlace {
            row: vertex.row,
            x: 0.0,
            width: vertex.label.len() as f64 * CHARACTER + PADDING,
        });
        let mut layout = Self { places: places.collect(), routes: Vec::new(), width: 0.0 };
        layout.route(picture);
        let mut rows = vec![Vec::new(); picture.rows.len()];
        for (number, place) in layout.places.iter().enumerate() {
            rows[place.row].push(number);
        }
        layout.width = rows.iter().map(|row| layout.span(row)).fold(0.0, f64::max);
        for row in &rows {
            layout.pack(row, picture.summarised);
        }
        if !picture.summarised {
            layout.untangle(&mut rows);
        }
        layout
    }

    fn route(&mut self, picture: &Picture) {
        let mut lanes = HashMap::new();
        for (&(from, to), &style) in &picture.edges {
            let upward = self.places[to].row < self.places[from].row;
            let (top, bottom) = if upward { (to, from) } else { (from, to) };
            let mut places = vec![top];
            for row in self.places[top].row + 1..self.places[bottom].row {
                places.push(*lanes.entry((to, row, style)).or_insert_with(|| {
                    self.places.push(VertexPlace { row, x: 0.0, width: 0.0 });
                    self.places.len() - 1
                }));
            }
            places.push(bottom);
            self.routes.push(EdgeRoute { places, upward, style });
        }
        self.routes.sort_by_key(|route| route.style);
    }

    fn untangle(&mut self, rows: &mut [Vec<usize>]) {
        let mut neighbours = vec![Vec::new(); self.places.len()];
        for pair in self.routes.iter().flat_map(|route| route.places.windows(2)) {
            neighbours[pair[0]].push(pair[1]);
            neighbours[pair[1]].push(pair[0]);
        }
        for sweep in 0..SWEEPS {
            for step in 0..rows.len() {
                let row = if sweep % 2 == 0 { rows.len() - 1 - step } else { step };
                let pull = |place: &usize| {
                    let near = neighbours[*place].iter().chain([place]);
                    near.clone().map(|&other| self.places[other].x).sum::<f64>()
                        / near.count() as f64
                };
                rows[row].sort_by(|a, b| pull(a).total_cmp(&pull(b)));
                self.pack(&rows[row], false);
            }
        }
    }

    fn span(&self, row: &[usize]) -> f64 {
        row.iter().map(|&place| self.places[place].width + GAP).sum()
    }

    fn pack(&mut self, row: &[usize], from_left: bool) {
        let mut x = if from_left { 0.0 } else { (self.width - self.span(row)) / 2.0 };
        for &place in row {
            let room = self.places[place].width + GAP;
            self.places[place].x = x + room / 2.0;
            x += room;
        }
    }
}
