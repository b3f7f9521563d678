//! Placing and routing one chip, with its nodes apart. `docs/upsets.md` tells why and how.

mod anneal;
mod attempts;
mod flip_flops;
mod flow;
mod nextpnr;
mod router;
mod timing;

pub use flow::place_and_route;
pub use nextpnr::Nextpnr;
