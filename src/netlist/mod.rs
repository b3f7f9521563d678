//! Reading what yosys and nextpnr write.

mod mapped;
mod placed;
pub mod placer_log;

pub use mapped::{lut_counts, only_modules};
pub use placed::{Netlist, Output, OutputKind, Source, bit_name};
