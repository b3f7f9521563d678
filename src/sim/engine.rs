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
    /// The circuit's gates on the processor's widest vectors, with a run in each bit. The fastest
    /// for many runs. It has the adversaries `silent`, `stuck`, `random` and `two-faced`, and leaves
    /// a trace to the model.
    Sliced,
}

impl fmt::Display for Engine {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Circuit => "the rust-hdl modules",
            Self::Model => "the model",
            Self::Sliced => "the bit-sliced gates",
        })
    }
}
