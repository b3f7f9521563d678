//! The proof of the free link. `docs/beat.md` says how its parts fit together.

mod edges;
mod gates;
mod model_node;
mod steps;
#[cfg(test)]
mod tests;

pub(crate) use steps::check;
