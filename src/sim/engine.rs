//! What runs a design.

use std::fmt;

use serde::Serialize;

/// A way to run a design. For one seed, all give the same run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Engine {
    /// The rust-hdl modules themselves, with a fault injector on each wire.
    Circuit,
    /// The construction's model in plain Rust, which is much faster.
    Model,
}

impl fmt::Display for Engine {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Circuit => "the rust-hdl modules",
            Self::Model => "the model",
        })
    }
}
