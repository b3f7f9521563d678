//! Whether the nodes are still apart after place and route.

mod blame;
mod cells;
mod evidence;
mod state;
mod tiles;

pub use blame::{Blame, Harm, Party, Suspects, Trusted};
pub use cells::Isolation;
pub use state::state_bits;
pub use tiles::FloorPlan;
