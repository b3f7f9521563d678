//! Places on a chip, as nextpnr names them.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The column and row of a tile.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct TileAt {
    pub x: u8,
    pub y: u8,
}

impl TileAt {
    /// Splits `X5/Y9/lc3`, or Gowin's `X5Y9/DFF3`, into the tile and the place in it.
    pub fn of_bel(bel: &str) -> Option<(Self, &str)> {
        let (x, rest) = bel.strip_prefix('X')?.split_once('Y')?;
        let (y, slot) = rest.split_once('/')?;
        Some((Self { x: x.trim_end_matches('/').parse().ok()?, y: y.parse().ok()? }, slot))
    }

    /// In steps along rows and columns.
    pub fn distance(self, other: Self) -> u32 {
        u32::from(self.x.abs_diff(other.x)) + u32::from(self.y.abs_diff(other.y))
    }
}

impl fmt::Display for TileAt {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "X{}/Y{}", self.x, self.y)
    }
}
