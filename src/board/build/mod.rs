//! From a design to its bitstreams. A [`Plan`] is only text; running the tools is a second step.

mod plan;
mod products;
pub(crate) mod record;
mod run;
mod target;
mod whole;

pub use plan::Plan;
pub(crate) use products::{Built, BuiltChip};
pub(crate) use target::DEFAULT_TICK_HZ;
pub(crate) use target::SLOWEST_TICK_HZ;
pub use target::Target;
