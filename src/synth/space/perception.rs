//! How much of a view a node may use. The less, the fewer entries there are to choose.

use std::fmt;

use crate::table::Space;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Perception {
    /// Each block's tally, and its own state.
    Full,
    /// Each block's tally. It counts itself among the nodes of its block, and no more.
    Counts,
    /// With two states: only which of so many bands each block's number of ones is in.
    Bands(usize),
    /// As [`Counts`](Self::Counts), but only this block uses the spare states, those beyond 0 and 1.
    /// In any other block they are read as 1.
    SpareIn(usize),
}

impl Perception {
    /// Whether all nodes of a block have the same choice, whatever their own states.
    pub fn moves_blocks_alike(self) -> bool {
        self != Self::Full
    }

    /// How many of so many states a block uses.
    pub fn states_in(self, block: usize, states: usize) -> usize {
        if matches!(self, Self::SpareIn(other) if other != block) { 2 } else { states }
    }

    /// How many of a block's tallies a node can tell apart.
    pub fn distinct(self, tallies: f64) -> f64 {
        match self {
            Self::Bands(bands) => tallies.min(bands as f64),
            _ => tallies,
        }
    }

    /// The first view that a node cannot tell from this one.
    pub fn first_alike(self, views: &Space, view: usize) -> usize {
        let term = |(block, &size): (usize, &usize)| match self {
            Self::Bands(bands) => {
                band_start(size, bands, views.rank_in(view, block)) * views.stride(block)
            }
            Self::SpareIn(other) if other != block => {
                let mut merged = vec![0; views.states()];
                merged[0] = views.tally_in(view, block)[0];
                merged[1] = size as u8 - merged[0];
                views.term(block, &merged)
            }
            _ => views.rank_in(view, block) * views.stride(block),
        };
        if matches!(self, Self::Full | Self::Counts) {
            return view;
        }
        views.sizes().iter().enumerate().map(term).sum()
    }
}

/// The least count in the band of `count`, when 0 to `size` is cut into bands as equal as can be.
/// The outer ones are the wider, since a block that agrees has to stay there whatever the lies.
fn band_start(size: usize, bands: usize, count: usize) -> usize {
    let bands = bands.min(size + 1);
    let (width, wider) = ((size + 1) / bands, (size + 1) % bands);
    let (low, high) = (wider.div_ceil(2), wider / 2);
    let start = |band: usize| band * width + band.min(low) + band.saturating_sub(bands - high);
    (0..bands).map(start).take_while(|&start| start <= count).last().unwrap_or(0)
}

impl fmt::Display for Perception {
    /// As a clause to follow a subclass's name.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Full => Ok(()),
            Self::Counts => write!(out, ", own state only counted"),
            Self::Bands(bands) => write!(out, ", counts read in {bands} bands"),
            Self::SpareIn(block) => write!(out, ", the spare ones only in block {block}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::band_start;

    #[test]
    fn bands_are_even_and_widest_at_the_ends() {
        let starts = |size, bands| {
            (0..=size).map(|count| band_start(size, bands, count)).dedup().collect_vec()
        };
        assert_eq!(starts(7, 4), [0, 2, 4, 6]);
        assert_eq!(starts(10, 3), [0, 4, 7]);
        assert_eq!(starts(6, 5), [0, 2, 3, 4, 5]);
        for bands in 4..12 {
            assert_eq!(starts(3, bands), [0, 1, 2, 3]);
        }
    }
}
