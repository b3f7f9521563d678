//! Reading what yosys, nextpnr and IceStorm write.

pub mod ice40;
mod json;
mod mapped;
mod names;
mod order;
mod placed;
pub mod placer_log;
mod site;

pub use json::NetlistEdit;
pub use mapped::{lut_counts, only_modules};
pub use names::bit_name;
pub use order::inputs_first;
pub use placed::{CellOutput, Netlist, Origin, OutputKind, PlacedCell};
pub use site::TileAt;
