//! What IceStorm knows of the iCE40: its wires, its switches, and the bits that set them.

mod configuration;
mod database;
mod device;
mod reader;
mod wire;

pub use configuration::{ConfigBit, Configuration, bits_loaded};
pub use database::{ChipDatabase, Selection};
pub use device::{Die, NO_DATABASE};
pub use wire::{WireId, WireRole};
